import hashlib
import json
import zlib
from functools import lru_cache
from typing import ClassVar

from django.db import models
from django.utils.translation import gettext as _

from counting.ballots import Ballots, Line, Tidying
from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election

FORMAT_VERSION = 1


class WithoutData(models.Manager["BallotSet"]):
    def get_queryset(self) -> models.QuerySet["BallotSet"]:
        return super().get_queryset().defer("data")


class BallotSet(models.Model):
    """An election's ballots, which never change once they are stored.

    `data` is JSON compressed with zlib, and `sha256` is the sum of that JSON.
    """

    election = models.OneToOneField(Election, models.CASCADE, related_name="ballot_set")
    frozen_at = models.DateTimeField(auto_now_add=True)
    sha256 = models.CharField(max_length=64)
    total = models.PositiveBigIntegerField()
    candidates = models.JSONField()
    data = models.BinaryField()

    objects: ClassVar[WithoutData] = WithoutData()

    class Meta:
        base_manager_name = "objects"

    @classmethod
    def of(cls, ballots: Ballots) -> "BallotSet":
        """An unsaved set. Packing a large one takes seconds, so do it before the transaction."""
        text = json.dumps(
            {
                "version": FORMAT_VERSION,
                "title": ballots.title,
                "candidates": ballots.candidates,
                "withdrawn": sorted(ballots.withdrawn),
                "tidied": dict(sorted(ballots.tidied.items())),
                "notes": ballots.notes,
                "lines": ballots.lines,
            },
            separators=(",", ":"),
        ).encode()
        return cls(
            sha256=hashlib.sha256(text).hexdigest(),
            total=ballots.total,
            candidates=list(ballots.candidates),
            data=zlib.compress(text, level=3),
        )

    def load(self) -> Ballots:
        return _load(self.pk, self.sha256)


@lru_cache(maxsize=2)
def _load(pk: int, sha256: str) -> Ballots:
    try:
        text = zlib.decompress(BallotSet.objects.values_list("data", flat=True).get(pk=pk))
    except zlib.error:
        text = b""
    if hashlib.sha256(text).hexdigest() != sha256:
        raise Refusal(_("The stored ballots are damaged. Restore the database from a backup."))
    stored = json.loads(text)
    if stored["version"] > FORMAT_VERSION:
        raise Refusal(_("These ballots were stored by a newer version of listbuilder."))
    return Ballots(
        candidates=tuple(stored["candidates"]),
        lines=tuple(_line(weight, ranks) for weight, ranks in stored["lines"]),
        withdrawn=frozenset(stored["withdrawn"]),
        title=stored["title"],
        tidied={Tidying(kind): number for kind, number in stored["tidied"].items()},
        notes=tuple(stored["notes"]),
    )


def _line(weight: int, ranks: list[int | list[int]]) -> Line:
    if list not in map(type, ranks):
        return weight, tuple(ranks)  # type: ignore[arg-type]
    return weight, tuple(rank if isinstance(rank, int) else tuple(rank) for rank in ranks)
