"""Compares what the voters saw with what the installation gave out."""

import io
import json
from collections import Counter
from collections.abc import Iterator, Sequence

from counting import Ballots, count
from counting.bundle import archive, verify
from counting.errors import CountingError
from counting.files.reading import load_blt
from listbuilder.hosting.rehearsal.people import Downloads
from listbuilder.hosting.rehearsal.script import TITLE
from listbuilder.hosting.rehearsal.voting import Receipt


def ballots_of(
    receipts: Sequence[Receipt], candidates: Sequence[str], title: str = TITLE
) -> Ballots:
    return Ballots.from_pairs([(1, r.ranking) for r in receipts], candidates, title=title)


def differences(cast: Ballots, counted: Ballots) -> Iterator[str]:
    if (cast.candidates, cast.withdrawn) != (counted.candidates, counted.withdrawn):
        yield "The counted ballots have other candidates than the cast ones."
    in_cast, in_box = (Counter({r: weight for weight, r in b.lines}) for b in (cast, counted))
    if lost := (in_cast - in_box).total():
        yield f"Ballots that were acknowledged but not counted: {lost}."
    if strange := (in_box - in_cast).total():
        yield f"Ballots that were counted but are nobody's last: {strange}."


def list_of(cast: Ballots, downloads: Downloads) -> list[str]:
    """The list that the cast ballots give, with the lot that this election drew."""
    rules = json.loads(archive.unpack(io.BytesIO(downloads.bundle))[archive.RULES])
    return count(cast, rules["places"], rules["guard"], seed=rules["seed"], lot=rules["lot"]).order


def faults_of_bundle(
    downloads: Downloads, receipts: Sequence[Receipt], published: str
) -> Iterator[str]:
    """`published` is the fingerprint on the public page."""
    try:
        files = archive.unpack(io.BytesIO(downloads.bundle))
        verify.require_fingerprint(files, published)
        verified = verify.verify(files)
    except CountingError as error:
        yield f"The bundle does not verify. {error}"
        return
    if verified.ballots != load_blt(downloads.ballots):
        yield "The bundle holds other ballots than the box gave."
    trackers = sorted(receipt.tracker for receipt in receipts if receipt.tracker)
    if (verified.on_paper or 0) != len(receipts) - len(trackers):
        yield "The bundle gives another number of paper ballots than should count."
    if files.get(archive.TRACKERS, b"").decode().split() != trackers:
        yield "The bundle's trackers are not those of the voters' last receipts."
