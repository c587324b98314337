from django.utils.timezone import now

from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.office.nominations.services.linking import issue_link, participant_for
from listbuilder.party.branding.models import Brand
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    EVERYBODY,
    NOBODY,
    OFFICER,
    Route,
    button,
    form,
    page,
)

ANY_ID = "00000000-0000-0000-0000-000000000000"


def nomination(world):
    Call.objects.create(election=world.election, opens_at=now(), closes_at=now())
    return Nomination.objects.create(participant=participant_for(entry=world.entry), name="Vo").pk


def token(world):
    link = issue_link(participant=participant_for(entry=world.entry), sent_to=world.entry.email)
    return link.split("/")[-2]


def logo(world):
    return Brand.objects.create(party_id=1, logo=b"pixels", logo_sha256="ab").logo_sha256


ROUTES = {
    "nominations:list": page(OFFICER | AUDITOR, "setup"),
    "nominations:dates": form(OFFICER, "setup"),
    "nominations:end": form(OFFICER, "setup"),
    "nominations:mail": button(OFFICER, "setup"),
    "nominations:links": form(OFFICER, "setup"),
    "nominations:review": Route(OFFICER | AUDITOR, OFFICER, "setup", {"nomination_id": nomination}),
    "nominations:link": [page(NOBODY, token="guessed"), page(EVERYBODY, token=token)],
    "nominations:ask": form(EVERYBODY),
    "nominations:ask_in": form(EVERYBODY),
    "nominations:leave": button(EVERYBODY),
    # No account and no role opens these. Without a personal link they offer to send one.
    "nominations:mine": page(EVERYBODY),
    "nominations:statement": form(EVERYBODY),
    "nominations:stand": form(EVERYBODY),
    "nominations:second": form(EVERYBODY, nomination_id=ANY_ID),
    "nominations:withdraw": form(EVERYBODY),
    "nominations:accept": button(EVERYBODY),
    "nominations:lower": form(EVERYBODY),
    "branding:party": form(ADMINISTRATOR),
    "branding:style": page(EVERYBODY, colour="d5001c"),
    "branding:logo": page(EVERYBODY, version=logo),
}
