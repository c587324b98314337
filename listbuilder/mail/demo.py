"""The demo's mailbox: files in its data folder, which its mail page shows. Nothing is sent."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
