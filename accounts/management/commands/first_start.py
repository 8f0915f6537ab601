from typing import Any

from django.core.management.base import BaseCommand, CommandError

from accounts.first_start import first_start_link


class Command(BaseCommand):
    help = "Print the one-time link that makes the first administrator of an empty database."

    def handle(self, **options: Any) -> str:
        if link := first_start_link():
            return link
        raise CommandError("There are accounts already. If nobody can sign in, run: exdate recover_account EMAIL")
