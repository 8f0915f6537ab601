"""Celery, mail and logs."""

import sys

from config.settings.base import DATA_DIR, env

JOBS_USE_BROKER = True
JOBS_TICK_SECONDS = env.float("EXDATE_TICK_SECONDS", 2)
JOBS_LEASE_SECONDS = env.float("EXDATE_LEASE_SECONDS", 20)
JOBS_SILENCE_SECONDS = env.float("EXDATE_SILENCE_SECONDS", 45)
JOBS_TIME_LIMIT_SECONDS = env.float("EXDATE_JOB_TIME_LIMIT_SECONDS", 900)

if _redis_url := env.str("REDIS_URL", ""):
    if not _redis_url.startswith(("redis://", "rediss://", "redis+socket://")):
        sys.exit("REDIS_URL must begin with redis://, rediss:// or redis+socket://.")
    CELERY_BROKER_URL = _redis_url
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
        "socket_keepalive": True,
        "global_keyprefix": "exdate:",
        # Beat replaces a lost message, so Redis need not track them. And a worker whose acknowledgement fails, as
        # when Redis stops during a job, would never ask for another message.
        "ack_emulation": False,
    }
else:
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "jobs.transport:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "queue"),
        "control_folder": str(DATA_DIR / "queue"),
        "polling_interval": 0.2,
    }
CELERY_BEAT_SCHEDULER = "jobs.beat:Ticker"
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True  # It cancels none of ours; unset, Celery warns.
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_REDIRECT_STDOUTS = False

MAIL_DIR = DATA_DIR / "mail"
DEFAULT_FROM_EMAIL = SERVER_EMAIL = env.str("EXDATE_MAIL_FROM", "Exdate <exdate@localhost>")
EMAIL_HOST = env.str("EXDATE_SMTP_HOST", "")
EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend" if EMAIL_HOST else "jobs.mail_folder.Backend"
_ports = {"starttls": 587, "tls": 465, "none": 25}
_security = env.choice("EXDATE_SMTP_SECURITY", tuple(_ports), "starttls")
EMAIL_PORT = env.int("EXDATE_SMTP_PORT", _ports[_security])
EMAIL_USE_TLS = _security == "starttls"
EMAIL_USE_SSL = _security == "tls"
EMAIL_HOST_USER = env.str("EXDATE_SMTP_USER", "")
EMAIL_HOST_PASSWORD = env.str("EXDATE_SMTP_PASSWORD", "")
EMAIL_TIMEOUT = 20

METRICS_TOKEN = env.str("EXDATE_METRICS_TOKEN", "")

_level = env.choice("EXDATE_LOG_LEVEL", ("debug", "info", "warning", "error"), "warning")
_at_terminal = sys.stderr.isatty()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "jobs.logs.JsonFormatter"}, "text": {"()": "jobs.logs.TextFormatter"}},
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": env.choice("EXDATE_LOG_FORMAT", ("json", "text"), "text" if _at_terminal else "json"),
        }
    },
    "root": {"handlers": ["stderr"], "level": _level.upper()},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        **{name: {"level": "WARNING"} for name in ("celery", "fontTools", "kombu", "weasyprint")},
    },
}
