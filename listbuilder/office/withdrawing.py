"""Withdrawing a candidate from a running vote, which an officer or the candidate may ask for."""

from django.db import transaction
from django.utils.translation import gettext

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.candidates import events
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act


@transaction.atomic
def withdraw_candidate(*, candidate: Candidate, officer: User | None, reason: str) -> None:
    """Strike a name before the count. Once the box is open, the list's own rules take over.

    Without an officer, the caller has made sure that the candidate asks for it.
    """
    election = candidate.election
    begin_act(election, officer, *Election.SEALED)
    candidate.refresh_from_db()
    if candidate.withdrawn:
        raise Refusal(gettext("%(name)s has withdrawn already.") % {"name": candidate.name})
    rules = balance_of(election)
    people = election.candidates.filter(withdrawn=False).exclude(name=rules and rules.reopen)
    if candidate not in people:
        raise Refusal(gettext("This choice is one of the rules, and stays on the ballot."))
    if len(people) == 1:
        raise Refusal(gettext("This is the last candidate, and a count needs at least one."))
    candidate.withdrawn = True
    candidate.save(update_fields=["withdrawn"])
    event = events.CandidateWithdrawn(candidate.number, candidate.name, reason)
    record(election.pk, event, actor=officer)
