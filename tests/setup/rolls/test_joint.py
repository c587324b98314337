"""A member of several lists of a selection gets each mail once, and one code for them all."""

import re
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.hall import services as hall
from listbuilder.office.officers.services import extend_voting
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import changes, help_desk, mailing, messages
from listbuilder.setup.rolls.services.bounces import import_bounces
from listbuilder.setup.rolls.services.drawing import freeze_roll
from listbuilder.setup.rolls.services.fresh_links import request_fresh_links
from listbuilder.vote.paper.services import make_letters
from listbuilder.vote.paper.status import owed_a_letter
from listbuilder.vote.voting.services.casting import find_voter
from tests.fixtures.people import client_of, give_role
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import close_now, open_now
from tests.fixtures.voting import Voter, form_of, tracker_on


@pytest.fixture
def sent(run_jobs, mailoutbox):
    """The mails to members since the last call."""

    def new(member=None):
        run_jobs()
        mails = [mail for mail in mailoutbox if not mail.to[0].startswith("national")]
        mailoutbox.clear()
        return [mail for mail in mails if member is None or mail.to == [f"{member}@example.org"]]

    return new


@pytest.fixture
def lists(selection):
    return [open_now(election) for election in selection.all_lists()]


def entry_of(election, number):
    return RollEntry.objects.with_struck(election).get(number=number)


def code_in(mail):
    return re.search(r"/v/(\w+)/", mail.body)[1]


def opens(code, lists):
    credential = find_credential(code)
    digest = credential.digest if credential else ""
    return [each.list_name for each in lists if find_voter(election_id=each.pk, credential=digest)]


def test_one_invitation_leads_through_all_ballots(lists, sent):
    national, north, south = lists
    everything = sent()
    mails = {mail.to[0]: mail for mail in everything}
    assert len(everything) == len(mails) == 7
    mail = mails["voter1@example.org"]
    assert mail.subject == "Your vote: Assembly"
    assert "• North" in mail.body
    assert opens(code_in(mail), lists) == ["National", "North"]
    assert opens(code_in(mails["voter7@example.org"]), lists) == ["National"]

    client = Client()

    def vote(election):
        url = reverse("voting:ballot", args=[election.pk])
        return client.post(
            f"{url}cast/", form_of(client.post(url, {"act": "review", "ranking": "1"}))
        )

    link = reverse("voting:link", args=[code_in(mail)])
    assert client.get(link).url == reverse("voting:ballot", args=[national.pk])
    receipt = vote(national)
    assert "Next ballot: <bdi>North" in receipt.text
    assert tracker_on(receipt)
    assert client.get(link).url == reverse("voting:ballot", args=[north.pk])
    assert vote(south).status_code == 403
    assert "Next ballot" not in vote(north).text
    assert client.get(link, follow=True).text.count("Ballot cast") == 2

    review = form_of(client.post(f"/vote/{national.pk}/", {"act": "review", "ranking": "2"}))
    client.post(reverse("voting:leave", args=[north.pk]))
    assert "Enter your code" in client.get(f"/vote/{national.pk}/ballots/", follow=True).text
    assert client.post(f"/vote/{national.pk}/cast/", review).url.endswith("?outdated")


def test_a_receipt_left_open_leads_to_no_other_members_ballot(lists):
    first = Voter(entry_of(lists[0], "1"))
    links = re.findall(r'href="(/vote/[\w-]+/(?:\?.*?)?)"', first.send(first.review([1])).text)
    assert len(links) == 4
    assert all("<strong>Voter 1" in first.client.get(link).text for link in links)
    Voter(entry_of(lists[0], "2"), first.client)
    assert all("Enter your code" in first.client.get(link).text for link in links)


