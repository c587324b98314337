from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail
from listbuilder.office.officers import steps
from listbuilder.setup.rolls.credentials import find_credential, personal_link
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import mailing
from listbuilder.setup.rolls.services.fresh_links import DAILY_PER_ADDRESS
from tests.fixtures.votes import change, open_now, step_of
from tests.setup.rolls.conftest import code_in


def set_on(entry, **fields):
    RollEntry.objects.filter(pk=entry.pk).update(**fields)


def test_everybody_with_an_address_is_invited_once(election, entries, run_jobs, mailoutbox):
    set_on(entries[1], email=entries[0].email)
    set_on(entries[2], email="")

    mailing.send_invitations(election=election, actor=None)
    mailing.send_invitations(election=election, actor=None)
    run_jobs()

    assert [find_credential(code_in(mail.body)).entry for mail in mailoutbox] == entries[:2]
    assert personal_link(code_in(mailoutbox[0].body)) in mailoutbox[0].body
    assert election.local_time(election.closes_at) in mailoutbox[0].body


def test_a_mailing_that_breaks_off_goes_on_where_it_was(
    election, entries, monkeypatch, run_jobs, mailoutbox
):
    calls = iter([mailing.queue_mails])
    mailing.send_invitations(election=election, actor=None)
    with monkeypatch.context() as patch:
        patch.setattr(mailing, "CHUNK", 2)
        patch.setattr(mailing, "queue_mails", lambda mails: next(calls)(mails=mails))
        Run.claim(Job.objects.get().pk, "tests").execute()
    assert Mail.objects.count() == 2

    mailing.resume_mailings()
    run_jobs()

    assert [mail.to[0] for mail in mailoutbox] == [entry.email for entry in entries]


def test_reminders_go_once_to_those_who_have_not_voted(
    election, entries, codes, officer_client, run_jobs, mailoutbox
):
    url = reverse("rolls:remind", args=[election.pk])
    set_on(entries[0], voted_on_paper=True)
    officer_client.post(url, {"before": 0})
    Run.claim(Job.objects.get(state="queued").pk, "tests").execute()
    set_on(entries[1], has_voted=True)  # while their reminder waits
    run_jobs()

    assertContains(officer_client.post(url, {"before": 0}, follow=True), "sent already")
    run_jobs()
    assert [mail.to for mail in mailoutbox] == [[entries[2].email]]
    assert find_credential(codes[2]).entry == find_credential(code_in(mailoutbox[0].body)).entry


def test_no_link_is_sent_after_the_deadline(election, entries, run_jobs, mailoutbox):
    mailing.send_invitations(election=election, actor=None)
    change(election, closes_at=timezone.now())

    run_jobs()

    assert not mailoutbox
    assert Mail.objects.filter(state="dropped").count() == 3


def test_failures_are_listed_and_sent_again_alone_or_together(
    election, entries, smtp, officer_client, outsider, run_jobs
):
    smtp.refusals = {entry.email: "550 No such <user>" for entry in entries}
    mailing.send_invitations(election=election, actor=None)
    run_jobs()
    foreign = Mail.objects.create(
        kind="test", state="failed", election_id=outsider.roles.first().election_id
    )
    smtp.refusals = {}
    url = reverse("rolls:resend", args=[election.pk])

    page = officer_client.get(reverse("rolls:mail", args=[election.pk]))
    assertContains(page, "550 No such &lt;user&gt;", count=3)
    for wanted in (foreign.pk, Mail.objects.get(to=entries[1].email).pk):
        officer_client.post(url, {"mail": wanted})
    run_jobs()
    assert smtp.recipients == [entries[1].email]
    officer_client.post(url, {"mail": "all"})
    run_jobs()
    assert sorted(smtp.recipients) == [entry.email for entry in entries]
    assert Mail.objects.get(pk=foreign.pk).state == "failed"


def test_a_test_mail_ticks_its_step(election, officer_client, run_jobs, mailoutbox):
    officer_client.post(reverse("rolls:mail", args=[election.pk]), {"to": "me@example.org"})
    assert step_of(steps.test_mail, election).status != "done"

    run_jobs()

    assert mailoutbox[0].to == ["me@example.org"]
    assert step_of(steps.test_mail, election).status == "done"


def test_officers_are_told_when_no_mail_server_is_set(election, officer_client, settings):
    settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER

    assertContains(
        officer_client.get(reverse("rolls:mail", args=[election.pk])), "No mail server is set"
    )
    assert "No mail server is set" in step_of(steps.test_mail, election).hint


@pytest.fixture
def ask(client, run_jobs):
    def ask(email, *election_id):
        url = reverse(
            "rolls:fresh_link" if election_id else "rolls:fresh_link_any", args=election_id
        )
        response = client.post(url, {"email": email}, follow=True)
        run_jobs()
        return response.redirect_chain, response.content

    return ask


def test_a_fresh_link_gives_away_nobody_and_reaches_both_who_share(
    election, entries, codes, ask, mailoutbox
):
    set_on(entries[1], email=entries[0].email)

    assert ask("stranger@example.org", election.pk) == ask(" Voter1@example.org", election.pk)
    assert [find_credential(code_in(mail.body)).entry for mail in mailoutbox] == entries[:2]
    assert find_credential(codes[0])


def test_fresh_links_cannot_flood_a_mailbox(entries, codes, ask, mailoutbox):
    def ask_after(wait):
        Mail.objects.update(created_at=F("created_at") - wait)
        ask(entries[0].email)
        return len(mailoutbox)

    assert [ask_after(timedelta(minutes=m)) for m in (0, 9, 2, 11, 11, 24 * 60)] == [
        1,
        1,
        2,
        3,
        3,
        4,
    ]


def test_nor_one_that_many_members_share(setup_vote, ask, run_jobs, mailoutbox):
    open_now(setup_vote, voters=20)
    run_jobs()
    mailoutbox.clear()
    RollEntry.objects.update(email="branch@example.org")

    ask("branch@example.org")
    ask("branch@example.org")

    assert len(mailoutbox) == DAILY_PER_ADDRESS
