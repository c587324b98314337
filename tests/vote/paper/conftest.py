import pytest
from django.urls import reverse

from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.services import check_off
from tests.fixtures.paper import open_the_envelopes
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change, first_officer, make_ready


@pytest.fixture
def rule():
    return "paper"


@pytest.fixture
def election(setup_vote, rule):
    """Open, with eight members. The lines A to E of its paper are the candidates 1 to 5."""
    change(setup_vote, paper_rule=rule, name_order="alphabet")
    open_voting(election=make_ready(setup_vote, 8), officer=first_officer(setup_vote))
    return setup_vote


@pytest.fixture
def entries(election):
    return list(RollEntry.objects.of(election).order_by("pk"))


@pytest.fixture
def colleague(election):
    return give_role("colleague", election, "officer")


@pytest.fixture
def colleague_client(colleague):
    return client_of(colleague)


@pytest.fixture
def url(election):
    return lambda name, *args: reverse(f"paper:{name}", args=[election.pk, *args])


@pytest.fixture
def opened(election, entries, officer):
    """Voting has closed, and four postal envelopes have been opened."""
    for entry in entries[:4]:
        check_off(entry=entry, actor=officer)
    close_voting(election=election, officer=officer)
    open_the_envelopes(election, officer)