def test_reminders_notices_and_fresh_links_come_once(selection, lists, sent):
    national, north, _south = lists
    officer = national_officer(selection)
    sent()
    for election, number in [(national, "1"), (national, "2"), (north, "2")]:
        Voter(entry_of(election, number)).vote([1])
    for before in (0, 1):
        for election in lists:
            mailing.send_reminders(election=election, officer=officer, sent_before=before)
        mails = sorted(sent(), key=lambda mail: mail.to)
        assert [mail.to[0][5] for mail in mails] == list("134567")
        assert "National – Ballot cast" in mails[0].body

    messages.send_notice(election=north, officer=officer, subject="Own", text="For the North.")
    for election in lists:
        messages.send_notice(election=election, officer=officer, subject="Hustings", text="Come.")
    subjects = [mail.subject for mail in sent()]
    assert (len(subjects), subjects.count("Hustings: Assembly")) == (10, 6)

    later = timezone.now() + timedelta(days=9)
    for election in lists:
        extend_voting(
            election=election, officer=officer, closes_at=later, reason="Post", tell_the_roll=True
        )
    assert len(sent()) == 7

    for election in (None, north):
        request_fresh_links(email="voter1@example.org", election=election)
    (mail,) = sent()
    assert opens(code_in(mail), lists) == ["National", "North"]
    (caller,) = help_desk.find_callers(north, "voter1")
    assert caller.invitation.state == caller.fresh_link.state == "sent"


def test_a_code_follows_later_openings_additions_and_strikes(selection, sent):
    lists = national, north, south = list(selection.all_lists())
    open_now(north)
    (mail,) = sent("voter1")
    assert "National – Voting has not opened yet" in mail.body
    open_now(national), open_now(south)
    subjects = [each.subject.partition(":")[0] for each in sent()]
    assert sorted(subjects) == ["A further ballot"] * 3 + ["Your vote"] * 4

    officer = national_officer(selection)
    changes.add_entry(
        election=south, number="1", name="", email="", reason="Moved", officer=officer
    )
    (notice,) = sent()
    assert "• South" in notice.body
    assert "/v/" not in notice.body
    assert opens(code_in(mail), lists) == ["National", "North", "South"]
    RollEntry.objects.filter(pk=entry_of(north, "1").pk).update(struck_at=timezone.now())
    assert opens(code_in(mail), lists) == ["National", "South"]

    changes.revoke_credentials(entry=entry_of(south, "1"), reason="Forwarded", officer=officer)
    (new,) = sent()
    assert (opens(code_in(mail), lists), opens(code_in(new), lists)) == ([], ["National", "South"])


def test_a_national_officer_corrects_an_address_everywhere(selection, lists, sent):
    (old,) = sent("voter1")
    changes.correct_address(
        entry=entry_of(lists[1], "1"),
        email="new@example.org",
        reason="Typo",
        officer=national_officer(selection),
    )
    (new,) = sent("new")
    assert (opens(code_in(old), lists), opens(code_in(new), lists)) == ([], ["National", "North"])
    assert Entry.objects.filter(event="roll_address_corrected").count() == 2


def test_a_deputy_gets_no_code_for_another_list(lists, sent):
    national, north, _south = lists
    deputy = give_role("deputy", north, "officer")
    (old,) = sent("voter1")
    changes.correct_address(
        entry=entry_of(north, "1"), email="deputy@example.org", reason="Typo", officer=deputy
    )
    changes.add_entry(
        election=north,
        number="4",
        name="Voter 4",
        email="d@example.org",
        reason="New",
        officer=deputy,
    )
    links = {mail.to[0]: opens(code_in(mail), lists) for mail in sent() if "/v/" in mail.body}
    assert links == {
        "deputy@example.org": ["North"],
        "d@example.org": ["North"],
        "voter1@example.org": ["National"],
    }
    assert opens(code_in(old), lists) == []
    assert Entry.objects.filter(log=national.pk, event="codes_ended_elsewhere").count() == 1


def test_only_a_national_officers_letter_is_for_all_lists(selection, lists):
    national, north, south = lists
    RollEntry.objects.filter(number="1").update(email="")
    entries = list(owed_a_letter(north))
    deputy = give_role("deputy", north, "officer")
    (own,) = make_letters(election=north, officer=deputy, entries=entries, layout="")
    assert (opens(own.code, lists), owed_a_letter(national).count()) == (["North"], 1)

    officer = client_of(national_officer(selection))
    page = officer.post(reverse("paper:letters", args=[national.pk]), {"print": 1, "layout": "x"})
    assert "<bdi>North</bdi>" in page.text
    (letter,) = page.context["letters"]
    assert opens(letter.code, lists) == ["National", "North"]
    assert not owed_a_letter(north).exists()
    logged = Entry.objects.filter(event="letters_made")
    assert [logged.filter(log=each.pk).count() for each in lists] == [1, 2, 0]

    changes.add_entry(
        election=south,
        number="1",
        name="Somebody Else",
        email="else@example.org",
        reason="Mistyped",
        officer=national_officer(selection),
    )
    RollEntry.objects.filter(number="1").update(email="")
    assert opens(letter.code, lists) == ["National", "North"]


