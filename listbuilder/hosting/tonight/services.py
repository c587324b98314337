"""Tonight's vote is an ordinary vote in a hall, whose roll is a pile of anonymous slips."""

import secrets
from collections.abc import Sequence

from django.db import transaction
from django.db.models import Max
from django.utils import timezone, translation
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_variables

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.hosting.events import AnonymousSlipsMade, KeyLeftUncopied
from listbuilder.office.hall.models import Slip
from listbuilder.office.hall.services import NewSlip, issue_slips
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act, create_election
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.vote.voting.services.keys import make_key
from listbuilder.vote.voting.services.opening import order_opening

CHAIR_EMAIL = "chair@tonight.invalid"

PLAIN_HTTP = gettext_lazy(
    "This vote uses plain HTTP, which is not encrypted. Whoever runs this network, and others on "
    "it, can see each code and ranking and which phone sent it, and could change or replace that "
    "ballot. Whoever controls this laptop could too. If that matters here, vote on paper."
)


def secret_key() -> str:
    """The same after a restart, since it comes from the data folder's own secret."""
    return salted_hmac("tonight", "chair", algorithm="sha256").hexdigest()[:24]


def secret_link() -> str:
    return public_url("tonight:enter", secret_key())


def the_chair() -> User:
    """The one officer. The account has no password, so the secret link is the only way in."""
    return User.objects.get_or_create(
        email=CHAIR_EMAIL, defaults={"name": "The chair", "is_administrator": True, "password": "!"}
    )[0]


def running_vote() -> Election | None:
    return Election.objects.filter(state=Election.State.OPEN, in_hall=True).first()


@transaction.atomic
def begin(
    *, chair: User, title: str, names: Sequence[str], voters: int, language: str, time_zone: str
) -> tuple[Election, list[NewSlip]]:
    """Open the vote. Only one is open at a time, so a form that comes twice makes no second."""
    if running_vote():
        raise Refusal(_("A vote is open already. Close it before you begin another."))
    election = create_election(
        title=title,
        source=Election.Source.VOTE,
        creator=chair,
        language=language,
        time_zone=time_zone,
    )
    election.in_hall = election.one_officer_certifies = True
    election.save(update_fields=["in_hall", "one_officer_certifies"])
    add_candidates(election=election, officer=chair, names=names)
    _make_roll(election, voters)
    make_key(election=election, officer=chair).shares.update(collected=True)
    record(election.pk, KeyLeftUncopied(), actor=chair)
    open_voting(election=election, officer=chair)
    return election, make_slips(election=election, chair=chair, seen=0)


def _make_roll(election: Election, voters: int) -> None:
    roll = election.rolls.create(selection=Eligibility(anonymous=True).dump(), published=True)
    with translation.override(election.language):
        name = _("Anonymous voter")
    RollEntry.objects.bulk_create(
        RollEntry(
            roll=roll,
            election=election,
            number=str(number),
            name=name,
            search=str(number),
            checked_in_at=timezone.now(),
        )
        for number in range(1, voters + 1)
    )


def sheets_made(election: Election) -> int:
    return Slip.objects.filter(entry__election=election).aggregate(n=Max("number"))["n"] or 0


@transaction.atomic
@sensitive_variables()
def make_slips(*, election: Election, chair: User, seen: int) -> list[NewSlip]:
    """A sheet in place of any earlier one. `seen` is `sheets_made` as the page showed it."""
    begin_act(election, chair, Election.State.OPEN)
    entries = list(RollEntry.objects.of(election))
    if any(entry.has_voted for entry in entries):
        raise Refusal(_("A ballot has been cast, so no new slips can be made."))
    if sheets_made(election) != seen:
        raise Refusal(_("These slips have been made already, and cannot be shown again."))
    # Or a slip's place on the sheet would tell which entry of the roll its holder is.
    secrets.SystemRandom().shuffle(entries)
    record(election.pk, AnonymousSlipsMade(len(entries)), actor=chair)
    return issue_slips(entries, seen + 1)


@transaction.atomic
def close_and_count(*, election: Election, chair: User) -> None:
    """A worker opens the box and counts. Pressing the button twice does no more than once."""
    begin_act(election, chair)
    if election.state == Election.State.OPEN:
        close_voting(election=election, officer=chair)
    if election.state == Election.State.CLOSED:
        order_opening(election=election, officer=chair)
