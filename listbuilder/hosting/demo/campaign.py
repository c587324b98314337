"""A made-up campaign for the demo's published list."""

from itertools import cycle

from listbuilder.hosting.demo.votes import CAUSES, silhouette
from listbuilder.office.campaign.services import add_question, set_advice
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_values
from listbuilder.setup.elections.services import change_rules

WORK = ["a nurse", "a bus driver", "a teacher", "a shopkeeper", "a student", "a carer"]
PLACES = ["1–3", "1–8", "2–5", "4–8"]
ADVISED = 8


def run_campaign(election: Election, officer: User) -> None:
    """A public booklet with statements, photos and answers, and a committee's advice."""
    change_rules(
        election=election,
        officer=officer,
        title=election.title,
        description=election.description,
        rules=rule_values(election) | {"public_booklet": True},
    )
    places, background = (
        str(add_question(election=election, officer=officer, text=text, public=True).pk)
        for text in ("", "What do you bring to the council?")
    )
    candidates = list(election.candidates.all())
    for candidate, cause, work, sought in zip(
        candidates, cycle(CAUSES), cycle(WORK), cycle(PLACES)
    ):
        change_candidate(
            candidate=candidate,
            officer=officer,
            name=candidate.name,
            statement=f"I am standing for {cause}.\n\nThis candidate is made up for the demo.",
            portrait=silhouette(hue=candidate.number * 360 // len(candidates)),
            answers={places: sought, background: f"What I have learnt as {work}."},
        )
    advice = {c.pk: (place, "") for place, c in enumerate(candidates[:ADVISED], 1)}
    set_advice(election=election, officer=officer, adviser="A made-up committee", advice=advice)
