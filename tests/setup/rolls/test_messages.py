"""The officers' own words, the contact, notices and planned reminders."""

from datetime import timedelta
from unittest import mock
from zoneinfo import ZoneInfo

import pytest
from django.db import OperationalError
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import wake_sender
from listbuilder.hosting.backups.services import recover, resume_voting
from listbuilder.office.officers.services import close_voting, extend_voting
from listbuilder.party.accounts.services import request_password_link
from listbuilder.party.branding.services import change_brand
from listbuilder.setup.rolls.booklet_links import booklet_link
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services import messages
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.setup.rolls.services.mailing import send_reminders
from listbuilder.setup.rolls.tasks import send_planned_reminders
from tests.fixtures.people import client_of
from tests.fixtures.votes import change, first_officer
from tests.fixtures.voting import Voter

ODD = "100% <b>ours</b> %(title)s {{ x }}"
CONTACT = "<i>Kim</i>, vote@example.org"
HOUR = timedelta(hours=1)


@pytest.fixture
def chair(election):
    return first_officer(election)


def url(name, election):
    return reverse(name, args=[election.pk])


def test_own_words_are_previewed_then_sent_as_text(election, chair, run_jobs, mailoutbox):
    form = {"contact": CONTACT, "invitation_text": ODD, "reminder_text": "One\r\n\r\nTwo"}
    browser, page = client_of(chair), url("rolls:texts", election)
    assertContains(browser.post(page, form | {"preview": "1"}), "<p>100% &lt;b&gt;ours")
    election.refresh_from_db()
    assert election.invitation_text == ""
    browser.post(page, form)
    run_jobs()
    send_reminders(election=election, officer=chair, sent_before=0)
    run_jobs()
    invitation, reminder = mailoutbox[0], mailoutbox[-1]
    assert ODD in invitation.body
    assert f"Contact: {CONTACT}" in invitation.body
    html = invitation.alternatives[0][0]
    assert "&lt;b&gt;ours" in html
    assert "<b>" not in html
    assert "<i>" not in html
    assert "One\n\nTwo" in reminder.body
    assert ODD not in reminder.body


def test_the_contact_is_on_members_pages_even_in_an_outage(election, chair, client):
    change(election, contact=CONTACT)
    shown = '&lt;i&gt;Kim&lt;/i&gt;, <a href="mailto:vote@example.org">'
    pages = ["voting:ballot", "voting:tracker", "rolls:fresh_link"]
    for path in "/", "/vote/", "/fresh-link/", *(url(name, election) for name in pages):
        assertContains(client.get(path), shown)
    with mock.patch("listbuilder.vote.voting.session.credential_of", side_effect=OperationalError):
        assertContains(client.get(url("voting:ballot", election)), shown, status_code=503)
    assertNotContains(client_of(chair).get(url("rolls:roll", election)), "Kim")


def test_the_partys_contact_stands_in(election, chair, client, run_jobs, mailoutbox):
    change_brand(administrator=chair, name="Party", colour="112233", contact="0123 456")
    client_of(chair).post(reverse("branding:party"), {"name": "Renamed", "colour": "#112233"})
    request_password_link(email=chair.email)
    run_jobs()
    assert len(mailoutbox) == 4
    assert all("Contact: 0123 456" in mail.body for mail in mailoutbox)
    assertContains(client.get("/vote/"), "0123 456")


@pytest.mark.parametrize("queued_first", [False, True])
def test_a_notice_before_the_opening_survives_a_new_roll(
    setup_vote, import_members, run_jobs, mailoutbox, settings, queued_first
):
    act = {"election": setup_vote, "officer": first_officer(setup_vote)}
    import_members()
    choose_roll(**act, selection=Eligibility())
    run_jobs()
    backend = settings.EMAIL_BACKEND
    if queued_first:
        settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    else:
        choose_roll(**act, selection=Eligibility())
    form = {"subject": "Hustings\nBcc: x", "text": ODD, "with_booklet": "on", "once": "1"}
    for _click in range(2):
        client_of(act["officer"]).post(url("rolls:notice", setup_vote), form)
    run_jobs()
    if queued_first:
        import_members()
        settings.EMAIL_BACKEND = backend
        wake_sender()
        run_jobs()
    assert sorted(mail.to[0] for mail in mailoutbox) == [
        *["berg@example.org"] * 2,
        "cy@example.org",
    ]
    mail = next(mail for mail in mailoutbox if mail.to == ["cy@example.org"])
    assert mail.subject == "Hustings Bcc: x: Council list"
    assert ODD in mail.body
    assert booklet_link(RollEntry.objects.of(setup_vote).get(number="003")) in mail.body


