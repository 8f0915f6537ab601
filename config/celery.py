"""For Celery's own command, `celery -A config.celery`. `exdate worker` and `exdate beat` are the usual way in."""

import os

import django

from jobs.broker import app

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

__all__ = ["app"]
