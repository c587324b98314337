import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "listbuilder.settings")

application = get_wsgi_application()
get_resolver().url_patterns  # noqa: B018 - loads the pages' code before the first visitor
