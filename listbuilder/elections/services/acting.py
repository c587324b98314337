from listbuilder.elections.access import CLERK, OFFICER, require_role
from listbuilder.elections.models import Election
from listbuilder.members.models import User


def begin_act(election: Election, officer: User | None, *states: Election.State) -> None:
    """Start every change to an election with this, inside its transaction.

    It waits for casts and other acts, reads the election anew, and only then checks the officer
    and the state. The clock acts without an officer. Without `states`, any state will do.
    """
    election.lock()
    if officer is not None:
        require_role(officer, election, OFFICER)
    if states:
        election.require(*states)


def begin_clerical_act(election: Election, actor: User, *states: Election.State) -> None:
    """Like `begin_act`, for the few acts that a clerk may do as well as an officer."""
    election.lock()
    require_role(actor, election, OFFICER, CLERK)
    if states:
        election.require(*states)
