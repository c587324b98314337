from listbuilder.results.models.version import (
    ListVersion,
    Signature,
    current_version,
    published_version,
)

__all__ = ["ListVersion", "Signature", "current_version", "published_version"]
