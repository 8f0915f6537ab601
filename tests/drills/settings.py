"""For the processes of a drill: the product, with traps that a test can arm."""

import os

import billiard

from tests.process_settings import *  # noqa: F403
from tests.process_settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.drills.traps.Traps"]

if os.environ.get("EXDATE_TEST_SPAWN"):
    billiard.set_start_method("spawn", force=True)  # Its default on macOS.
