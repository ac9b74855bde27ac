"""Settings come from the environment: docs/deployment.md lists the variables."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from fagoc_timetable import sign_on, storage

django_stubs_ext.monkeypatch()
env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds templates/ and static/ inside this package; a checkout has them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = storage.data_folder()
SECRET_KEY = env.str("FAGOC_SECRET_KEY", "") or storage.secret_key(DATA_DIR)
DEBUG = env.bool("FAGOC_DEBUG", False)

PUBLIC_URL = env.str("FAGOC_URL", "").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
BEHIND_PROXY = PUBLIC_URL.startswith("https://")
if BEHIND_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "courses",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_rq",
    "django_tables2",
    "ninja",
    "template_partials",
]
MIDDLEWARE = [
    "courses.middleware.requests.language_and_address",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "courses.middleware.thread_sharing.WritersLeaveRoom",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "courses.middleware.requests.size_limit",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "fagoc_timetable.urls"
WSGI_APPLICATION = "fagoc_timetable.wsgi.application"
FORM_RENDERER = "courses.forms.base.Renderer"
TEMPLATE_FOLDER = _ASSETS / "templates"
_CACHED_LOADER = (
    "django.template.loaders.cached.Loader",
    ["fagoc_timetable.template_loader.Loader", "django.template.loaders.app_directories.Loader"],
)
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "OPTIONS": {
            "loaders": [("template_partials.loader.Loader", [_CACHED_LOADER])],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "courses.views.navigation.navigation",
                "courses.views.home.next_step.first_steps",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "template_partials.templatetags.partials",
                "courses.templatetags.pages",
                "courses.templatetags.review",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
DJANGO_TABLES2_TEMPLATE = "parts/table.html"
# A professor who is still to be hired can be qualified for every discipline, each a form field.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "fagoc.sqlite3",
}
if env.str("DATABASE_URL", ""):
    _database = storage.database(env.str("DATABASE_URL"))
if _database["ENGINE"].endswith("sqlite3"):
    # Only with all three can the web server and the workers write side by side.
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 180,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
    }
# Each thread of a web process may hold a connection. SQLite has no limit on those, and far more
# requests wait for it, since it has one lock. See `courses.middleware.thread_sharing`.
WEB_THREADS = 64 if _database["ENGINE"].endswith("sqlite3") else 16
DATABASES = {"default": _database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}

EMBEDDED_QUEUE = None if env.str("REDIS_URL", "") else storage.queue_socket(DATA_DIR)
_queue = {"URL": storage.queue_url(env.str("REDIS_URL", "")) or f"unix://{EMBEDDED_QUEUE}?db=0"}
RQ_QUEUES = {"solve": _queue, "files": _queue, "mail": _queue}
RQ = {"COMMIT_MODE": "auto", "JOB_CLASS": "courses.jobs.job_kinds.Entry"}
RQ_SHOW_ADMIN_LINK = False

CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    },
    "shared": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": [_queue["URL"]],  # Django would split a text at each , and ; of a password
        "KEY_PREFIX": "fagoc",
        "KEY_FUNCTION": "courses.db.shared_cache.make_key",
        "TIMEOUT": 7 * 24 * 3600,
    },
}

SESSION_ENGINE = "courses.accounts.sessions"
AUTH_USER_MODEL = "courses.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "courses.accounts.sessions.PasswordBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL, LOGIN_REDIRECT_URL, LOGOUT_REDIRECT_URL = "login", "home", "login"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
# By name and address together: a whole campus shares one address, and a name alone would let
# anybody lock a coordinator out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"

OIDC_ISSUER = env.str("OIDC_ISSUER", "")
SIGN_ON_NAME = OIDC_ISSUER and env.str("OIDC_NAME", urlsplit(OIDC_ISSUER).hostname)
_domains = env.str("OIDC_DOMAINS", "").lower().replace(",", " ").split()
OIDC_DOMAINS = [domain.lstrip("@") for domain in _domains]
if OIDC_ISSUER:
    AUTHENTICATION_BACKENDS.append("courses.accounts.sign_on.SignOnBackend")
    vars().update(sign_on.endpoints(OIDC_ISSUER, DATA_DIR))
    OIDC_RP_CLIENT_ID = env.str("OIDC_CLIENT_ID")
    OIDC_RP_CLIENT_SECRET = env.str("OIDC_CLIENT_SECRET")
    OIDC_RP_SIGN_ALGO, OIDC_USE_PKCE, OIDC_CREATE_USER, OIDC_TIMEOUT = "RS256", True, False, 15
    OIDC_CALLBACK_CLASS = "courses.accounts.sign_on.CallbackView"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

SENDS_MAIL = bool(env.str("EMAIL_URL", ""))
if SENDS_MAIL:
    vars().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", f"horarios@{ALLOWED_HOSTS[-1 if PUBLIC_URL else 0]}")

LANGUAGE_CODE = "pt-br"
LANGUAGES = [("pt-br", "Português"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = env.str("FAGOC_TIME_ZONE", "America/Sao_Paulo")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"impersonal": {"()": "fagoc_timetable.logs.ImpersonalFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "impersonal"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "rq": {"handlers": ["console"], "propagate": False},
        # These two write user names and addresses.
        "axes": {"level": "CRITICAL"},
        "mozilla_django_oidc": {"level": "CRITICAL"},
    },
}
