from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import CLERK, OFFICER, require_role
from listbuilder.setup.elections.models import Election


def begin_act(
    election: Election, officer: User | None, *states: Election.State, or_clerk: bool = False
) -> None:
    """Start every change to an election with this, inside its transaction.

    It waits for casts and other acts, reads the election anew, and only then checks the officer
    and the state. The clock acts without an officer. Without `states`, any state will do.
    `or_clerk` is for the few acts that a clerk may do as well.
    """
    election.lock()
    if officer is not None:
        kinds = (OFFICER, CLERK) if or_clerk else (OFFICER,)
        require_role(officer, election, *kinds)
    if states:
        election.require(*states)
