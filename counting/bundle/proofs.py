"""Holds a bundle against the archive of a verifiable vote. See docs/auditors/proofs.md."""

from collections import Counter
from typing import NamedTuple

from counting.ballots import Rank
from counting.bundle import archive
from counting.bundle.archive import BundleError, Files, digest
from counting.bundle.verify import Verified
from counting.listing import Progress
from counting.proofs import Tally


class Proved(NamedTuple):
    tally: Tally
    spoilt: int
    on_paper: int


def verify_proofs(
    files: Files, found: Verified, content: bytes, progress: Progress | None = None
) -> Proved:
    """`found` is what `verify` made of these files, and `content` is election.bel."""
    part = found.parts.get("proofs")
    if part is None:
        raise BundleError("This bundle is not from a verifiable vote, so it has no proofs.")
    if digest(content) != part.get("archive_sha256"):
        raise BundleError(
            f"This is not the archive that the bundle names: its SHA-256 is {digest(content)}."
        )
    tally = Tally.verify(content, part, progress)
    opened = tally.open(withdrawn=found.ballots.withdrawn)

    if list(found.ballots.candidates) != tally.terms.candidates:
        raise BundleError(f"The candidates of {archive.BALLOTS} are not those who were voted on.")
    for key, (what, value) in found.fixed_rules.items():
        if tally.terms.rules.get(key, value) != value:
            raise BundleError(f"The bundle differs from the election's description in the {what}.")
    if files.get(archive.TRACKERS, b"").decode().splitlines() != tally.trackers:
        raise BundleError(f"{archive.TRACKERS} does not list the trackers of the box.")

    counted = Counter({ranking: weight for weight, ranking in found.ballots.lines})
    decrypted: Counter[tuple[Rank, ...]] = Counter(opened.rankings)
    if missing := decrypted - counted:
        raise BundleError(f"{archive.BALLOTS} lacks {missing.total():,} of the decrypted ballots.")
    on_paper = found.ballots.total - len(opened.rankings)
    if on_paper != (found.on_paper or 0):
        raise BundleError(
            f"{archive.BALLOTS} has {on_paper:,} more than were in the box, and the log does not"
            " say that they came on paper."
        )
    return Proved(tally, opened.spoilt, on_paper)
