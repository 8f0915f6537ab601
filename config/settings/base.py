"""Apps, database, templates and time."""

import re
import sys
from pathlib import Path
from typing import Any

from environ import Env

from config.settings import environment as env

DATA_DIR = Path(env.text("EXDATE_DATA_DIR", "data")).expanduser().resolve()
try:
    DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)
except OSError as _error:
    sys.exit(f"The data folder {DATA_DIR} cannot be made: {_error.strerror}. Name another in EXDATE_DATA_DIR.")

SITE_URL = env.text("EXDATE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
if not re.fullmatch(r"https?://([A-Za-z0-9.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?", SITE_URL):
    env.refuse("EXDATE_SITE_URL", "Give an address with no path, like https://notices.exchange.example.")

PUBLIC_NOTICES = env.flag("EXDATE_PUBLIC_NOTICES")
DEBUG = env.flag("EXDATE_DEBUG")

INSTALLED_APPS = [
    "common",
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

LOCK_WAIT_SECONDS = env.seconds("EXDATE_LOCK_WAIT_SECONDS", 15)
FROZEN_SECONDS = env.seconds("EXDATE_FROZEN_SECONDS", 60)

_database_url = env.text("DATABASE_URL")
if _database_url and not _database_url.startswith(("postgres://", "postgresql://", "sqlite://")):
    sys.exit("DATABASE_URL must begin with postgres://, postgresql:// or sqlite://.")
_sqlite = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "exdate.sqlite3")}
try:
    _database: dict[str, Any] = Env.db_url_config(_database_url) if _database_url else _sqlite
except ValueError:  # Its message may quote the password.
    sys.exit("DATABASE_URL cannot be read. Check its port, and percent-encode any / ? # @ or [ in its password.")
if _database["ENGINE"] == _sqlite["ENGINE"]:
    # SQLite ignores row locks, so each transaction takes the write lock as it begins.
    _options = {
        "transaction_mode": "IMMEDIATE",
        "timeout": LOCK_WAIT_SECONDS,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    _database["ENGINE"] = "common.postgresql"
    # A server that has vanished is noticed in seconds. Keepalives find it while we wait for an answer, and the user
    # time-out while what we sent is unacknowledged, which TCP would otherwise repeat for a quarter of an hour.
    _options = {"connect_timeout": 5, "keepalives_idle": 15, "keepalives_interval": 5, "keepalives_count": 3}
    _options["tcp_user_timeout"] = 20_000
_database["OPTIONS"] = _options | _database.get("OPTIONS", {})
DATABASES = {"default": {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **_database}}

# A wheel carries templates/ and static/ inside config/. In a checkout they stand beside it.
_config = Path(__file__).resolve().parent.parent
BASE_DIR = _config if (_config / "templates").is_dir() else _config.parent

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["common.templatetags.ui"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "operations.demo.banner",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = "Europe/Stockholm"
USE_TZ = True
