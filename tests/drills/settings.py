"""For the processes of a drill: the product, with traps that a test can arm."""

from tests.process_settings import *  # noqa: F403
from tests.process_settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.drills.traps.Traps"]
