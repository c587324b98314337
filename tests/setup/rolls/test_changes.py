import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.core.mail.models import Mail
from listbuilder.hosting.backups.services import resume_voting
from listbuilder.office.officers.services import extend_voting
from listbuilder.setup.rolls.credentials import find_credential, personal_link
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import send_invitations
from tests.fixtures.members import MEMBERS
from tests.fixtures.votes import change, close_now
from tests.forms import form_of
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
    import_members(MEMBERS.replace("003", "030"))
    send_invitations(election=election, actor=None)

    act("add", number="030")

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


def confirmation(response):
    return {"confirmed": re.search(r'name="confirmed" value="(\w+)"', response.text)[1]}


@pytest.mark.parametrize(
    "twin",
    [
        {"number": "0001", "name": "Voter 1"},
        {"number": "0-1", "name": "Newly Wed"},
        {"number": "77", "name": "voter  1", "email": "Voter1@example.org"},
    ],
)
def test_somebody_who_may_be_on_the_roll_is_shown_first(entries, act, twin):
    question = act("add", **twin)

    assertContains(question, "on the roll already, as Voter 1 (1, voter1@example.org)")
    assertContains(question, f"{twin['name']} ({twin['number']}")
    assertContains(act("add", number="02", name="Other", **confirmation(question)), "as Voter 2")
    assert RollEntry.objects.count() == 3
    act("add", **twin, **confirmation(question))
    assert RollEntry.objects.count() == 4
    assert Entry.objects.filter(event="roll_doubt_overruled").count() == 1


@pytest.fixture
def late_members(import_members):
    import_members(MEMBERS + "070,Eve Late,eve@example.org\n080,Fay Gone,fay@example.org\n")
    import_members(MEMBERS + "070,Eve Late,eve@example.org\n", lapse=True)


@pytest.mark.parametrize(
    ("typed", "warning"),
    [
        ({"number": "080"}, "Fay Gone (080, fay@example.org) is a lapsed member"),
        ({"number": "70"}, "belongs to Eve Late (070, eve@example.org)"),
        ({"number": "070", "name": "Gus Other"}, "belongs to Eve Late (070, eve@example.org)"),
    ],
)
def test_a_lapsed_or_unexpected_member_is_shown_first(codes, late_members, act, typed, warning):
    question = act("add", **typed)

    assertContains(question, warning)
    assert not RollEntry.objects.filter(added_late=True).exists()
    act("add", **typed, **confirmation(question))
    assert RollEntry.objects.get(added_late=True).email in warning


@pytest.mark.parametrize("number", ["070", "70"])
def test_typing_the_name_keeps_the_imported_address(codes, late_members, act, mailoutbox, number):
    act("add", number=number, name="Eve Late")

    assert [mail.to for mail in mailoutbox] == [["eve@example.org"]]


def test_an_empty_correction_asks_and_says_what_it_did(entries, codes, act, officer_client):
    question = act("correct", entries[0], email="")

    assert find_credential(codes[0]).entry.email == "voter1@example.org"
    done = act("correct", entries[0], email="", **confirmation(question))
    assertContains(officer_client.get(done.url), "The address is removed")


def test_a_correction_that_makes_two_entries_alike_asks(entries, codes, act):
    act("add", number="9", name="Voter 1", email="other@example.org")

    question = act("correct", RollEntry.objects.get(number="9"), email="voter1@example.org")

    assertContains(question, "as Voter 1 (1, voter1@example.org)")


@pytest.mark.parametrize("refusal", ["550 No such user", "450 Try later"])
def test_a_corrected_address_is_no_longer_failed_and_gets_one_link(
    election, entries, smtp, act, officer_client, run_jobs, refusal
):
    pages = [reverse(name, args=[election.pk]) for name in ("office:overview", "rolls:mail")]
    smtp.refusals = {"voter1@example.org": refusal}
    run_jobs()
    assertContains(officer_client.get(pages[0]), "1 invitation did not get through")

    act("correct", entries[0], email="right@example.org")
    Mail.objects.update(due_at=timezone.now())
    act("resend", mail="all")

    assert smtp.recipients.count("right@example.org") == 1
    assert all("did not get through" not in officer_client.get(page).text for page in pages)


def test_a_correction_before_the_invitations_are_queued_doubles_none(entries, act, mailoutbox):
    act("correct", entries[0], email="right@example.org")

    assert [mail.to for mail in mailoutbox].count(["right@example.org"]) == 1


@pytest.mark.parametrize("halt", ["pause", "deadline"])
def test_links_owed_while_voting_stood_still_are_sent_when_it_goes_on(
    election, officer, entries, codes, act, run_jobs, mailoutbox, halt
):
    change(election, **{"state": "paused"} if halt == "pause" else {"closes_at": timezone.now()})
    act("add", number="9", name="Eve", email="eve@example.org")
    act("revoke", entries[0])
    assert not mailoutbox

    going_on = {
        "election": election,
        "officer": officer,
        "closes_at": timezone.now() + timedelta(9),
    }
    if halt == "pause":
        resume_voting(**going_on, tell_the_roll=False)
    else:
        extend_voting(**going_on, reason="More time")
    run_jobs()

    assert [find_credential(code_in(mail.body)).entry.number for mail in mailoutbox] == ["1", "9"]


def test_a_revocation_sent_twice_leaves_the_new_link_working(
    election, entries, codes, officer_client, act, mailoutbox
):
    form = form_of(officer_client, reverse("rolls:revoke", args=[election.pk, entries[0].pk]))

    for _ in range(2):
        act("revoke", entries[0], once=form["once"])

    (mail,) = mailoutbox
    assert find_credential(code_in(mail.body))


def test_a_german_mails_link_opens_a_german_ballot(election, client, run_jobs, mailoutbox):
    change(election, language="de")
    run_jobs()
    link = re.search(r"http\S+/v/\S+", mailoutbox[0].body)[0]

    ballot = client.get(link, follow=True, headers={"Accept-Language": "en"})

    assertContains(ballot, '<html lang="de"')
    assert find_credential(link)


def test_a_stale_page_undoes_no_correction(election, entries, officer_client, act):
    form = form_of(officer_client, reverse("rolls:correct", args=[election.pk, entries[0].pk]))
    act("correct", entries[0], email="right@example.org")

    stale = act("correct", entries[0], email="other@example.org", reviewed=form["reviewed"])

    assertContains(stale, "changed after you opened")
    assert RollEntry.objects.get(number="1").email == "right@example.org"
