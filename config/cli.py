"""The `exdate` command."""

import os
import sys

from common.refusal import Refusal


def main() -> None:
    if sys.argv[1:2] == ["calculate"]:
        # Calculating needs no database, so it does not wait for Django to load.
        from adjustments.calculate_command import run

        sys.exit(run(sys.argv[2:]))

    if sys.argv[1:] in (["--version"], ["version"]):
        from importlib.metadata import version

        print(version("exdate"))
        return

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    try:
        execute_from_command_line(["exdate", *sys.argv[1:]])
    except (Refusal, ImproperlyConfigured) as refusal:
        sys.exit(str(refusal))
    except OperationalError as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(f"The database cannot be used: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
