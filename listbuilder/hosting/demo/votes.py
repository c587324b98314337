"""The demo's members, and the votes in which a visitor can take part."""

from datetime import timedelta
from functools import partial
from io import BytesIO
from itertools import product
from random import Random

from django.db import transaction
from django.utils import timezone
from PIL import Image, ImageDraw

from listbuilder.core.mail.models import Mail
from listbuilder.hosting.demo.jobs import run_job
from listbuilder.office.nominations.selectors import nomination_of
from listbuilder.office.nominations.services.linking import participant_for
from listbuilder.office.nominations.services.nominating import approve, second, set_call, stand
from listbuilder.office.officers.services import open_voting
from listbuilder.office.uploads.samples import WINGS
from listbuilder.party.members.files.columns import guess_matching, read_member_tables
from listbuilder.party.members.models import User
from listbuilder.party.members.services import current_register_id, import_unseen
from listbuilder.setup.balance.services import save_rule, save_tag
from listbuilder.setup.candidates.forms import SIDE, make_portrait
from listbuilder.setup.candidates.services import add_candidates, change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import RULES
from listbuilder.setup.elections.services import change_rules, create_election
from listbuilder.setup.rolls.credentials import find_credential, issue_credential
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.voting.sealing import fresh_value
from listbuilder.vote.voting.services.casting import Submission, cast_ballot
from listbuilder.vote.voting.services.keys import download_key, make_key

TITLE = "Town council list"
DESCRIPTION = "The made-up members of a made-up branch rank their candidates. Have a go yourself."
HAVE_VOTED = 24
REGIONS = ["Coast", "Hills", "Valley"]

CAUSES = [
    "homes that people can afford",
    "buses that run after eight",
    "a library that stays open",
    "safe cycling to every school",
    "a clean river",
    "shops back on the high street",
    "care close to home",
    "a budget that anybody can read",
    "somewhere for teenagers to go",
    "trees on every street",
]


# Each nominee's cause, tags and number of seconders.
NOMINEES = [
    ("a train to every market town", ["woman"], 2),
    ("warm homes at a fair rent", ["under 30"], 2),
    ("a dentist for every child", ["woman", "under 30"], 1),
]


@transaction.atomic
def open_vote(officer: User) -> None:
    """A vote that is open, in which most members have voted and the visitor can too."""
    if current_register_id() is None:
        _import_members()
    election = create_election(
        title=TITLE, description=DESCRIPTION, source=Election.Source.VOTE, creator=officer
    )
    # The visitor is the only officer, and may look at everything.
    rules = {name: getattr(election, name) for name in RULES}
    rules |= {"one_officer_certifies": True, "public_ballots": True}
    change_rules(
        election=election, officer=officer, title=TITLE, description=DESCRIPTION, rules=rules
    )
    _add_candidates(election, officer)
    _draw_roll(election, officer)
    make_key(election=election, officer=officer)
    download_key(election=election, officer=officer)
    open_voting(election=election, officer=officer)
    transaction.on_commit(partial(_cast_ballots, election))  # Each cast commits on its own.


def _import_members() -> None:
    given = ["Alex", "Bea", "Cem", "Dana", "Eli", "Flo"]
    family = ["Arden", "Bakker", "Costa", "Dufour", "Engel", "Frost"]
    lines = [
        f"{number},{first} {last},{first.lower()}.{last.lower()}@example.org,"
        + REGIONS[number % len(REGIONS)]
        for number, (last, first) in enumerate(product(family, given), 1001)
    ]
    content = "\n".join(["Member number,Name,E-mail,Region", *lines]).encode()
    import_unseen(
        file_name="made-up-members.csv",
        content=content,
        matching=guess_matching(read_member_tables(content)),
        register_id=None,
        lapse=False,
    ).execute()


def _draw_roll(election: Election, officer: User) -> None:
    run_job(choose_roll(election=election, selection=Eligibility(), officer=officer).job_id)


def _add_candidates(election: Election, officer: User) -> None:
    names = [name for _share, wing in WINGS for name in wing[:3]][: len(CAUSES)]
    candidates = add_candidates(election=election, officer=officer, names=names)
    for candidate, cause in zip(candidates, CAUSES, strict=True):
        change_candidate(
            candidate=candidate,
            officer=officer,
            name=candidate.name,
            statement=f"I am standing for {cause}.\n\nThis candidate is made up for the demo.",
            portrait=silhouette(hue=candidate.number * 360 // len(candidates)),
        )


def silhouette(hue: int) -> bytes:
    picture = Image.new("RGB", (SIDE, SIDE), f"hsl({hue}, 45%, 85%)")
    for box in [(0.32, 0.2, 0.68, 0.58), (0.14, 0.64, 0.86, 1.3)]:
        ImageDraw.Draw(picture).ellipse([SIDE * part for part in box], f"hsl({hue}, 35%, 45%)")
    file = BytesIO()
    picture.save(file, "PNG")
    file.seek(0)
    return make_portrait(file)


def _cast_ballots(election: Election) -> None:
    """The first on the roll have voted, so the newest invitations are to those who have not."""
    chance = Random(4)
    numbers = list(election.candidates.values_list("number", flat=True))
    for entry in RollEntry.objects.of(election).order_by("pk")[:HAVE_VOTED]:
        favourite = chance.choice(numbers)
        ranking = sorted(numbers, key=lambda n: abs(n - favourite) + 4 * chance.random())
        cast(entry, ranking[: chance.randint(3, 8)])


def cast(entry: RollEntry, ranking: list[int]) -> None:
    credential = find_credential(issue_credential(entry=entry))
    assert credential is not None
    submission = Submission(ranking, fresh_value(), str(entry.pk), 0)
    cast_ballot(election_id=entry.election_id, credential=credential.digest, submission=submission)


def open_nominations(officer: User) -> None:
    """Nominations that are open: one approved, one to decide, and one that needs a seconder."""
    election = create_election(
        title="County council list",
        description="Nominations are open in this made-up branch. Stand, or second somebody.",
        source=Election.Source.VOTE,
        creator=officer,
    )
    _draw_roll(election, officer)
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
