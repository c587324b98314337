"""Fills the demo with its made-up party."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import record
from listbuilder.hosting.demo import counts, published, selection, votes
from listbuilder.party.branding.models import Brand
from listbuilder.party.members.models import Party, User

OFFICER_EMAIL = "demo.officer@example.org"

# In the order of the home page. The log keeps each name, so that none is seeded twice.
SCENARIOS = {
    "paper": counts.papers_examples,
    "claim_9": counts.claim_9,
    "party": counts.large_count,
    "published": published.published_list,
    "under_appeal": counts.list_under_appeal,
    "open_vote": votes.open_vote,
    "standing": votes.open_nominations,  # The open vote has imported its members.
    "selection": selection.regional_lists,
    "comparisons": counts.comparisons,
}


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
    party, _created = Party.objects.get_or_create(pk=1, defaults={"name": "Made-up Party"})
    Brand.objects.get_or_create(party=party, defaults={"contact": OFFICER_EMAIL})
    officer = demo_officer()
    seeded = Entry.objects.filter(log=PARTY_LOG, event=ScenarioSeeded.kind)
    for name, seed in SCENARIOS.items():
        with transaction.atomic():
            if not seeded.filter(data__scenario=name).exists():
                seed(officer)
                record(PARTY_LOG, ScenarioSeeded(scenario=name), actor=None)
