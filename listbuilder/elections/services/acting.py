from listbuilder.elections.access import OFFICER, require_role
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
