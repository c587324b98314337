"""How far the envelopes and the batches of papers have come. Nothing here changes anything."""

from dataclasses import dataclass

from django.db import models
from django.db.models import Exists, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import CLERK, OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.ballot_paper import BallotPaper, Ranking
from listbuilder.vote.paper.models import Batch, Decision, Pile, PostalEnvelope, Typing

TYPINGS = 2


class Stage(models.TextChoices):
    FIRST = "first", gettext_lazy("To be typed")
    SECOND = "second", gettext_lazy("Needs a second typing")
    UNCHECKED = "unchecked", gettext_lazy("Needs a second officer’s check")
    TO_SETTLE = "to_settle", gettext_lazy("Papers to settle")
    DONE = "done", gettext_lazy("Done")


@dataclass(frozen=True)
class TypedPaper:
    ballot_paper: BallotPaper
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

    @property
    def described(self) -> dict[str, dict[str, str]]:
        readings = {"first": self.first, "second": self.second, "counted": self.ranking}
        return {name: self.ballot_paper.described(each) for name, each in readings.items()}


class Comparison:
    """A batch's two typings, paper by paper.

    `papers` is empty until both are finished, so that the second typist cannot see the first's.
    """

    def __init__(self, batch: Batch, ballot_paper: BallotPaper) -> None:
        self.batch = batch
        self.typings = list(batch.typings.all())
        finished = [typing.papers for typing in self.typings if typing.finished]
        self.papers: list[TypedPaper] = []
        if len(finished) == TYPINGS:
            decisions = {decision.paper: decision for decision in batch.decisions.all()}
            for number, (one, other) in enumerate(zip(*finished, strict=True), 1):
                doubtful = None in (one, other) or (one == other and not ballot_paper.allows(one))
                self.papers.append(
                    TypedPaper(ballot_paper, number, one, other, doubtful, decisions.get(number))
                )
        self.unsettled = [paper for paper in self.papers if not paper.settled]
        if self.papers:
            self.stage = Stage.TO_SETTLE if self.unsettled else Stage.DONE
        elif batch.file_name:
            self.stage = Stage.UNCHECKED
        else:
            self.stage = Stage.SECOND if finished else Stage.FIRST

    def typing_of(self, user: User) -> Typing | None:
        return next((typing for typing in self.typings if typing.typist_id == user.pk), None)


def pile_of(election: Election) -> Pile | None:
    """None until the postal envelopes are opened."""
    return Pile.objects.filter(election=election).first()


def lacks_second_typist(election: Election) -> bool:
    return election.roles.filter(kind__in=[OFFICER, CLERK]).values("user").distinct().count() < 2


def without_email(election: Election) -> QuerySet[RollEntry]:
    entries = RollEntry.objects.of(election).filter(email="").order_by("pk")
    return entries.none() if election.in_hall else entries


def owed_a_letter(election: Election) -> QuerySet[RollEntry]:
    """Without those whose letter from another list of the selection opens this one too."""
    if not election.is_joint:
        return without_email(election)
    has_letter = joint.elsewhere(election).filter(credentials__joint=True)
    return without_email(election).exclude(Exists(has_letter))


def returned(election: Election) -> QuerySet[PostalEnvelope]:
    return PostalEnvelope.objects.filter(entry__election=election)


def counts_by_post(entry: RollEntry) -> bool:
    """Whether this member's vote is their postal one."""
    paper_wins = entry.election.paper_rule == Election.PaperRule.PAPER
    return entry.voted_on_paper and (paper_wins or not entry.has_voted)


def channels(election: Election) -> dict[str, int] | None:
    """How many of the frozen ballots came online and on paper, and how many envelopes gave none."""
    pile = pile_of(election) if election.uses_paper else None
    if pile is None or pile.ballots is None:
        return None
    online = election.ballot_set.total - pile.ballots
    return {"online": online, "paper": pile.ballots, "void": pile.void}


def displaced_online(election: Election) -> QuerySet[RollEntry]:
    """The members whose online ballot, if they cast one, must never be read."""
    entries = RollEntry.objects.of(election).filter(voted_on_paper=True)
    return entries if election.paper_rule == Election.PaperRule.PAPER else entries.none()


def to_open(election: Election) -> QuerySet[PostalEnvelope]:
    envelopes = returned(election).filter(entry__struck_at=None)
    if election.paper_rule == Election.PaperRule.ONLINE:
        return envelopes.filter(entry__has_voted=False)
    return envelopes


def to_set_aside(election: Election) -> QuerySet[PostalEnvelope]:
    """The members of whom some envelope must stay shut."""
    shut = Q(further__gt=0) | ~Q(pk__in=to_open(election))
    return returned(election).filter(shut).select_related("entry").order_by("entry__search")


@dataclass(frozen=True)
class Reconciliation:
    pile: Pile
    batches: list[Comparison]

    @property
    def papers(self) -> int:
        return sum(each.batch.size for each in self.batches)

    @property
    def expected(self) -> int:
        return self.pile.envelopes - self.pile.empty

    @property
    def rankings(self) -> list[Ranking]:
        settled = (paper for each in self.batches for paper in each.papers if paper.settled)
        return [paper.ranking for paper in settled if paper.ranking is not None]

    @property
    def rejected(self) -> int:
        decided = (paper for each in self.batches for paper in each.papers if paper.decision)
        return sum(paper.ranking is None for paper in decided)

    @property
    def problems(self) -> list[str]:
        missing = self.expected - self.papers
        waiting = sum(each.stage != Stage.DONE for each in self.batches)
        found = []
        if missing > 0:
            sentence = ngettext(
                "%(count)d paper is not yet in a batch.",
                "%(count)d papers are not yet in a batch.",
                missing,
            )
            found.append(sentence % {"count": missing})
        if missing < 0:
            sentence = ngettext(
                "The batches hold %(count)d paper more than the envelopes did.",
                "The batches hold %(count)d papers more than the envelopes did.",
                -missing,
            )
            found.append(sentence % {"count": -missing})
        if waiting:
            sentence = ngettext(
                "%(count)d batch is not finished.", "%(count)d batches are not finished.", waiting
            )
            found.append(sentence % {"count": waiting})
        return found


def reconcile(election: Election) -> Reconciliation | None:
    pile = pile_of(election)
    if pile is None:
        return None
    ballot_paper, batches = (
        BallotPaper(election),
        pile.batches.prefetch_related("typings__typist", "decisions"),
    )
    return Reconciliation(pile, [Comparison(batch, ballot_paper) for batch in batches])


def problems(reconciliation: Reconciliation | None) -> list[str]:
    """Why the box of a vote with paper cannot be opened yet.

    Even if no envelope was checked off, an officer must say so: a forgotten sack is lost votes.
    """
    if reconciliation is None:
        return [_("The postal envelopes have not been opened yet.")]
    return reconciliation.problems
