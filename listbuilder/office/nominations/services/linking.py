"""Personal links, and the mail that brings them."""

import secrets
from collections.abc import Mapping
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import get_language

from listbuilder.core.activity.services import record
from listbuilder.core.digests import secret_digest
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import send_mail
from listbuilder.office.nominations import events
from listbuilder.office.nominations.models import Call, Nomination, Participant
from listbuilder.office.nominations.selectors import address_of, entry_of, open_call
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.fresh_links import DAILY_PER_ADDRESS, DAILY_PER_MEMBER, GAP

ASKED_MAIL = "nomination_link"
GIVEN_MAIL = "candidate_link"


def issue_link(*, participant: Participant, sent_to: str) -> str:
    """Make a new link. Only its hash is stored, so the caller must send it now."""
    token = secrets.token_hex(16)
    participant.links.create(digest=secret_digest(token), sent_to=sent_to)
    return public_url("nominations:link", token)


def participant_for(*, entry: RollEntry) -> Participant:
    participant, _created = Participant.objects.get_or_create(
        election=entry.election,
        number=entry.number,
        defaults={"name": entry.name, "email": entry.email},
    )
    email = participant.email if participant.email_from_officer else entry.email
    if (participant.name, participant.email) != (entry.name, email):
        participant.name, participant.email = entry.name, email
        participant.save(update_fields=["name", "email"])
    return participant


def same_member_in(election: Election, participant: Participant) -> Participant | None:
    """This member in any list of their selection where they take part, or can begin to.

    The address must be the same too, or whoever can change it in one list would gain the others.
    """
    own, address = participant.election, address_of(participant)
    if own == election:
        return participant
    joint = own.is_joint and election.is_joint and own.selection_id == election.selection_id
    if not (joint and participant.number):
        return None
    if known := election.participants.filter(number=participant.number).first():
        return known if address_of(known) == address else None
    entry = RollEntry.objects.of(election).filter(number=participant.number, email=address).first()
    return participant_for(entry=entry) if entry and open_call(election) else None


@transaction.atomic
def request_links(*, email: str, election: Election | None) -> None:
    """Mail each member and candidate at this address. Anybody can ask, so little is sent."""
    scope = Q(election=election) if election else Q()
    now = timezone.now()
    calls = Call.objects.filter(scope, opens_at__lte=now, closes_at__gt=now)
    entries = RollEntry.objects.select_related("election").filter(email=email, roll__published=True)
    members = [
        participant_for(entry=entry).pk
        for entry in entries.filter(election__in=calls.values("election"))
    ]
    # A candidate needs their page long after nominations have closed.
    known = Q(email=email)
    for entry in entries:
        known |= Q(election=entry.election_id, number=entry.number)
    involved = Q(candidate__isnull=False) | Q(pk__in=Nomination.objects.values("participant"))
    found = Participant.objects.filter(scope, Q(pk__in=members) | (known & involved))
    people = list(found.select_for_update(of=["self"]).select_related("election").order_by("pk"))
    today = Mail.objects.filter(kind=ASKED_MAIL, to=email, created_at__gt=now - timedelta(days=1))
    sent = list(today.values_list("arguments", "created_at")) if people else []
    due = []
    for person in _one_for_each_link(people, email):
        times = [time for given, time in sent if given["participant_id"] == str(person.pk)]
        rested = len(times) < DAILY_PER_MEMBER and all(time < now - GAP for time in times)
        if rested:
            due.append(person)
    for person in due[: max(DAILY_PER_ADDRESS - len(sent), 0)]:
        person.language = get_language() or ""  # for this mail alone: a stranger may be asking
        tell(person, ASKED_MAIL)


def _one_for_each_link(people: list[Participant], email: str) -> list[Participant]:
    """Those at this address. One link serves a member in all the lists of a selection."""
    chosen: dict[object, Participant] = {}
    for person in sorted(people, key=lambda person: person.election.position):
        if address_of(person) == email:
            joint = person.number and person.election.is_joint
            key = (person.election.selection_id, person.number) if joint else person.pk
            chosen.setdefault(key, person)
    return list(chosen.values())


@transaction.atomic
def give_links(
    *, election: Election, officer: User, addresses: Mapping[int, str], send: bool = True
) -> None:
    """Mail a link to each of these candidates, by id. Their earlier links stop working.

    Without `send`, the address is only noted.
    """
    begin_act(election, officer)
    for candidate in people_on_ballot(election).filter(pk__in=addresses):
        participant, _created = Participant.objects.get_or_create(
            election=election, candidate=candidate, defaults={"name": candidate.name}
        )
        participant.email, participant.email_from_officer = addresses[candidate.pk], True
        participant.link_unsent = not send
        participant.save(update_fields=["email", "email_from_officer", "link_unsent"])
        participant.links.all().delete()
        if send:
            tell(participant, GIVEN_MAIL)
        event = events.LinkGiven if send else events.AddressNoted
        record(election.pk, event(candidate.name, participant.email), actor=officer)


def tell(participant: Participant, kind: str) -> None:
    if address := address_of(participant):
        _send(participant, kind, address, participant.language or _language_on_roll(participant))


def tell_officers(participant: Participant, kind: str) -> None:
    officers = participant.election.roles.filter(kind=OFFICER)
    for address in officers.values_list("user__email", flat=True):
        _send(participant, kind, address)


def _language_on_roll(participant: Participant) -> str:
    entry = entry_of(participant)
    return (entry.language if entry else "") or participant.election.language


def _send(participant: Participant, kind: str, address: str, language: str = "") -> None:
    arguments = {"participant_id": participant.pk}
    send_mail(
        kind=kind,
        to=address,
        arguments=arguments,
        election_id=participant.election_id,
        language=language,
    )
