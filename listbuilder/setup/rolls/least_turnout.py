"""The least turnout, which must be met before anything is unsealed."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Roll, RollEntry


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


def _turnouts(elections: Sequence[Election]) -> dict[Election, LeastTurnout]:
    """Of those that have closed and ask for a least turnout, in one query."""
    closed = [e for e in elections if e.least_turnout and e.state == Election.State.CLOSED]
    entries = RollEntry.objects.filter(
        Q(election__in_hall=False) | Q(checked_in_at__isnull=False),
        roll__in=Roll.objects.filter(election__in=closed, published=True),
    )
    counts = entries.values_list("election").annotate(
        voted=Count("pk", filter=RollEntry.TOOK_PART), entitled=Count("pk")
    )
    found = {pk: (voted, entitled) for pk, voted, entitled in counts}
    return {e: LeastTurnout(*found.get(e.pk, (0, 0)), least=e.least_turnout or 0) for e in closed}


def short_of_turnout(elections: Sequence[Election]) -> list[Election]:
    return [election for election, figures in _turnouts(elections).items() if not figures.met]


def turnout_obstacle(election: Election) -> str:
    """Why the turnout keeps a closed vote's box shut, if it does."""
    figures = _turnouts([election]).get(election)
    if figures is None or figures.met:
        return ""
    return _(
        "The least turnout of %(least)d%% is not met, so the ballots stay sealed. "
        "Votes needed: %(needed)d. Votes cast: %(voted)d."
    ) % {"least": figures.least, "needed": figures.needed, "voted": figures.voted}
