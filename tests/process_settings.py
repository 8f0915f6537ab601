"""The product's settings for a process that a test starts: quick passwords, and the test's clock."""

import os
from pathlib import Path

from config.settings import *  # noqa: F403
from tests.clock import Follower

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

Follower(Path(os.environ["EXDATE_TEST_CLOCK"])).keep_up()
