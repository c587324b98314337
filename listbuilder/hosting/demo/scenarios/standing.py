"""Nominations that are open: one approved, one to decide, and one that needs a seconder."""

from datetime import timedelta

from django.utils import timezone

from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail
from listbuilder.hosting.demo.scenarios.open_vote import silhouette
from listbuilder.office.nominations.selectors import nomination_of
from listbuilder.office.nominations.services.linking import participant_for
from listbuilder.office.nominations.services.nominating import approve, second, set_call, stand
from listbuilder.party.members.models import User
from listbuilder.setup.balance.services import save_rule, save_tag
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import create_election
from listbuilder.setup.rolls.models import RollEntry, Selection
from listbuilder.setup.rolls.services.drawing import choose_roll

ORDER = 85  # After the open vote, which imports the members.

# Each nominee's cause, tags and number of seconders.
NOMINEES = [
    ("a train to every market town", ["woman"], 2),
    ("warm homes at a fair rent", ["under 30"], 2),
    ("a dentist for every child", ["woman", "under 30"], 1),
]


def seed(officer: User) -> None:
    election = create_election(
        title="County council list",
        description="Nominations are open in this made-up branch. Stand, or second somebody.",
        source=Election.Source.VOTE,
        creator=officer,
    )
    roll = choose_roll(election=election, selection=Selection(), officer=officer)
    assert roll.job_id is not None
    drawing = Run.claim(roll.job_id, "demo")
    assert drawing is not None
    drawing.execute()
    for name, public in [("woman", True), ("under 30", False)]:
        save_tag(election=election, officer=officer, name=name, public=public, candidates=[])
    keys = {"top": 2, "at_least": 1}
    save_rule(election=election, officer=officer, keys=keys, tag_name="woman")
    closes_at = timezone.now() + timedelta(days=90)
    set_call(election=election, officer=officer, opens_at=None, closes_at=closes_at, seconders=2)

    entries = RollEntry.objects.of(election).order_by("pk")[:9]
    members = [participant_for(entry=entry) for entry in entries]
    for nominee, (cause, tags, seconders) in zip(members[1::3], NOMINEES, strict=False):
        stand(
            participant=nominee,
            name=nominee.name,
            statement=f"I am standing for {cause}.\n\nThis nominee is made up for the demo.",
            tag_ids=election.tags.filter(name__in=tags).values_list("pk", flat=True),
            portrait=silhouette(hue=40 * members.index(nominee)),
        )
        nomination = nomination_of(nominee)
        assert nomination is not None
        for seconder in members[::3][:seconders]:
            second(participant=seconder, nomination=nomination)
        if not election.candidates.exists():
            approve(nomination=nomination, officer=officer, revision=nomination.revision)
    # The demo's mail page should begin with the invitations to vote.
    Mail.objects.filter(election_id=election.pk).delete()
