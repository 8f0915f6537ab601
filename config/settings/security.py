"""Sign-in, sessions and headers."""

import os
import re
import secrets
import sys
import tempfile
from contextlib import suppress
from urllib.parse import urlsplit

from config.settings import environment as env
from config.settings.base import DATA_DIR, DEBUG, SITE_URL


def _stored_secret_key() -> str:
    path = DATA_DIR / "secret_key"
    try:
        if not path.exists():
            # Web and workers may start together. Linking a finished file lets one win, and none read half a key.
            with tempfile.NamedTemporaryFile("w", dir=DATA_DIR) as draft, suppress(FileExistsError):
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)
        return path.read_text().strip() or sys.exit(f"{path} is empty. Delete it, and a new key will be made.")
    except OSError as error:
        sys.exit(f"{path} cannot be used: {error.strerror}. Run Exdate as the user who owns the data folder.")


SECRET_KEY = env.text("EXDATE_SECRET_KEY") or _stored_secret_key()

ENCRYPTION_KEYS = env.items("EXDATE_ENCRYPTION_KEYS")
if any(len(key) < 32 for key in ENCRYPTION_KEYS):
    sys.exit("Each key in EXDATE_ENCRYPTION_KEYS needs at least 32 characters. Make one with `openssl rand -hex 32`.")

_site = urlsplit(SITE_URL)
_https = _site.scheme == "https"

# Loopback is always allowed: health checks come that way.
ALLOWED_HOSTS = [_site.hostname, "127.0.0.1", "localhost", "[::1]", *env.items("EXDATE_EXTRA_HOSTS")]
CSRF_TRUSTED_ORIGINS = [f"https://{_site.netloc}"] if _https else []

PROXY_COUNT = env.whole("EXDATE_PROXY_COUNT", 1 if _https else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXY_COUNT else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https
SECURE_SSL_HOST = _site.netloc
# A load balancer or Prometheus asks for these in plain HTTP, and names the instance as the host.
PROBES = ("/healthz", "/readyz", "/metrics")
SECURE_REDIRECT_EXEMPT = [f"^{path[1:]}$" for path in PROBES]
SECURE_HSTS_SECONDS = env.whole("EXDATE_HSTS_SECONDS", 365 * 24 * 3600) if _https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https

# Browsers put frame-ancestors before X-Frame-Options, so our own pages can frame our PDFs and previews.
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'self'"],
    }
}

MIDDLEWARE = [
    "common.middleware.HostMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "common.middleware.ContentPolicyMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "common.middleware.ClearErrorsMiddleware",
    "accounts.sign_in.middleware.IdleTimeoutMiddleware",
    "accounts.access.AccessMiddleware",
    "accounts.sign_in.middleware.TwoStepMiddleware",
]

FORM_RENDERER = "common.forms.Renderer"

# Static files are served from the apps' own folders, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_AUTOREFRESH = DEBUG

# Rate limits count here. The database is shared by every process, and nobody is locked out when Redis is down.
CACHES = {
    "default": {
        "BACKEND": "common.cache.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    }
}

AUTHENTICATION_BACKENDS = ["accounts.sign_in.backend.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 2 * 3600
IDLE_MINUTES = env.whole("EXDATE_IDLE_MINUTES", 60, least=1)
SESSION_ENGINE = "accounts.sign_in.sessions"
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT
ACCOUNT_ADAPTER = "accounts.sign_in.adapters.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "accounts.forms.sign_in.LoginForm",
    "reset_password": "accounts.forms.sign_in.ResetPasswordForm",
    "reset_password_from_key": "accounts.forms.sign_in.ResetPasswordKeyForm",
    "change_password": "accounts.forms.sign_in.ChangePasswordForm",
}
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "accounts.sign_in.reset_links.Tokens"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
# An address is proved by the invitation that was sent to it, and its owner cannot change it.
ACCOUNT_EMAIL_VERIFICATION = "none"
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_ADAPTER = "accounts.sign_in.adapters.TwoStepAdapter"
MFA_TOTP_ISSUER = "Exdate"
MFA_TOTP_TOLERANCE = 1

OIDC_ISSUER = env.text("EXDATE_OIDC_ISSUER").rstrip("/")
SOCIALACCOUNT_ADAPTER = "accounts.sign_in.single_sign_on.Adapter"
SOCIALACCOUNT_PROVIDERS = {}
if OIDC_ISSUER:
    _provider = {
        "provider_id": "sso",
        "name": env.text("EXDATE_OIDC_NAME", "single sign-on"),
        "client_id": env.text("EXDATE_OIDC_CLIENT_ID"),
        "secret": env.text("EXDATE_OIDC_CLIENT_SECRET"),
        "settings": {"server_url": OIDC_ISSUER, "oauth_pkce_enabled": True},
    }
    if not OIDC_ISSUER.startswith(("https://", "http://")):
        env.refuse("EXDATE_OIDC_ISSUER", "Give the provider's address, like https://id.exchange.example.")
    if re.search(r"/(common|organizations|consumers)/v2\.0$", OIDC_ISSUER):
        env.refuse("EXDATE_OIDC_ISSUER", "All of Microsoft's tenants share that one. Put your tenant's id in it.")
    if not _provider["client_id"] or not _provider["secret"]:
        sys.exit("EXDATE_OIDC_ISSUER is set, so EXDATE_OIDC_CLIENT_ID and EXDATE_OIDC_CLIENT_SECRET are needed too.")
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {"APPS": [_provider]}

KNOX_TOKEN_MODEL = "accounts.ApiToken"
# knox's migrations would make its own table even though ours stands in for it.
MIGRATION_MODULES = {"knox": None}
REST_KNOX = {"TOKEN_PREFIX": "exdate_"}
