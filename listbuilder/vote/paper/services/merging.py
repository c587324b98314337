"""The papers' part in the opening of the ballot box."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from counting.ballots import BallotTally
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper import events, status
from listbuilder.vote.paper.models import Batch, Pile
from listbuilder.vote.paper.sheet import Ranking


@dataclass(frozen=True)
class Papers:
    envelopes: int = 0
    rankings: list[Ranking] = field(default_factory=list, repr=False)

    @property
    def void(self) -> int:
        return self.envelopes - len(self.rankings)

    def add_to(self, tally: BallotTally) -> None:
        for ranking in self.rankings:
            tally.add(1, [tuple(number - 1 for number in rank) for rank in ranking])


def reconciled_papers(election: Election) -> Papers:
    """The papers that count, or a refusal if they do not yet agree with the envelopes."""
    if not election.uses_paper:
        return Papers()
    found = status.reconcile(election)
    problems = status.problems(found)
    if problems or found is None:
        raise Refusal(" ".join([_("The box must wait for the postal votes."), *problems]))
    return Papers(found.pile.envelopes, found.rankings)


def dissolve_batches(*, election: Election, papers: Papers, online: int) -> None:
    """Leaves only their number. Call it under the lock, in the transaction that freezes the set."""
    if not election.uses_paper:
        return
    if reconciled_papers(election) != papers:
        raise Refusal(_("A batch of papers was changed just now. Open the box again."))
    Batch.objects.filter(pile=election.pk).delete()
    Pile.objects.filter(election=election).update(ballots=len(papers.rankings), last_batch=0)
    event = events.PapersMerged(online_ballots=online, paper_ballots=len(papers.rankings))
    record(election_id=election.pk, event=event, actor=None)
