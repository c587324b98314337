import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue, sweep
from listbuilder.core.mail import sending
from listbuilder.core.mail.models import Mail, Server
from listbuilder.core.mail.services import SENDER, send_mail, try_server_now
from listbuilder.core.mail.tasks import send_what_is_due
from listbuilder.hosting import doctor
from listbuilder.hosting.demo import mailbox
from listbuilder.party.members.models import Party
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.setup.rolls.models import Credential, RollEntry
from listbuilder.setup.rolls.services.mailing import send_test_mail
from tests.fixtures.people import client_of
from tests.fixtures.rolls import make_roll
from tests.fixtures.services import wait_for
from tests.fixtures.smtp import text_of
from tests.fixtures.votes import change, first_officer, open_now
from tests.setup.rolls.conftest import code_in

VOTERS = [f"voter{n}@example.org" for n in (1, 2, 3)]


@pytest.fixture
def election(open_vote):
    return open_vote


@pytest.fixture
def later(election, run_jobs):
    """Lets every wait pass, and the clock tick."""

    def later():
        Mail.objects.update(due_at=timezone.now())
        Server.objects.update(next_at=timezone.now())
        send_what_is_due()
        run_jobs()

    return later


def states():
    return list(Mail.objects.order_by("pk").values_list("state", "attempts"))


def test_users_text_stays_text(election, smtp, run_jobs):
    change(election, title="<b>Süd</b> & 100%\r\nBcc: spy@example.org =?utf-8?q?=0Ax?=")
    Party.objects.update(name='Grüne, "Left" <party@example.org>')
    RollEntry.objects.update(name="<a href='x'>{{ 1 }}")

    run_jobs()

    message = smtp.messages[0]
    assert smtp.recipients == VOTERS
    assert (
        message["Subject"].lstrip()  # A long header is folded after its colon.
        == "Your vote: <b>Süd</b> & 100% Bcc: spy@example.org = ?utf-8?q?=0Ax?="
    )
    (sender,) = message["From"].addresses
    assert (sender.display_name, sender.username) == (Party.current().name, "listbuilder")
    assert "Dear <a href='x'>{{ 1 }}," in text_of(message)
    assert re.findall("<(a|b)[ >]", text_of(message, "html")) == ["a"]
    assert code_in(text_of(message, "html")) == code_in(text_of(message))


def test_a_refusal_is_final_and_a_deferral_is_tried_again(election, smtp, run_jobs, later):
    smtp.refusals = {VOTERS[0]: "550 No such user", VOTERS[1]: "450 Greylisted"}

    run_jobs()
    assert states() == [("failed", 1), ("waiting", 1), ("sent", 1)]
    smtp.refusals = {}
    later()

    assert states() == [("failed", 1), ("sent", 2), ("sent", 1)]
    assert "twice" not in text_of(smtp.messages[1])


def test_deferrals_end_in_a_listed_failure(smtp, later):
    smtp.refusals = {VOTERS[0]: "452 Mailbox full"}

    for _ in range(10):
        later()

    assert states()[0] == ("failed", 8)


@pytest.mark.parametrize("fault", ["down", "sender refused", "sign-in wanted late", "not set"])
def test_mail_waits_for_the_server_however_long(
    fault, election, smtp, later, settings, officer_client
):
    backend = settings.EMAIL_BACKEND
    if fault == "not set":
        settings.EMAIL_BACKEND = settings.NO_MAIL_SERVER
    smtp.sender_reply = "553 Not your address"
    if fault == "sign-in wanted late":
        smtp.sender_reply, smtp.refusals = None, dict.fromkeys(VOTERS, "530 Sign in first")
    if fault == "down":
        smtp.stop()

    for _ in range(9):
        later()

    assert states() == [("waiting", 0)] * 3
    assertContains(officer_client.get(reverse("rolls:mail", args=[election.pk])), "Nothing is lost")
    smtp.sender_reply, smtp.refusals, settings.EMAIL_BACKEND = None, {}, backend
    if fault == "down":
        smtp.start()
    later()
    assert smtp.recipients == VOTERS
    assert not Server.current().problem


def test_a_recipient_who_needs_a_sign_in_holds_up_no_other(election, smtp, run_jobs):
    smtp.refusals = {VOTERS[0]: "530 Sign in first"}

    run_jobs()
    try_server_now()
    run_jobs()

    assert states() == [("waiting", 0), ("sent", 1), ("sent", 1)]


