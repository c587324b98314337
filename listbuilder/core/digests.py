"""What the database keeps of a code or a link."""

import hashlib


def secret_digest(secret: str) -> str:
    """A plain hash, so only for random secrets that are too long to guess. It must never change."""
    return "v1:" + hashlib.sha256(secret.encode()).hexdigest()
