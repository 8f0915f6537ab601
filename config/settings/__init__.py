"""Settings, one topic a module. All that an operator sets comes from the environment: see docs/settings.md."""

from config.settings.api import *  # noqa: F403
from config.settings.base import *  # noqa: F403
from config.settings.delivery import *  # noqa: F403
from config.settings.jobs import *  # noqa: F403
from config.settings.security import *  # noqa: F403
