from django.urls import reverse

from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.urls import of_an_election
from tests.fixtures.people import client_of
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import first_officer, open_now


def test_every_route_with_every_role(
    election,
    entries,
    client,
    officer_client,
    auditor_client,
    trustee_client,
    administrator_client,
    outsider_client,
):
    for route in of_an_election:
        if route.name == "fresh_link":
            continue
        entry = [entries[0].pk] if route.pattern.converters else []
        url = reverse(f"rolls:{route.name}", args=[election.pk, *entry])

        def statuses(visitor, url=url):
            return {visitor.get(url).status_code, visitor.post(url).status_code}

        assert client.post(url).url.startswith(reverse("accounts:sign_in"))
        assert statuses(outsider_client) == statuses(administrator_client) == {404}
        assert statuses(trustee_client) == {403}
        assert statuses(auditor_client) == ({200, 405} if route.name == "roll" else {403})
        assert statuses(officer_client) & {200, 302}, url


def test_an_entry_of_another_election_is_not_found(election, entries, outsider, officer_client):
    foreign = make_roll(outsider.roles.first().election)[0]

    for name in ("entry", "correct", "revoke"):
        url = reverse(f"rolls:{name}", args=[election.pk, foreign.pk])
        assert officer_client.get(url).status_code == 404


def test_the_roll_is_searched_and_paged(setup_vote, django_assert_max_num_queries):
    election = open_now(setup_vote, voters=120)
    officer_client = client_of(first_officer(election))
    RollEntry.objects.filter(number__in=["7", "77"]).update(has_voted=True)

    def shown(**query):
        with django_assert_max_num_queries(25):
            response = officer_client.get(reverse("rolls:roll", args=[election.pk]), query)
        return [int(entry.number) for entry in response.context["page"]]

    assert shown(page=3) == list(range(101, 121))
    assert shown(q="VOTER77@") == [77]
    assert shown(show="voted") == [7, 77]
    assert shown(q="%") == []
