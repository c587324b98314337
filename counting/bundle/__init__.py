"""The audit bundle: all that it takes to make a list again. See docs/auditors/bundle-format.md."""

from counting.bundle.archive import BundleError
from counting.bundle.contents import (
    Bundle,
    balance_digest,
    ballots_digest,
    rules_digest,
    trackers_digest,
    write_bundle,
)

__all__ = [
    "Bundle",
    "BundleError",
    "balance_digest",
    "ballots_digest",
    "rules_digest",
    "trackers_digest",
    "write_bundle",
]
