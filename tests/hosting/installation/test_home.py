from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertContains, assertNotContains, assertNumQueries

from listbuilder.outcome.audit.services import record_finding
from listbuilder.outcome.results.certifying import sign
from listbuilder.setup.elections.models import Election, Role
from tests.fixtures.people import client_of, give_role


def test_people_see_only_their_own_elections(officer_client, outsider_client, client):
    assertContains(officer_client.get("/"), "Council list")
    assertNotContains(outsider_client.get("/"), "Council list")
    assertNotContains(client.get("/"), "Council list")


def test_more_elections_take_no_more_queries(officer, officer_client, ballot_set):
    with CaptureQueriesContext(connection) as for_one:
        assertContains(officer_client.get("/"), "100 ballots")
    for number in range(5):
        election = Election.objects.create(title=f"Region {number}", source=Election.Source.VOTE)
        election.roles.create(user=officer, kind=Role.Kind.AUDITOR)

    with assertNumQueries(len(for_one)):
        assertContains(officer_client.get("/"), "Region 4")


def test_a_card_tells_each_role_only_its_own(sealed_vote, voter):
    voter.vote([1])
    deadline = sealed_vote.local_time(sealed_vote.closes_at)
    for kind in Role.Kind:
        page = client_of(give_role(kind, sealed_vote, kind)).get("/")
        assertContains(page, deadline)
        assert ("1 of 6" in page.text) == (kind not in ("clerk", "help_desk")), kind


def test_a_card_says_what_waits_for_the_reader(draft, officer, second_officer, auditor):
    def waiting(user):
        (card,) = client_of(user).get("/").context["cards"]
        return [words for words, _address in card.waiting]

    assert waiting(auditor) == ["Check the count"]
    sign(version=draft, officer=officer, fingerprint=draft.fingerprint)
    assert (waiting(officer), waiting(second_officer)) == ([], ["Review and sign the list"])
    sign(version=draft, officer=second_officer, fingerprint=draft.fingerprint)
    record_finding(
        election=draft.election, version=draft, auditor=auditor, kind="finding", text="?"
    )
    assert waiting(officer) == ["Answer an auditor’s finding", "Review and publish the list"]
    assert waiting(auditor) == []
    assertNotContains(client_of(give_role("desk", draft.election, "help_desk")).get("/"), "200 ba")