def test_a_letter_names_no_list_that_has_closed(selection, lists):
    national, north, _south = lists
    close_now(national)
    entries, officer = [entry_of(north, "1")], national_officer(selection)
    (letter,) = make_letters(election=north, officer=officer, entries=entries, layout="")
    assert letter.lists == [north]


def test_a_closed_list_still_gives_a_fresh_link_for_the_others(lists, sent, client):
    sent()
    page = reverse("rolls:fresh_link", args=[close_now(lists[0]).pk])
    client.post(page, {"email": "voter1@example.org"})
    (mail,) = sent()
    assert "North" in opens(code_in(mail), lists)
    close_now(lists[1]), close_now(lists[2])
    assert "no link to send" in client.get(page).text


def test_whoever_lost_their_link_is_not_told_that_it_opens_a_further_list(selection, sent):
    national, north, _south = selection.all_lists()
    open_now(north)
    sent()
    close_now(north)
    officer = national_officer(selection)
    freeze_roll(election=national, actor=officer)
    changes.revoke_credentials(entry=entry_of(national, "1"), reason="Lost", officer=officer)
    open_now(national)
    (mail,) = sent("voter1")
    assert "National" in opens(code_in(mail), [national])


def test_a_list_that_opens_soon_after_another_is_announced_too(selection, sent):
    national, north, south = selection.all_lists()
    officer = national_officer(selection)
    freeze_roll(election=south, actor=officer)
    changes.add_entry(election=south, number="1", name="", email="", reason="Two", officer=officer)
    for election, subject in [(north, "Your vote"), (national, "A further"), (south, "A further")]:
        open_now(election)
        (mail,) = sent("voter1")
        assert mail.subject.startswith(subject)


def test_no_help_desk_sees_the_bounce_of_another_lists_reminder(selection, lists, sent):
    national, north, _south = lists
    officer = national_officer(selection)
    sent()
    mailing.send_reminders(election=national, officer=officer, sent_before=0)
    import_bounces(election=north, officer=officer, reasons={"voter1@example.org": "Full"})
    assert mailing.bounced_entries(north).count() == 1
    assert not help_desk.find_callers(north, "voter1")[0].bounced


def test_the_national_desk_gives_one_slip(selection):
    selection.lists.update(in_hall=True)
    lists = national, north, _south = list(selection.all_lists())
    clerk, local = give_national_role("desk", selection, "clerk"), give_role("own", north, "clerk")

    def at_desk(act, election, number, actor, **more):
        return act(election=election, entry_id=entry_of(election, number).pk, actor=actor, **more)

    first = at_desk(hall.check_in, national, "1", clerk)
    assert opens(first.code, lists) == ["National", "North"]
    with pytest.raises(Refusal, match="checked in already"):
        at_desk(hall.check_in, north, "1", local)
    second = at_desk(hall.replace_slip, north, "1", local, seen=1, reason="Lost")
    assert (opens(first.code, lists), opens(second.code, lists)) == ([], ["North"])
    third = at_desk(hall.replace_slip, national, "1", clerk, seen=1, reason="Lost")
    assert (opens(second.code, lists), opens(third.code, lists)) == ([], ["National", "North"])
    at_desk(hall.undo_check_in, north, "1", clerk, reason="Wrong person")
    assert opens(third.code, lists) == []
    assert not RollEntry.objects.exclude(checked_in_at=None).exists()

    assert opens(at_desk(hall.check_in, north, "2", local).code, lists) == ["North"]
    assert opens(at_desk(hall.check_in, national, "2", clerk).code, lists) == ["National"]
