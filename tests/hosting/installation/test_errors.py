from io import StringIO

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection
from django.test import Client
from pytest_django.asserts import assertContains

pytestmark = pytest.mark.django_db


def test_an_unknown_page_is_plain_and_under_the_strict_policy(client):
    response = client.get("/no/such/page/")
    assertContains(response, "Page not found", status_code=404)
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "unsafe" not in response["Content-Security-Policy"]


def test_a_stale_form_is_explained():
    response = Client(enforce_csrf_checks=True).post("/sign-in/")
    assertContains(response, "This form was not accepted", status_code=403)


def test_a_wrong_host_points_to_the_setting(client):
    assertContains(client.get("/", HTTP_HOST="other.example.org"), "PUBLIC_URL", status_code=400)


def test_an_oversized_request_is_refused_unread(client, settings):
    response = client.post("/sign-in/", CONTENT_LENGTH=settings.MAX_REQUEST_BYTES + 1)
    assertContains(response, "The limit is 128 MB", status_code=413)


def test_pages_still_answer_without_the_database(officer_client):
    def down(*arguments):
        raise OperationalError("the secret cause")

    officer_client.raise_request_exception = False
    with connection.execute_wrapper(down):
        home, health = officer_client.get("/"), officer_client.get("/health/")

    assertContains(home, "Something went wrong", status_code=500)
    assert b"secret cause" not in home.content
    assert (health.status_code, health.json()) == (503, {"database": "down"})


def test_the_migrations_match_the_models():
    call_command("makemigrations", check=True, dry_run=True, stdout=StringIO())


@pytest.mark.parametrize("broken", ["the key folder", "the vote's folder"])
def test_health_fails_when_the_ballot_cannot_be_shown(
    client, settings, tmp_path, sealed_vote, broken
):
    settings.KEY_DIR = tmp_path / "other-keys"
    file = settings.KEY_DIR / ("" if broken == "the key folder" else str(sealed_vote.pk))
    file.parent.mkdir(exist_ok=True)
    file.touch()

    health = client.get("/health/")

    assert (health.status_code, health.json()["key_folder"]) == (503, "unusable")
    file.unlink()
    assert client.get("/health/").status_code == 200
