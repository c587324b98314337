from listbuilder.results.models.version import (
    ListVersion,
    Signature,
    VersionFiles,
    current_version,
    published_version,
)

__all__ = ["ListVersion", "Signature", "VersionFiles", "current_version", "published_version"]
