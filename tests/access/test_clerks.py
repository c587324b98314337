"""What a clerk can and cannot do. Their routes are in tests/access/routes."""

import pytest
from django.core.exceptions import PermissionDenied
from lxml import html

from listbuilder.core.errors import Refusal
from listbuilder.office.hall import services as desk
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.setup.elections.access import AUDITOR, CLERK
from listbuilder.setup.elections.services import invite, roles_on_offer
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import services
from tests.fixtures.paper import open_the_envelopes, typed_twice
from tests.fixtures.people import client_of, give_role
from tests.fixtures.votes import change
from tests.office.hall.conftest import Delegate
from tests.office.officers.helpers import url


@pytest.fixture
def election(ready_vote):
    return ready_vote


@pytest.fixture
def clerk(election):
    return give_role("clerk", election, CLERK)


def pages_within_reach(clerk, start):
    """The text of every page of the election to which links lead. None may turn the clerk away."""
    client, pages, waiting = client_of(clerk), {}, [start]
    while waiting:
        if (path := waiting.pop()) not in pages:
            response = client.get(path, follow=True)
            assert response.status_code == 200, path
            pages[path] = response.text
            waiting += html.fromstring(response.text).xpath("//a/@href[contains(., '/elections/')]")
    return "\n".join(pages.values())


def test_the_role_is_offered_only_where_there_is_work(election, officer, clerk):
    assert CLERK not in roles_on_offer(election)
    with pytest.raises(Refusal, match="Clerks can join only"):
        invite(election=election, officer=officer, email="new@example.org", kind=CLERK)
    assert "nothing to do" in client_of(clerk).get(election.get_absolute_url()).text
    assert CLERK in roles_on_offer(change(election, in_hall=True))
    assert CLERK in roles_on_offer(change(election, in_hall=False, paper_rule="paper"))
    assert CLERK not in roles_on_offer(change(election, state="frozen"))


def test_a_clerk_cannot_audit_their_own_work(election, officer, clerk):
    with pytest.raises(Refusal, match="cannot be both"):
        invite(election=election, officer=officer, email=clerk.email, kind=AUDITOR)


def test_a_clerk_checks_in_but_gives_no_vote_and_replaces_no_ballot(election, officer, clerk):
    open_voting(election=change(election, in_hall=True), officer=officer)
    entry = RollEntry.objects.of(election).earliest("pk")
    where = {"election": election, "entry_id": entry.pk}
    desk.check_in(**where, actor=clerk)
    Delegate(desk.replace_slip(**where, seen=1, reason="Lost", actor=clerk)).vote([1])
    with pytest.raises(Refusal, match="only an officer"):
        desk.replace_slip(**where, seen=2, reason="Lost", actor=clerk)
    with pytest.raises(PermissionDenied):
        desk.add_and_check_in(
            election=election, number="77", name="New", email="", reason="Late", officer=clerk
        )
    assert "Name or member number" in pages_within_reach(clerk, election.get_absolute_url())
    assert "only an officer" in pages_within_reach(clerk, f"{url('hall:desk', election)}?q=vo")


def test_a_clerk_types_but_neither_opens_nor_sees_nor_settles(election, officer, clerk):
    open_voting(election=change(election, paper_rule="paper"), officer=officer)
    services.check_off(entry=RollEntry.objects.of(election).earliest("pk"), actor=clerk)
    close_voting(election=election, officer=officer)
    assert "Check it off" in pages_within_reach(clerk, election.get_absolute_url())
    with pytest.raises(PermissionDenied):
        open_the_envelopes(election, clerk)
    open_the_envelopes(election, officer)
    number = typed_twice(election, [clerk, officer], ["A"], ["C D B"])
    seen = pages_within_reach(clerk, election.get_absolute_url())
    assert "An officer must still settle 1" in seen
    assert "C D B" not in seen
    assert "C D B" in client_of(officer).get(url("paper:batch", election, number)).text
    with pytest.raises(PermissionDenied):
        services.decide(
            election=election, officer=clerk, number=number, paper=1, ranking=None, reason="No"
        )
