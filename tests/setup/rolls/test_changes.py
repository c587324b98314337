import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.setup.rolls.credentials import find_credential, personal_link
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import send_invitations
from tests.fixtures.votes import close_now
from tests.setup.rolls.conftest import code_in


@pytest.fixture
def act(election, officer_client, run_jobs):
    def act(name, /, *entry, **data):
        url = reverse(f"rolls:{name}", args=[election.pk, *(each.pk for each in entry)])
        response = officer_client.post(url, {"reason": "Asked at the desk", **data})
        run_jobs()
        return response

    return act


def test_a_late_addition_is_invited_logged_and_added_once(election, codes, act, mailoutbox):
    details = {"number": "9", "name": "Eve Late", "email": "Eve@Example.org"}

    act("add", **details)

    assertContains(act("add", **details), "Eve Late (9) is on the roll already")
    assertContains(act("add", **details | {"number": "09"}), "on the roll already")
    (mail,) = mailoutbox
    entry = find_credential(code_in(mail.body)).entry
    assert (mail.to, entry.number, entry.added_late) == (["eve@example.org"], "9", True)
    assert Entry.objects.get(event="roll_entry_added").data == {"entry_id": entry.pk}
    assert check_log(election_id=election.pk)


def test_somebody_added_while_invitations_are_queued_gets_one(
    election, entries, act, mailoutbox, import_members
):
    import_members()
    send_invitations(election=election, actor=None)

    act("add", number="003")

    assert sorted(mail.to[0][:6] for mail in mailoutbox) == ["cy@exa", "voter1", "voter2", "voter3"]


def test_a_correction_tells_the_old_address_and_ends_its_links(entries, codes, act, mailoutbox):
    act("correct", entries[0], email="right@example.org")

    mails = {mail.to[0]: mail.body for mail in mailoutbox}
    assert find_credential(codes[0]) is None
    assert find_credential(code_in(mails["right@example.org"])).entry == entries[0]
    assert "has changed the e-mail address of Voter 1" in mails["voter1@example.org"]
    assert "right@" not in mails["voter1@example.org"]
    assert (
        Entry.objects.get(event="roll_address_corrected").detail.values["old"]
        == "voter1@example.org"
    )


def test_no_link_goes_to_an_address_that_was_corrected_meanwhile(
    election, entries, act, mailoutbox, settings, run_jobs
):
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, settings.NO_MAIL_SERVER
    send_invitations(election=election, actor=None)
    run_jobs()
    settings.EMAIL_BACKEND = working

    act("correct", entries[0], email="right@example.org")

    (to_old,) = [mail for mail in mailoutbox if mail.to == ["voter1@example.org"]]
    assert "/v/" not in to_old.body


def test_revoking_ends_every_code_and_session_of_one_member(
    client, entries, codes, act, mailoutbox
):
    act("invite", entries[0])
    second = code_in(mailoutbox.pop().body)
    assert find_credential(codes[0]).entry == find_credential(second).entry
    ballot = client.get(personal_link(second)).url
    assertContains(client.get(ballot), "Voter 1")

    act("revoke", entries[0])

    assert [find_credential(code) for code in (codes[0], second)] == [None, None]
    assert b"Voter 1" not in client.get(ballot).content
    assert find_credential(codes[1])
    assert find_credential(code_in(mailoutbox.pop().body)).entry == entries[0]
    assert Entry.objects.filter(event="credentials_revoked").count() == 1


def test_a_change_needs_a_reason_and_ends_with_the_vote(election, entries, codes, act):
    assertContains(act("revoke", entries[0], reason=""), "Give a reason")
    close_now(election)

    assertContains(act("add", number="9", name="Eve"), "cannot be done now")
    assertContains(act("correct", entries[0], email="a@example.org"), "cannot be done now")
    assert find_credential(codes[0]).entry.email == "voter1@example.org"
    assert RollEntry.objects.count() == 3
