import pytest
from pytest_django.asserts import assertContains

from listbuilder.core.errors import Refusal
from listbuilder.party.accounts import services
from listbuilder.party.members.models import Party, User
from tests.fixtures.people import PASSWORD

pytestmark = pytest.mark.django_db

ACCOUNT = {"party_name": "Greens", "name": "Ada", "email": "Ada@Example.org", "password": PASSWORD}
FORM = {**ACCOUNT, "password_again": PASSWORD}


def test_the_link_makes_one_administrator_and_signs_them_in(client):
    link = services.first_administrator_link()
    assertContains(client.get(link), "Set up your party")
    assert services.first_administrator_link() == link

    assertContains(client.post(link, FORM, follow=True), "Sign out")

    again = client.post(link, {**FORM, "email": "eve@example.org"})
    assertContains(again, "has been used", status_code=410)
    assert list(User.objects.values_list("email", "is_administrator")) == [
        ("ada@example.org", True)
    ]
    assert Party.current().name == "Greens"
    assert services.first_administrator_link() is None


def test_the_loser_of_a_race_for_the_link_is_refused(administrator):
    with pytest.raises(Refusal):
        services.create_first_administrator(**ACCOUNT)


def test_a_wrong_link_makes_nobody(client):
    assert client.post("/set-up/wrong/", FORM).status_code == 404
    assert not User.objects.exists()


def test_a_weak_password_is_refused_and_the_rest_is_kept(client):
    response = client.post(services.first_administrator_link(), {**FORM, "password": "short"})
    assertContains(response, "too short")
    assertContains(response, 'value="Greens"')
    assert not User.objects.exists()


def test_a_mistyped_password_makes_nobody(client):
    response = client.post(services.first_administrator_link(), {**FORM, "password_again": "Oops"})
    assertContains(response, "The two passwords differ.")
    assert not User.objects.exists()
