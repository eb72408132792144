"""Django's settings. What can be changed comes from the environment; see docs/deployment.md."""

import hashlib
import os
from pathlib import Path

import redis

from simulations.engine.limits import MAX_UPLOAD_BYTES
from simulations.machine import memory

from . import _environment

DATA_DIR = _environment.data_dir()
SECRET_KEY = _environment.secret_key(DATA_DIR)
DEBUG = False
DATABASES = {"default": _environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = _environment.redis_url(DATA_DIR)

MAX_ACTIVE_RUNS = _environment.count("NETPROTECT_MAX_ACTIVE_RUNS", 20)
MAX_QUEUED_DEMANDS = _environment.count("NETPROTECT_MAX_QUEUED_DEMANDS", 500_000_000)
MAX_PLAN_MB = _environment.count("NETPROTECT_MAX_PLAN_MB", int(0.75 * memory().total / 1e6))
# Set by `netprotect worker`, for its own processes.
WORKER_CORES = _environment.count("NETPROTECT_WORKER_CORES", 1)
# Room for the form fields around the largest upload.
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_UPLOAD_BYTES + 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5_000

_url = _environment.public_url()
PUBLIC_URL = f"{_url.scheme}://{_url.netloc}" if _url else None
ALLOWED_HOSTS = [
    *("localhost", "127.0.0.1", "[::1]"),
    *([_url.hostname] if _url and _url.hostname else []),
    *os.environ.get("NETPROTECT_HOSTS", "").replace(",", " ").split(),
]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
if _url and _url.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Browsers share cookies between ports, so two installs on one host would sign each other out.
SESSION_COOKIE_NAME = f"netprotect-{hashlib.sha256(SECRET_KEY.encode()).hexdigest()[:8]}"
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "frontend.views.errors.csrf_failure"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in (
        ("MinimumLength", {"min_length": 10}),
        ("CommonPassword", {}),
        ("UserAttributeSimilarity", {}),
    )
]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "frontend",
    "simulations",
]
MIDDLEWARE = [
    "frontend.heavy_requests.middleware",
    "django.middleware.security.SecurityMiddleware",
    "frontend.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "frontend.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "frontend.middleware.UserErrors",
]
ROOT_URLCONF = "netprotect.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
# A wheel has the templates inside a package; a checkout has them at its top.
_root = Path(__file__).parents[1]
_templates = _root / "frontend" / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_templates if _templates.is_dir() else _root / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "frontend.templatetags.netprotect"],
        },
    }
]
# The address changes with the files, so browsers can keep them for good.
_static = sorted(path for path in (_root / "frontend" / "static").rglob("*") if path.is_file())
STATIC_URL = f"/static/{hashlib.sha256(b''.join(map(Path.read_bytes, _static))).hexdigest()[:10]}/"
USE_I18N = False
TIME_ZONE = "UTC"

# The core Redis layer drops messages in a burst, hence PubSub. Without `socket_timeout`, redis-py
# closes an idle subscription after 5 s. The retry replaces a connection from before a restart.
_broker = {"address": REDIS_URL, "socket_timeout": 30, "retry_on_error": [redis.ConnectionError]}
CHANNEL_LAYERS = {
    "default": {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [_broker]},
    }
}

CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "max_retries": 0,
    "socket_connect_timeout": 3,
    # A wake-up needs no redelivery. With this on, a busy worker whose acknowledgements fail while
    # the broker restarts counts those tasks as its own for ever, and takes no more.
    "ack_emulation": False,
}
# A process that is spawned, as on macOS, first has to import everything.
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 120
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {
        "not_a_health_check": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        }
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "level": "WARNING"}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR", "filters": ["not_a_health_check"]},
        # The visitor is told; see `frontend.views.errors.bad_request`.
        "django.security.DisallowedHost": {"level": "CRITICAL"},
        "netprotect.compile": {"level": "INFO"},
    },
}
