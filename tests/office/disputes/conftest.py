import pytest
from django.urls import reverse

from listbuilder.office.disputes.services import confirm, propose
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.people import give_role
from tests.fixtures.votes import first_officer, open_now
from tests.fixtures.voting import Voter


class Vote:
    """Six members, two officers and an auditor. Call `open` once the rules are as wanted."""

    def __init__(self, election):
        self.election, self.first = election, first_officer(election)
        self.second = give_role("second", election, "officer")
        self.auditor = give_role("checker", election, "auditor")

    def open(self, voting=0):
        open_now(self.election, voters=6)
        self.entries = list(RollEntry.objects.of(self.election).order_by("pk"))
        self.voters = [Voter(entry) for entry in self.entries[:voting]]
        for number, voter in enumerate(self.voters, 1):
            voter.vote([number])
        return self

    def url(self, name, *more):
        return reverse(name, args=[self.election.pk, *more])

    def propose(self, act, entry=None, officer=None):
        officer, reason = officer or self.first, "Dues unpaid."
        return propose(election=self.election, officer=officer, act=act, entry=entry, reason=reason)

    def confirm(self, proposal, officer=None):
        confirm(election=self.election, officer=officer or self.second, proposal_id=proposal.pk)
        self.election.refresh_from_db()

    def decide(self, act, entry=None):
        self.confirm(self.propose(act, entry))


@pytest.fixture
def vote(setup_vote):
    return Vote(setup_vote)


def mails_to(outbox, address, subject):
    return [mail for mail in outbox if mail.to == [address] and subject in mail.subject]