def test_a_mail_that_timed_out_is_sent_again_and_says_so(smtp, later, settings):
    smtp.stall, settings.EMAIL_TIMEOUT = 30, 0.5
    later()
    smtp.stall, settings.EMAIL_TIMEOUT = 0, 30

    later()

    assert smtp.recipients == [VOTERS[0], *VOTERS]
    assert ["twice" in text_of(message) for message in smtp.messages] == [False, True, False, False]
    assert all(find_credential(code_in(text_of(message))) for message in smtp.messages)


def test_a_reply_that_quotes_the_link_is_stored_without_it(election, smtp, run_jobs):
    smtp.after_data = lambda message: "554 Listed: " + re.search(r"http\S+", text_of(message))[0]

    run_jobs()

    assert {mail.reply for mail in Mail.objects.all()} == {"554 Listed: http://127.0.0.1:8000/v/…/"}


def test_the_rate_holds_and_a_single_mail_goes_ahead(
    election, officer, run_jobs, later, settings, mailoutbox
):
    settings.EMAIL_RATE = 1

    run_jobs()
    send_test_mail(election=election, to="me@example.org", officer=officer)
    run_jobs()

    assert len(mailoutbox) == Credential.objects.count() == 1
    assert Server.current().next_at >= Mail.objects.earliest("pk").created_at + timedelta(minutes=1)
    later()
    assert mailoutbox[1].to == ["me@example.org"]


def test_losing_a_turn_to_another_worker_costs_nothing(election, run_jobs, monkeypatch):
    turns = iter([False, True, True, True])
    monkeypatch.setattr(sending, "_take_turn", lambda: next(turns))

    run_jobs()

    assert states() == [("sent", 1)] * 3
    assert Credential.objects.count() == 3


def test_each_batch_queues_the_next(election, run_jobs, monkeypatch, mailoutbox):
    monkeypatch.setattr(sending, "BATCH_SIZE", 2)

    assert [job.handler for job in run_jobs()].count("mail.send") == 2
    assert len(mailoutbox) == 3


def test_one_bad_mail_holds_up_no_other_and_a_rollback_sends_none(election, run_jobs, mailoutbox):
    bad = send_mail(kind="test", to="a@example.org", arguments={"wrong": 1})
    with transaction.atomic():
        send_mail(kind="test", to="b@example.org", arguments={"election_id": election.pk})
        transaction.set_rollback(True)

    run_jobs()

    assert [mail.to[0] for mail in mailoutbox] == VOTERS
    assert Mail.objects.get(pk=bad.pk).problem == "bug"


def test_senders_side_by_side_send_each_mail_once(transactional_db, setup_vote, smtp):
    entries = make_roll(setup_vote, 20, frozen=False)
    open_now(setup_vote)
    Run.claim(Job.objects.get().pk, "tests").execute()  # It queues the invitations.

    def work(job):
        try:
            while Mail.objects.filter(state="waiting").exists():
                sending.send_batch(job)
        finally:
            connection.close()

    runs = [Run.claim(enqueue(SENDER, queue=Queue.MAIL).pk, "tests") for _ in range(3)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(work, runs))

    assert sorted(smtp.recipients) == sorted(entry.email for entry in entries)
    assert Credential.objects.count() == 20


def test_a_killed_worker_loses_no_mail(start_here, election, smtp, run_jobs):
    server = {"EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}", "EMAIL_RATE": "6000"}
    smtp.stall = 60
    clock = start_here("clock", **server)
    worker = start_here("worker", "--queue", "mail", **server)
    wait_for(lambda: smtp.messages)
    assert find_credential(code_in(text_of(smtp.messages[0])))  # committed before it was sent

    for process in (clock, worker):
        process.popen.kill()
        process.popen.wait()
    smtp.stall = 0
    Job.objects.filter(state="running").update(lease_until=timezone.now())
    sweep()
    run_jobs(delayed=True)

    assert sorted(smtp.recipients) == [VOTERS[0], *VOTERS]
    assert sum("twice" in text_of(message) for message in smtp.messages) == 1


def test_only_the_demo_shows_its_mail_and_it_sends_none(
    as_demo, election, smtp, client, settings, tmp_path, run_jobs
):
    settings.DATA_DIR = tmp_path
    assert Client().get("/demo/mail/").status_code == 404
    as_demo()

    run_jobs()

    assert not smtp.messages
    assert len(list(mailbox.folder().iterdir())) == 3
    assert find_credential(code_in(client.get(reverse("demo_mail")).text)).entry.number == "3"


