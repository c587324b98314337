"""Closing a vote, by hand or by the clock, and giving it more time."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.vote.voting.status import lacks_key, share_handed_in, turnout


@dataclass(frozen=True)
class VotingClosed(Event):
    kind = "voting_closed"
    sentence = _("Closed the vote as of %(time)s. Members who voted: %(voted)s of %(roll)s.")

    closed_at: datetime
    voted: int
    roll: int
    time: str = private()


@dataclass(frozen=True)
class VotingClosedEarly(VotingClosed):
    kind = "voting_closed_early"
    sentence = _(
        "Closed the vote before its deadline, on %(time)s. "
        "Members who voted: %(voted)s of %(roll)s."
    )


@dataclass(frozen=True)
class VotingExtended(Event):
    kind = "voting_extended"
    sentence = _("Set the deadline to %(time)s. Reason: %(reason)s")

    old_closes_at: datetime | None
    closes_at: datetime
    time: str = private()
    reason: str = private()


@dataclass(frozen=True)
class VotingReopened(VotingExtended):
    kind = "voting_reopened"
    sentence = _("Opened the closed vote again, until %(time)s. Reason: %(reason)s")


@transaction.atomic
def close_voting(*, election: Election, officer: User | None) -> None:
    """Every cast has either committed before this, or will find the vote closed."""
    begin_act(election, officer, Election.State.OPEN, Election.State.PAUSED)
    now = timezone.now()
    deadline = election.closes_at or now
    election.state, election.closed_at = Election.State.CLOSED, min(now, deadline)
    election.save(update_fields=["state", "closed_at"])
    figures = turnout(election)
    event = (VotingClosedEarly if now < deadline else VotingClosed)(
        closed_at=election.closed_at,
        voted=figures.voted,
        roll=figures.roll,
        time=election.local_time(election.closed_at),
    )
    record(election_id=election.pk, event=event, actor=officer)


@transaction.atomic
def close_if_due(election: Election) -> None:
    """Looks at the deadline under the lock, since an officer may just have extended it."""
    begin_act(election, None)
    if election.state == Election.State.OPEN and not election.accepts_ballots(timezone.now()):
        close_voting(election=election, officer=None)


def require_extensible(election: Election) -> None:
    election.require(Election.State.OPEN, Election.State.CLOSED)
    if share_handed_in(election):
        raise Refusal(gettext("Opening the ballot box has begun, so voting cannot start again."))


@transaction.atomic
def extend_voting(*, election: Election, officer: User, closes_at: datetime, reason: str) -> None:
    """Set a later deadline, or a first one. A vote that has closed opens again."""
    begin_act(election, officer)
    require_extensible(election)
    now, old = timezone.now(), election.closes_at
    still_open = election.accepts_ballots(now)
    if not still_open and lacks_key(election):  # or members would vote into a box that stays shut
        raise Refusal(gettext("Give the server its key back first, under “Ballot box”."))
    earliest = old if still_open and old else now
    if closes_at <= earliest:
        raise Refusal(
            gettext("The new deadline must be later than %(time)s.")
            % {"time": election.local_time(earliest)}
        )
    election.state, election.closes_at, election.closed_at = Election.State.OPEN, closes_at, None
    election.save(update_fields=["state", "closes_at", "closed_at"])
    event = (VotingExtended if still_open else VotingReopened)(
        old_closes_at=old, closes_at=closes_at, time=election.local_time(closes_at), reason=reason
    )
    record(election_id=election.pk, event=event, actor=officer)
