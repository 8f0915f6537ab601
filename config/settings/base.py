"""Apps, database, templates and time."""

import os
from pathlib import Path

import environ

env = environ.Env()

DATA_DIR = Path(env.str("EXDATE_DATA_DIR", "data")).resolve()
DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)
PUBLIC_NOTICES = env.bool("EXDATE_PUBLIC_NOTICES", False)
SITE_URL = env.str("EXDATE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
DEBUG = env.bool("EXDATE_DEBUG", False)

INSTALLED_APPS = [
    "ui",
    "jobs",
    "accounts",
    "adjustments",
    "notices",
    "members",
    "operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
AUTH_USER_MODEL = "accounts.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DATABASES = {"default": env.db_url_config(os.environ.get("DATABASE_URL") or f"sqlite:///{DATA_DIR}/exdate.sqlite3")}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # SQLite ignores row locks, so each transaction takes the write lock as it begins.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

STATIC_URL = "/static/"

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = "Europe/Stockholm"
USE_TZ = True
