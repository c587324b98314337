from listbuilder.elections.access import AUDITOR, OFFICER
from listbuilder.results.models import ListVersion
from listbuilder.results.sight import Sight


def may_compare(version: ListVersion, roles: frozenset[str]) -> bool:
    """Other methods' rounds tell as much about the ballots as the official count's do."""
    return bool(roles & {OFFICER, AUDITOR}) and Sight(version, roles).ballots
