from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.sight import Sight
from listbuilder.setup.elections.access import AUDITOR, OFFICER


def may_compare(version: ListVersion, roles: frozenset[str]) -> bool:
    """Other methods' rounds tell as much about the ballots as the official count's do."""
    return bool(roles & {OFFICER, AUDITOR}) and Sight(version, roles).ballots
