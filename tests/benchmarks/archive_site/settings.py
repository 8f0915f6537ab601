"""The product's settings, with two bare views beside its routes."""

from config.settings import *  # noqa: F403

ROOT_URLCONF = "tests.benchmarks.archive_site.urls"
