"""What other apps may ask about the postal vote. Nothing here changes anything."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.setup.elections.access import CLERK, OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.comparing import Comparison, Stage, compare_all
from listbuilder.vote.paper.models import Pile, PostalEnvelope
from listbuilder.vote.paper.sheet import Ranking, Sheet


def pile_of(election: Election) -> Pile | None:
    """None until the postal envelopes are opened."""
    return Pile.objects.filter(election=election).first()


def lacks_second_typist(election: Election) -> bool:
    return election.roles.filter(kind__in=[OFFICER, CLERK]).values("user").distinct().count() < 2


def without_email(election: Election) -> QuerySet[RollEntry]:
    entries = RollEntry.objects.of(election).filter(email="").order_by("pk")
    return entries.none() if election.in_hall else entries


def returned(election: Election) -> QuerySet[PostalEnvelope]:
    return PostalEnvelope.objects.filter(entry__election=election)


def displaced_online(election: Election) -> QuerySet[RollEntry]:
    """The members whose online ballot, if they cast one, must never be read."""
    entries = RollEntry.objects.of(election).filter(voted_on_paper=True)
    return entries if election.paper_rule == Election.PaperRule.PAPER else entries.none()


def to_open(election: Election) -> QuerySet[PostalEnvelope]:
    if election.paper_rule == Election.PaperRule.ONLINE:
        return returned(election).filter(entry__has_voted=False)
    return returned(election)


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
    return Reconciliation(pile, compare_all(pile, Sheet(election))) if pile else None


def problems(reconciliation: Reconciliation | None) -> list[str]:
    """Why the box of a vote with paper cannot be opened yet.

    Even if no envelope was checked off, an officer must say so: a forgotten sack is lost votes.
    """
    if reconciliation is None:
        return [_("The postal envelopes have not been opened yet.")]
    return reconciliation.problems