@pytest.mark.parametrize("told", [0, 3])
def test_an_extension_tells_voters_too(election, chair, entries, codes, run_jobs, mailoutbox, told):
    Voter(entries[0]).vote([1])
    later = election.closes_at + timedelta(days=2)
    form = {"closes_date": later.date(), "closes_time": "12:00", "reason": "Internal"}
    tell = {"tell_the_roll": "on", "message": "The post was slow."} if told else {}
    client_of(chair).post(url("office:extend", election), form | tell)
    run_jobs()
    election.refresh_from_db()
    assert election.closes_at.date() == later.date()
    assert len(mailoutbox) == told
    for mail in mailoutbox:
        assert election.local_time(election.closes_at) in mail.body
        assert "The post was slow." in mail.body
        assert "Internal" not in mail.body


class TestPlannedReminders:
    @pytest.fixture(autouse=True)
    def _two(self, election, chair, codes, run_jobs):
        self.election, self.run_jobs, self.start = election, run_jobs, timezone.now()
        for hours in 2, 4, 4:
            messages.plan_reminder(election=election, officer=chair, at=self.start + hours * HOUR)

    def at(self, hours):
        return mock.patch("django.utils.timezone.now", return_value=self.start + hours * HOUR)

    def tick(self, hours):
        """How many mailings of reminders there are after the clock's turn at this hour."""
        with self.at(hours):
            send_planned_reminders()
        self.run_jobs()
        Mail.objects.filter(state="waiting").update(state="sent")
        return self.election.mailings.filter(kind="reminder").count()

    def states(self):
        return list(self.election.planned_reminders.values_list("state", flat=True))

    def test_each_goes_once_however_the_clock_jumps(self, entries, chair):
        Voter(entries[0]).vote([1])
        assert [self.tick(hours) for hours in (1, 2, 2, 1, 3, 5)] == [0, 1, 1, 1, 1, 2]
        later = self.election.closes_at + HOUR
        extend_voting(election=self.election, officer=chair, closes_at=later, reason="More")
        assert self.tick(6) == 2
        reminded = Mail.objects.filter(kind="reminder").values_list("entry_id", flat=True)
        assert sorted(reminded) == sorted([entries[1].pk, entries[2].pk] * 2)

    def test_after_downtime_only_the_last_goes(self):
        assert (self.tick(5), self.states()) == (1, ["overtaken", "sent"])

    def test_none_goes_for_a_closed_vote_or_once_it_reopens(self, chair):
        close_voting(election=self.election, officer=chair)
        assert self.tick(3) == 0
        later = self.start + 9 * HOUR
        extend_voting(election=self.election, officer=chair, closes_at=later, reason="More")
        assert (self.tick(3), self.tick(5), self.states()) == (0, 1, ["not_open", "sent"])

    def test_a_restore_repeats_none_and_a_pause_loses_none(self, chair):
        with self.at(3):
            recover(backup_at=self.start)
        assert (self.tick(5), self.states()) == (0, ["in_doubt", "waiting"])
        resume_voting(election=self.election, officer=chair, closes_at=None, tell_the_roll=False)
        assert (self.tick(5), self.tick(6)) == (1, 1)

    def test_the_page_plans_refuses_and_cancels(self, chair):
        browser, page = client_of(chair), url("rolls:reminders", self.election)

        def plan(days):
            day = self.start.astimezone(ZoneInfo("Europe/Berlin")).date() + timedelta(days=days)
            return browser.post(page, {"remind_date": day, "remind_time": "12:00"}, follow=True)

        assertContains(plan(30), "must come before voting closes")
        assertContains(plan(2), "A reminder is planned for")
        first = self.election.planned_reminders.first()
        browser.post(reverse("rolls:cancel_reminder", args=[self.election.pk, first.pk]))
        assert (self.tick(3), self.states()) == (0, ["waiting", "waiting"])
