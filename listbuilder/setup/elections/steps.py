"""The officers' task list, which an app joins with `steps(election)` in a `checklist` module."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from listbuilder.core.app_modules import app_modules
from listbuilder.setup.elections.models import Election


class Status(models.TextChoices):
    TO_DO = "to_do", _("To do")
    WAITING = "waiting", _("Waiting")  # for somebody else, or for a worker
    OPTIONAL = "optional", _("Optional")
    DONE = "done", _("Done")


@dataclass(frozen=True)
class Step:
    """One task of setting up a vote. Voting cannot open while any step has a blocker.

    `hint` says in a sentence how things stand, and each blocker what must be done.
    """

    order: int
    title: str
    url: str
    status: Status
    hint: str = ""
    blockers: tuple[str, ...] = ()


def steps_of(election: Election) -> list[Step]:
    steps = (step for module in app_modules("checklist") for step in module.steps(election))
    return sorted(steps, key=lambda step: step.order)


def blockers_of(election: Election) -> list[str]:
    return [blocker for step in steps_of(election) for blocker in step.blockers]
