"""Fills the demo. Each module in scenarios/ has an `ORDER` and a function `seed(officer)`."""

import pkgutil
from dataclasses import dataclass
from importlib import import_module

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import record
from listbuilder.hosting.demo import scenarios
from listbuilder.party.members.models import Party, User

OFFICER_EMAIL = "demo.officer@example.org"


@dataclass(frozen=True)
class ScenarioSeeded(Event):
    kind = "scenario_seeded"
    sentence = _("Added the demo’s samples “%(scenario)s”.")

    scenario: str


def demo_officer() -> User:
    """An administrator who is an officer of every sample."""
    return User.objects.filter(email=OFFICER_EMAIL).first() or User.objects.create_user(
        email=OFFICER_EMAIL, name="Demo officer", is_administrator=True
    )


def seed_demo() -> None:
    """Add the scenarios that this data folder has not had yet, each whole or not at all."""
    Party.objects.get_or_create(pk=1, defaults={"name": "Made-up Party"})
    officer = demo_officer()
    names = [module.name for module in pkgutil.iter_modules(scenarios.__path__)]
    modules = {name: import_module(f"{scenarios.__name__}.{name}") for name in names}
    seeded = Entry.objects.filter(log=PARTY_LOG, event=ScenarioSeeded.kind)
    for name in sorted(names, key=lambda name: modules[name].ORDER):
        with transaction.atomic():
            if not seeded.filter(data__scenario=name).exists():
                modules[name].seed(officer)
                record(election_id=PARTY_LOG, event=ScenarioSeeded(scenario=name), actor=None)
