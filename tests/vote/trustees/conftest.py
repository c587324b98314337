import json

import pytest
from django.test import Client

from counting import proofs
from listbuilder.vote.trustees.status import path_of
from listbuilder.vote.verifiable.models import Keyholder


class Desk:
    """Fetches and sends as a trustee's page does, with no cookie."""

    def __init__(self, holder, trustee=None):
        self.user, self.path = holder.trustee, path_of(holder)
        self.trustee = trustee or proofs.Trustee(proofs.new_seed(), holder.number)
        self.client = Client(enforce_csrf_checks=True)

    @property
    def state(self):
        return self.client.get(self.path).json()

    def post(self, path, body):
        return self.client.post(self.path + path, body, content_type="text/plain")

    def fetch(self, election):
        return self.client.get(f"{self.path}{election.pk}/")

    def make(self, phase, election):
        record, _newline, archive = self.fetch(election).content.partition(b"\n")
        self.trustee.pin(each["fingerprint"] for each in self.state["lists"])
        if phase == "shuffle":
            return self.trustee.shuffle(archive, json.loads(record))
        return self.trustee.decrypt(archive, json.loads(record), self.state["ceremony"])

    def send(self, phase, election):
        return self.post(f"{election.pk}/", self.make(phase, election))


@pytest.fixture
def desks_of():
    def desks_of(played=None):
        return [Desk(h, played and played[h.trustee]) for h in Keyholder.objects.all()]

    return desks_of
