import re
from datetime import timedelta
from io import BytesIO

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from listbuilder.office.nominations.models import Call
from listbuilder.office.nominations.selectors import nomination_of
from listbuilder.office.nominations.services.linking import issue_link, participant_for
from listbuilder.office.nominations.services.nominating import set_call
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import make_ready


class Person:
    """Somebody who has followed their personal link."""

    def __init__(self, participant, link=None):
        self.participant, self.client = participant, Client()
        link = link or issue_link(participant=participant, sent_to=participant.email)
        assert self.client.get(path_of(link)).status_code == 302

    def url(self, name, *args):
        return reverse(f"nominations:{name}", args=[self.participant.election_id, *args])

    def read(self, name="mine", *args):
        return self.client.get(self.url(name, *args), follow=True).text

    def post(self, page, *args, **data):
        data = {"as": self.participant.pk, **data}
        return self.client.post(self.url(page, *args), data, follow=True).text

    def stand(self, name="Vera Vo", statement="For the trees.", **more):
        return self.post("stand", name=name, statement=statement, **more)

    def second(self, other):
        return self.post("second", other.nomination.pk)

    @property
    def nomination(self):
        return nomination_of(self.participant)


def path_of(text):
    return re.search(r"/stand/link/\w+/", text)[0]


def mails_to(address):
    return [message for message in mail.outbox if message.to == [address]]


def picture():
    file, exif = BytesIO(), Image.Exif()
    exif[0x013B] = "Secret Photographer"
    Image.new("RGB", (60, 80), "teal").save(file, "JPEG", exif=exif)
    return SimpleUploadedFile("me.jpg", file.getvalue(), "image/jpeg")


def close_nominations():
    Call.objects.update(closes_at=timezone.now())


@pytest.fixture
def vote(setup_vote):
    """Five typed-in candidates, and four members."""
    return make_ready(setup_vote, voters=4)


@pytest.fixture
def call(election, officer):
    closes_at = timezone.now() + timedelta(days=1)
    return set_call(
        election=election, officer=officer, opens_at=None, closes_at=closes_at, seconders=2
    )


@pytest.fixture
def members(election, call):
    entries = RollEntry.objects.of(election).order_by("pk")
    return [Person(participant_for(entry=entry)) for entry in entries]


@pytest.fixture
def nominee(members):
    """Has stood with a photo, and has both seconders."""
    members[0].stand(photo=picture())
    for seconder in members[1:3]:
        seconder.second(members[0])
    return members[0]


@pytest.fixture
def decide(election, officer_client):
    def decide(person, **data):
        nomination = person.nomination
        url = reverse("nominations:review", args=[election.pk, nomination.pk])
        return officer_client.post(url, {"revision": nomination.revision, **data}, follow=True).text

    return decide
