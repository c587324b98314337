"""Every method on every sample that has been counted, which also feeds the paper's argument."""

from listbuilder.outcome.comparisons.services import may_compare, start_comparison
from listbuilder.outcome.results.models import current_version
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import roles_of, visible_elections

ORDER = 90


def seed(officer: User) -> None:
    for election in visible_elections(officer).reverse():
        version = current_version(election)
        if version is not None and may_compare(version, roles_of(officer, election)):
            start_comparison(version=version, actor=officer)
