"""Copying an election, which an app joins with `ORDER` and `fill(copy)` in a `copies` module."""

from dataclasses import dataclass

from listbuilder.core.app_modules import app_modules
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election


@dataclass(frozen=True)
class Copy:
    """What an officer asked for. No app copies a key, a credential, a ballot or the lot."""

    source: Election
    target: Election
    officer: User
    # The candidates who stand again. From ORDER 30 on, the target has them under the same names.
    names: frozenset[str]
    same_roll: bool
    regions: list[str]  # for a roll that is drawn anew; none means all
    check_ins: bool


def fill_copy(copy: Copy) -> None:
    for module in sorted(app_modules("copies"), key=lambda module: module.ORDER):
        module.fill(copy)
