"""A vote that is open, in which most members have voted and the visitor can too."""

from functools import partial
from io import BytesIO
from itertools import product
from random import Random

from django.db import transaction
from PIL import Image, ImageDraw

from listbuilder.core.jobs.running import Run
from listbuilder.hosting.demo.made_up import WINGS
from listbuilder.office.officers.services import open_voting
from listbuilder.party.members.files.columns import guess_matching, read_member_tables
from listbuilder.party.members.models import User
from listbuilder.party.members.services import current_register_id, import_unseen
from listbuilder.setup.candidates.forms import SIDE, make_portrait
from listbuilder.setup.candidates.services import add_candidates, change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import RULES
from listbuilder.setup.elections.services import change_rules, create_election
from listbuilder.setup.rolls.credentials import find_credential, issue_credential
from listbuilder.setup.rolls.models import RollEntry, Selection
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.voting.sealing import fresh_value
from listbuilder.vote.voting.services.casting import Submission, cast_ballot
from listbuilder.vote.voting.services.keys import download_key, make_key

ORDER = 80  # Late, because the home page lists the newest election first.

TITLE = "Town council list"
DESCRIPTION = "The made-up members of a made-up branch rank their candidates. Have a go yourself."
HAVE_VOTED = 24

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


@transaction.atomic
def seed(officer: User) -> None:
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
    roll = choose_roll(election=election, selection=Selection(), officer=officer)
    assert roll.job_id is not None
    drawing = Run.claim(roll.job_id, "demo")
    assert drawing is not None
    drawing.execute()
    make_key(election=election, officer=officer)
    download_key(election=election, officer=officer)
    open_voting(election=election, officer=officer)
    transaction.on_commit(partial(_cast_ballots, election))  # Each cast commits on its own.


def _import_members() -> None:
    given = ["Alex", "Bea", "Cem", "Dana", "Eli", "Flo"]
    family = ["Arden", "Bakker", "Costa", "Dufour", "Engel", "Frost"]
    lines = [
        f"{number},{first} {last},{first.lower()}.{last.lower()}@example.org"
        for number, (last, first) in enumerate(product(family, given), 1001)
    ]
    content = "\n".join(["Member number,Name,E-mail", *lines]).encode()
    import_unseen(
        file_name="made-up-members.csv",
        content=content,
        matching=guess_matching(read_member_tables(content)),
        register_id=None,
        lapse=False,
    ).execute()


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
        credential = find_credential(issue_credential(entry=entry))
        assert credential is not None
        submission = Submission(ranking[: chance.randint(3, 8)], fresh_value(), str(entry.pk), 0)
        cast_ballot(election_id=election.pk, credential=credential.digest, submission=submission)
