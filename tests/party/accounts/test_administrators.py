from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.party.members.models import User
from tests.fixtures.people import make_user

PAGE = "/administrators/"
BO = {"name": "Bo", "email": "Bo@example.org"}


def test_a_new_administrator_is_invited_by_mail(administrator_client, run_jobs, mailoutbox):
    assertNotContains(administrator_client.post(PAGE, BO, follow=True), "/password/")
    assertContains(administrator_client.post(PAGE, BO), "an administrator already")
    run_jobs()

    assert [mail.to for mail in mailoutbox] == [["bo@example.org"]]
    assert User.objects.get(name="Bo").is_administrator


def test_without_mail_only_a_new_account_s_link_is_shown(administrator_client, trustee, settings):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    trustee.set_unusable_password()
    trustee.save()

    assertContains(administrator_client.post(PAGE, BO), "/password/")
    response = administrator_client.post(PAGE, {"name": "T", "email": trustee.email}, follow=True)
    assertContains(response, "is now an administrator")
    assertNotContains(response, "/password/")


def test_one_administrator_always_stays(administrator, administrator_client):
    other = make_user("other", is_administrator=True)

    assert administrator_client.post(f"{PAGE}{other.pk}/remove/").status_code == 302
    response = administrator_client.post(f"{PAGE}{administrator.pk}/remove/")

    assertContains(response, "cannot remove yourself", status_code=409)
    assert User.objects.get(is_administrator=True) == administrator


def test_only_administrators_appoint_and_remove(administrator, officer_client, client):
    for path in [PAGE, f"{PAGE}{administrator.pk}/remove/"]:
        assert officer_client.post(path, BO).status_code == 403
        assert client.post(path, BO).url.startswith("/sign-in/")


def test_the_party_s_log_has_a_page(administrator_client):
    administrator_client.post(PAGE, BO)

    page = administrator_client.get("/party/log/")
    assertContains(page, "Made bo@example.org an administrator.")
    assertContains(page, "The chain is intact")
    download = administrator_client.get("/party/log/download/").text
    assert "administrator_appointed" in download
    assert "bo@" not in download
