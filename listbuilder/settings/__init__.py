"""Settings, one file per subject. docs/hosts/settings.md says what the environment can change."""

from listbuilder.settings.accounts import *
from listbuilder.settings.apps import *
from listbuilder.settings.broker import *
from listbuilder.settings.database import *
from listbuilder.settings.installation import *
from listbuilder.settings.languages import *
from listbuilder.settings.logs import *
from listbuilder.settings.mail import *
from listbuilder.settings.pages import *
from listbuilder.settings.security import *
