from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertContains, assertNotContains, assertNumQueries

from listbuilder.setup.elections.models import Election, Role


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
