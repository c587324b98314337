"""Where this installation keeps its data, and where people reach it."""

from pathlib import Path
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from listbuilder.folders import data_folder

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parents[1]

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

KEY_DIR = Path(env.str("KEY_DIR", default="") or DATA_DIR / "keys").expanduser().resolve()

# Links in mail start with this, never with a request's Host header.
PUBLIC_URL: str = (env.str("PUBLIC_URL", default="") or "http://127.0.0.1:8000").rstrip("/")
public = urlsplit(PUBLIC_URL)
if public.scheme not in ("http", "https") or not public.hostname or public.path:
    raise ImproperlyConfigured("PUBLIC_URL must look like https://vote.example.org, with no path.")

# `listbuilder demo` turns this on, through settings of its own.
DEMO = False
