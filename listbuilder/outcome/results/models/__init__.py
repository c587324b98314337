from listbuilder.outcome.results.models.version import (
    ListVersion,
    Signature,
    VersionFiles,
    current_version,
    published_elections,
    published_version,
)

__all__ = [
    "ListVersion",
    "Signature",
    "VersionFiles",
    "current_version",
    "published_elections",
    "published_version",
]
