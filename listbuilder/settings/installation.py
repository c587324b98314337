"""Where this installation keeps its data, and where people reach it."""

import os
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

from listbuilder.core.folders import data_folder
from listbuilder.settings.addresses import split

# Read no secret with this: it takes a value that starts with $ for the name of another variable.
env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parents[1]

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

KEY_DIR = Path(os.getenv("KEY_DIR", "") or DATA_DIR / "keys").expanduser().resolve()

# Links in mail start with this, never with a request's Host header.
PUBLIC_URL = (os.getenv("PUBLIC_URL", "") or "http://127.0.0.1:8000").rstrip("/")
public = split(PUBLIC_URL)
if public.scheme not in ("http", "https") or PUBLIC_URL.partition("://")[2] != public.netloc:
    raise ImproperlyConfigured("PUBLIC_URL must look like https://vote.example.org, with no path.")

# `listbuilder demo` turns this on, through settings of its own.
DEMO = False
