"""Copying an election, which an app joins with `ORDER` and `fill(copy)` in a `copies` module."""

from dataclasses import dataclass
from importlib import import_module

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from listbuilder.elections.models import Election
from listbuilder.members.models import User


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
    modules = [
        import_module(f"{app.name}.copies")
        for app in apps.get_app_configs()
        if module_has_submodule(app.module, "copies")
    ]
    for module in sorted(modules, key=lambda module: module.ORDER):
        module.fill(copy)
