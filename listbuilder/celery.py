"""The Celery application. Its messages carry a job's id and nothing else."""

import os
from importlib import import_module

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "listbuilder.settings")

app = Celery("listbuilder")
app.config_from_object("django.conf:settings", namespace="CELERY")

if app.conf.broker_url.startswith("sqla+"):
    # It would look for messages once a second, and no setting reaches this attribute.
    import_module("kombu.transport.sqlalchemy").Transport.polling_interval = 0.2
