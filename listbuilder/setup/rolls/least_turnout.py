"""The least turnout, which must be met before anything is unsealed."""

from dataclasses import dataclass

from django.db.models import Count
from django.utils.translation import gettext as _

from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


@dataclass(frozen=True)
class LeastTurnout:
    """Struck voters and their ballots still count in it, so that no strike can tip it."""

    voted: int
    roll: int
    least: int  # per cent

    @property
    def needed(self) -> int:
        return -(-self.least * self.roll // 100)

    @property
    def met(self) -> bool:
        return self.voted >= self.needed


def turnout_obstacle(election: Election) -> str:
    """Why the turnout keeps a closed vote's box shut, if it does."""
    if not election.least_turnout or election.state != Election.State.CLOSED:
        return ""
    entries = RollEntry.objects.with_struck(election)
    if election.in_hall:
        entries = entries.exclude(checked_in_at=None)
    counts = entries.aggregate(voted=Count("pk", filter=RollEntry.TOOK_PART), roll=Count("pk"))
    figures = LeastTurnout(**counts, least=election.least_turnout)
    if figures.met:
        return ""
    return _(
        "The least turnout of %(least)d%% is not met, so the ballots stay sealed. "
        "Votes needed: %(needed)d. Votes cast: %(voted)d."
    ) % {"least": figures.least, "needed": figures.needed, "voted": figures.voted}


def require_least_turnout(election: Election) -> None:
    if obstacle := turnout_obstacle(election):
        raise Refusal(obstacle)
