"""The scripts that a verifiable vote's voting page runs, so that anybody can compare them."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from django.contrib.staticfiles import finders

SCRIPTS = [
    "django_htmx/htmx-2.min.js",
    "js/base.js",
    "js/verifiable/ballot.js",
    "js/verifiable/group.js",
    "js/verifiable/wire.js",
    "js/voting/ballot.js",
    "js/voting/drag.js",
    "js/voting/encrypted.js",
    "js/voting/favourites.js",
    "js/voting/saved.js",
    "js/voting/steps.js",
    "js/voting/taps.js",
    "js/voting/trackers.js",
    "libsodium/libsodium-sumo.js",
    "libsodium/libsodium-wrappers.js",
]


def script_hashes() -> dict[str, str]:
    """The SHA-256 of each, by its name under /static/."""
    found = {name: finders.find(name) for name in SCRIPTS}
    return {name: _hash_of(path) for name, path in found.items() if isinstance(path, str)}


@cache
def _hash_of(path: str) -> str:
    return sha256(Path(path).read_bytes()).hexdigest()
