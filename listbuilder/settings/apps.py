INSTALLED_APPS = [
    "listbuilder.office",
    "listbuilder.uploads",
    "listbuilder.voting",
    "listbuilder.comparisons",
    "listbuilder.results",
    "listbuilder.ballots",
    "listbuilder.candidates",
    "listbuilder.rolls",
    "listbuilder.elections",
    "listbuilder.members",
    "listbuilder.members.accounts",
    "listbuilder.mail",
    "listbuilder.activity",
    "listbuilder.jobs",
    "listbuilder.design",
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
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "listbuilder.middleware.Refusals",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

ROOT_URLCONF = "listbuilder.urls"
WSGI_APPLICATION = "listbuilder.wsgi.application"
