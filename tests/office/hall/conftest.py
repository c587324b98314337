from unittest import mock

import pytest
from django.test import Client

from listbuilder.office.hall.services import check_in
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services.opening import order_opening
from tests.fixtures.votes import change, make_ready
from tests.fixtures.voting import Voter
from tests.office.officers.helpers import url


class Delegate(Voter):
    """Somebody who has scanned a slip."""

    def __init__(self, slip):
        self.entry, self.client = slip.entry, Client()
        self.ballot_url = url("voting:ballot", slip.entry.election)
        self.client.get(slip.link)

    def sees_a_ballot(self):
        return "Rank the candidates" in self.client.get(self.ballot_url).text


@pytest.fixture
def election(setup_vote):
    """In a hall and ready to open, with twelve on a roll that is not yet frozen."""
    return change(make_ready(setup_vote, 12), in_hall=True)


@pytest.fixture
def entries(election):
    return list(RollEntry.objects.of(election).order_by("pk"))


@pytest.fixture
def arrive(election, officer):
    return lambda entry: check_in(election=election, entry_id=entry.pk, actor=officer)


@pytest.fixture
def version(election, officer, entries, arrive, run_jobs):
    """An advisory draft in the order of the numbers. Four checked in, and three of them voted."""
    open_voting(election=change(election, advisory=True), officer=officer)
    for slip in [arrive(entry) for entry in entries[:4]][:3]:
        Delegate(slip).vote([1, 2, 3, 4, 5])
    close_voting(election=election, officer=officer)
    order_opening(election=election, officer=officer)
    # SQLite cannot truncate its log inside the transaction that a test runs in.
    with mock.patch("listbuilder.vote.voting.services.opening.wipe"):
        run_jobs()
    election.refresh_from_db()
    return election.versions.get()
