"""The `exdate` command."""

import os
import sys


def main() -> None:
    if sys.argv[1:2] == ["calculate"]:
        # Calculating needs no database, so it does not wait for Django to load.
        from adjustments.calculate_command import run

        sys.exit(run(sys.argv[2:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(["exdate", *sys.argv[1:]])
