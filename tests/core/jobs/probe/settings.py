import os

from listbuilder.settings import *  # noqa: F403
from listbuilder.settings import DATABASES, INSTALLED_APPS

INSTALLED_APPS += ["tests.core.jobs.probe"]
DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE_NAME"]
