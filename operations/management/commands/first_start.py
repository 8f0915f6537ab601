from typing import Any

from accounts.services.first_start import first_start_link
from common.refusal import Refusal
from operations.management.base import ExdateCommand, require_migrated


class Command(ExdateCommand):
    help = "Print the link that makes the first administrator of an empty database. It lasts 24 hours."

    def handle(self, **options: Any) -> str:
        require_migrated()
        if link := first_start_link():
            return link
        raise Refusal("There are accounts already. If nobody can sign in, run `exdate recover_account EMAIL`.")
