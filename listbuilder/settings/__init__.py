"""The settings that are the same in every installation. environment.py has the others."""

from csp.constants import NONE, SELF

from counting.limits import MAX_FILE_BYTES
from listbuilder.core import folders
from listbuilder.settings.environment import *
from listbuilder.settings.environment import LOG_LEVEL

INSTALLED_APPS = [
    "listbuilder.hosting",  # Its apps.py loads every app's events, mails and jobs.
    "listbuilder.office.campaign",
    "listbuilder.office.nominations",
    "listbuilder.party.branding",
    "listbuilder.hosting.retention",
    "listbuilder.hosting.backups",
    "listbuilder.office.officers",
    "listbuilder.office.hall",
    "listbuilder.office.disputes",
    "listbuilder.office.reports",
    "listbuilder.office.selections",
    "listbuilder.office.uploads",
    "listbuilder.outcome.audit",
    "listbuilder.vote.verifiable",
    "listbuilder.vote.voting",
    "listbuilder.vote.paper",
    "listbuilder.outcome.comparisons",
    "listbuilder.outcome.results",
    "listbuilder.setup.balance",
    "listbuilder.vote.ballots",
    "listbuilder.setup.candidates",
    "listbuilder.setup.rolls",
    "listbuilder.setup.elections",
    "listbuilder.party.members",
    "listbuilder.party.accounts",
    "listbuilder.core.mail",
    "listbuilder.core.activity",
    "listbuilder.core.throttle",
    "listbuilder.core.jobs",
    "listbuilder.core.design",
    "listbuilder.core.languages",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "template_partials",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "listbuilder.core.middleware.only_pages_run",
    "listbuilder.core.middleware.drop_cookies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "listbuilder.core.languages.middleware.Language",
    "django.middleware.common.CommonMiddleware",
    "listbuilder.core.middleware.Refusals",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "listbuilder.party.accounts.gate.Gate",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "listbuilder.core.full_stops.one_full_stop",
]

ROOT_URLCONF = "listbuilder.urls"
WSGI_APPLICATION = "listbuilder.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"


# Pages

PACKAGE_DIR, ASSETS_DIR = folders.PACKAGE_DIR, folders.ASSETS_DIR

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "listbuilder.party.branding.views.installation",
                "listbuilder.setup.elections.access.election_context",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en-gb"
LANGUAGES = [
    ("en-gb", "English"),
    ("cy", "Cymraeg"),
    ("de", "Deutsch"),
    ("es", "Español"),
    ("fr", "Français"),
    ("nl", "Nederlands"),
]
LANGUAGE_COOKIE_NAME = "language"
USE_I18N = True

# The pages that people see without an account. All others are English.
TRANSLATED_ROUTES = [
    "home",
    "voting:link",
    "voting:code",
    "voting:ballot",
    "voting:ballots",
    "voting:cast",
    "voting:leave",
    "voting:tracker",
    "voting:preview",
    "verifiable:account",
    "rolls:fresh_link*",
    "results:how",
    "results:how_in_detail",
    "results:index",
    "results:public",
    "results:embed",
    "reports:report",
    "reports:selection",
    "selections:overview",
    "selections:public",
    "results:published:list",
    "results:published:declaration",
    "results:published:certificate",
    "results:published:place",
    "results:published:contest",
    "results:published:rounds",
    "results:published:row",
    "results:published:ties",
    "results:published:search",
    "campaign:booklet",
    "campaign:candidate",
    "campaign:enter",
    "campaign:link",
    "nominations:ask*",
    "nominations:link",
    "nominations:mine",
    "nominations:leave",
    "nominations:stand",
    "nominations:statement",
    "nominations:second",
    "nominations:withdraw",
    "nominations:accept",
    "nominations:lower",
    "hall:screen",
]

USE_TZ = True


# Security

# Django's debug pages show what was posted, which may be a ballot.
DEBUG = False

CSRF_FAILURE_VIEW = "listbuilder.core.middleware.stale_form"

# A file, and the rest of its form.
MAX_REQUEST_BYTES = MAX_FILE_BYTES + 1024 * 1024
# A form may have several fields for each of 500 candidates.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

AUTH_USER_MODEL = "members.User"
AUTHENTICATION_BACKENDS = ["listbuilder.members.accounts.gate.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "accounts:sign_in"
LOGOUT_REDIRECT_URL = "home"


# Workers and logs

CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_POOL = "solo"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_REDIRECT_STDOUTS = False

# Logs go to standard error. Nothing is mailed, since Django's error mail quotes the request.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"discreet": {"()": "listbuilder.core.logs.HideRequests"}},
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["discreet"]}
    },
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # Its debug messages quote a page's whole context: a voter's name beside their ranking.
        "django.template": {"level": "WARNING"},
        "django.server": {"handlers": [], "propagate": True},
        # This takes it from gunicorn's own handler, which lacks the filter.
        "gunicorn.error": {"handlers": [], "propagate": True},
        # It warns of every HEAD request, and mail scanners send those.
        "gunicorn.http.wsgi": {"level": "ERROR"},
        # It warns whenever a request waits for a thread, which is normal.
        "waitress.queue": {"level": "ERROR"},
    },
}