def refuse_all(smtp, when, reply):
    if when == "RCPT":
        smtp.refusals = {to: reply.format(to=to) for to in VOTERS}
    else:
        smtp.after_data = lambda message: reply


@pytest.mark.parametrize(
    ("when", "reply"),
    [
        ("DATA", "550 5.4.5 Daily user sending limit exceeded."),
        ("DATA", "454 Throttling failure: Daily message quota exceeded"),
        ("DATA", "554 Message rejected: Email address is not verified."),
        ("RCPT", "553 5.7.1 <v@example.org>: Sender address rejected: not owned by user v"),
        ("RCPT", "554 5.7.1 <{to}>: Relay access denied"),
        ("RCPT", "554 5.7.1 <{to}>: Recipient address rejected: Access denied"),
        ("DATA", "550 Words that nobody has seen before"),
    ],
)
def test_a_refusal_of_the_sender_pauses_all_mail(
    when, reply, election, smtp, later, officer_client
):
    refuse_all(smtp, when, reply)

    for _ in range(9):
        later()

    assert states() == [("waiting", 0)] * 3
    next_try = max(Server.current().next_at, Mail.objects.earliest("due_at").due_at)
    assert timezone.now() < next_try < timezone.now() + timedelta(minutes=5)
    assertContains(officer_client.get(election.get_absolute_url()), reply[-13:])
    (finding,) = doctor.mail()
    assert (finding.verdict, reply[-13:] in finding.text) == ("FAULT", True)
    assert "voter" not in finding.text

    smtp.refusals, smtp.after_data = {}, lambda message: None
    later()
    assert smtp.recipients == VOTERS
    assert next(doctor.mail()).verdict == "ok"


@pytest.mark.parametrize(
    "reply",
    [
        "550 5.1.1 <{to}>: Recipient address rejected: User unknown in relay recipient table",
        "552 5.2.2 Over quota",
        "550 No such user: sender@relay.example",
    ],
)
def test_wrong_addresses_in_a_row_pause_nothing(reply, election, smtp, run_jobs):
    refuse_all(smtp, "RCPT", reply)
    run_jobs()
    assert (states(), Server.current().problem) == ([("failed", 1)] * 3, "")


def test_unexplained_refusals_are_final_once_other_mail_gets_through(
    election, officer, smtp, later
):
    refuse_all(smtp, "RCPT", "550 Blocked")
    later()
    send_test_mail(election=election, to="me@example.org", officer=officer)
    Server.objects.update(next_at=timezone.now())
    sending.send_batch(Run.claim(enqueue(SENDER, queue=Queue.MAIL).pk, "tests"))

    later()

    assert states() == [("failed", 1)] * 3 + [("sent", 1)]


def test_the_doctor_hears_a_refusal_that_waits_for_the_recipient(db, smtp, settings):
    smtp.refusals = {settings.DEFAULT_FROM_EMAIL: "550 5.1.1 User unknown"}
    assert next(doctor.mail()).verdict == "ok"
    smtp.refusals = {settings.DEFAULT_FROM_EMAIL: "553 5.7.1 Sender address rejected"}
    assert "EMAIL_FROM" in next(doctor.mail()).remedy


def test_mail_is_seven_bit_and_goes_to_the_domain_as_written(election, smtp, run_jobs):
    RollEntry.objects.filter(number="1").update(name="Änna", email="anna@straße.example")
    RollEntry.objects.filter(number="2").update(email="bo@☃.example")

    run_jobs()

    assert smtp.recipients == ["anna@xn--strae-oqa.example", VOTERS[2]]
    assert smtp.messages[0]["To"] == smtp.recipients[0]
    assert "Dear Änna," in text_of(smtp.messages[0])
    assert all(raw.isascii() for raw in smtp.raw)
    assert Mail.objects.get(state="failed").problem == "refused"


def test_a_pause_shows_during_the_set_up_and_stays_short(setup_vote, smtp, run_jobs):
    officer = first_officer(setup_vote)
    smtp.after_data = lambda message: "550 5.4.5 Daily limit"
    send_test_mail(election=setup_vote, to="me@example.org", officer=officer)
    for _ in range(2):
        Mail.objects.update(due_at=timezone.now())
        try_server_now()
        run_jobs()

    assertContains(client_of(officer).get(setup_vote.get_absolute_url()), "Daily limit")
    assert Mail.objects.get().due_at <= Server.current().next_at
