from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.services.credentials import recover
from common.refusal import Refusal


class Command(BaseCommand):
    help = "Clear an account's password, two-step sign-in, sessions and tokens, and print a link for a new password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> str:
        try:
            return recover(email)
        except Refusal as refusal:
            raise CommandError(refusal.message) from None
