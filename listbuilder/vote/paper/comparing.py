"""How far a batch has come, and what its two typings and the decisions make of each paper."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from listbuilder.party.members.models import User
from listbuilder.vote.paper.models import Batch, Decision, Pile, Typing
from listbuilder.vote.paper.sheet import Ranking, Sheet

TYPINGS = 2


class Stage(models.TextChoices):
    FIRST = "first", _("To be typed")
    SECOND = "second", _("Needs a second typing")
    UNCHECKED = "unchecked", _("Needs a second officer’s check")
    TO_SETTLE = "to_settle", _("Papers to settle")
    DONE = "done", _("Done")


@dataclass(frozen=True)
class Paper:
    number: int
    first: Ranking | None
    second: Ranking | None
    # A typist could not read it, or both read something that the rules do not allow.
    doubtful: bool
    decision: Decision | None

    @property
    def disputed(self) -> bool:
        return self.doubtful or self.first != self.second

    @property
    def settled(self) -> bool:
        return self.decision is not None or not self.disputed

    @property
    def ranking(self) -> Ranking | None:
        """What a settled paper counts as. None if it was rejected."""
        return self.decision.ranking if self.decision else self.first


class Comparison:
    """`papers` is empty until both typings are finished, which keeps the second one blind."""

    def __init__(self, batch: Batch, sheet: Sheet) -> None:
        self.batch = batch
        self.typings = list(batch.typings.all())
        finished = [typing.papers for typing in self.typings if typing.finished]
        self.papers: list[Paper] = []
        if len(finished) == TYPINGS:
            decisions = {decision.paper: decision for decision in batch.decisions.all()}
            for number, (one, other) in enumerate(zip(*finished, strict=True), 1):
                doubtful = None in (one, other) or (one == other and not sheet.allows(one))
                self.papers.append(Paper(number, one, other, doubtful, decisions.get(number)))
        self.unsettled = [paper for paper in self.papers if not paper.settled]
        if self.papers:
            self.stage = Stage.TO_SETTLE if self.unsettled else Stage.DONE
        elif batch.file_name:
            self.stage = Stage.UNCHECKED
        else:
            self.stage = Stage.SECOND if finished else Stage.FIRST

    def typing_of(self, user: User) -> Typing | None:
        return next((typing for typing in self.typings if typing.typist_id == user.pk), None)


def compare_all(pile: Pile, sheet: Sheet) -> list[Comparison]:
    batches = pile.batches.prefetch_related("typings__typist", "decisions")
    return [Comparison(batch, sheet) for batch in batches]
