import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image
from pytest_django.asserts import assertContains, assertRedirects

from listbuilder.setup.candidates.forms import pasted_names
from listbuilder.setup.candidates.models import Photo
from tests.fixtures.votes import NAMES, open_now
from tests.office.officers.helpers import url
from tests.setup.candidates.test_photos import saved


def ballot(election):
    return list(election.candidates.values_list("number", "name"))


@pytest.mark.parametrize(
    "text",
    [
        "Zoë Ash\nLi Wei",
        "\ufeff Zoe\u0308\xa0Ash \r\n\r\n\u200bLi  Wei\r\n",
        "1. Zoë Ash\n2) Li Wei",
        "• Zoë Ash,\n- Li Wei;",
        "1\tZoë\tAsh\n2\tLi\tWei\t",
    ],
)
def test_a_pasted_list_gives_the_plain_names(text):
    assert pasted_names(text) == ["Zoë Ash", "Li Wei"]


@pytest.mark.parametrize("name", ["J. R. Hartley", "Okafor, Ada", "50 Plus", "می\u200cنا"])
def test_a_name_stays_as_written(name):
    assert pasted_names(name) == [name]


def test_names_are_numbered_on(officer_client, election):
    officer_client.post(url("candidates:list", election), {"names": "Fay\nGil"})
    assert ballot(election) == list(enumerate([*NAMES, "Fay", "Gil"], 1))


@pytest.mark.parametrize(
    ("names", "problem"),
    [
        ("Fay\nada  OKAFOR", "“ada OKAFOR” would stand on the ballot twice"),
        ("Fay\nFay", "“Fay” would stand on the ballot twice"),
        ("Fay\n" + "x" * 121, "too long for a name"),
        ("Fay\n" + "\n".join(f"Name {n}" for n in range(495)), "at most 500 candidates"),
        ("\u200b", "Enter at least one name."),
    ],
    ids=["known", "repeated", "long", "many", "none"],
)
def test_a_faulty_list_adds_nobody_and_is_kept(officer_client, election, names, problem):
    response = officer_client.post(url("candidates:list", election), {"names": names})
    assertContains(response, problem)
    assertContains(response, names)
    assert election.candidates.count() == len(NAMES)


def test_a_photo_is_replaced_served_as_a_picture_and_removed(officer_client, election):
    first, second = election.candidates.all()[:2]
    page = url("candidates:edit", election, first.pk)
    for colour in ("red", "blue"):
        photo = SimpleUploadedFile("me.html", saved(Image.new("RGB", (9, 9), colour), "PNG"))
        data = {"name": "Ada", "statement": "a\r\n" * 1500, "photo": photo, "and_next": ""}
        assertRedirects(
            officer_client.post(page, data), url("candidates:edit", election, second.pk)
        )

    first.refresh_from_db()
    assert (first.name, len(first.statement), Photo.objects.count()) == ("Ada", 2999, 1)
    served = Client().get(first.photo_url)
    assert (served["Content-Type"], served["X-Content-Type-Options"]) == ("image/jpeg", "nosniff")
    assert "sandbox" in served["Content-Security-Policy"]

    officer_client.post(page, {"name": "Ada", "remove_photo": "on"})
    assert not Photo.objects.exists()


def test_a_bad_photo_keeps_the_statement_in_the_form(officer_client, election):
    page = url("candidates:edit", election, election.candidates.first().pk)
    data = {"name": "Ada", "statement": "New words", "photo": SimpleUploadedFile("a.jpg", b"no")}
    response = officer_client.post(page, data)
    assertContains(response, "This file is damaged")
    assertContains(response, "New words")


def test_removing_closes_the_gap(officer_client, election):
    officer_client.post(url("candidates:remove", election, election.candidates.get(number=2).pk))
    assert ballot(election) == list(enumerate([NAMES[0], *NAMES[2:]], 1))


def test_the_ballot_is_fixed_once_voting_has_opened(officer_client, election):
    candidate = open_now(election).candidates.first()
    officer_client.post(url("candidates:list", election), {"names": "Fay"})
    officer_client.post(url("candidates:edit", election, candidate.pk), {"name": "Fay"})
    officer_client.post(url("candidates:remove", election, candidate.pk))
    assert ballot(election) == list(enumerate(NAMES, 1))
