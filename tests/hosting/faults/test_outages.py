"""`listbuilder serve` while the things around it fail."""

import resource

import pytest
from django.db import connection
from django.db.models.functions import Now
from django.urls import reverse

from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.models import Mail, Server
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import Envelope
from tests.fixtures.services import free_port, running_redis, wait_for
from tests.fixtures.voting import form_of
from tests.hosting.faults.member import Member, has_receipt, keeps_ranking


def members_of(election, server, count):
    codes = [issue_credential(entry=entry) for entry in RollEntry.objects.of(election)[:count]]
    return [Member(server.url + reverse("voting:link", args=[code])) for code in codes]


def test_members_vote_without_redis_and_without_mail(start_here, sealed_vote, smtp, run_jobs):
    run_jobs()
    assert not Mail.objects.exclude(state=Mail.State.SENT)  # The invitations have gone.
    smtp.messages.clear()
    port = free_port()
    services = {
        "REDIS_URL": f"redis://127.0.0.1:{port}/0",
        "EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}",
    }
    smtp.stop()
    with running_redis(port):
        server = start_here("serve", "--port", 0, **services)
        first, second, third = members_of(sealed_vote, server, 3)

    assert first.vote("1")
    ask = first.web.get(server.url + reverse("rolls:fresh_link", args=[sealed_vote.pk]))
    asked = first.web.post(ask.url, data={**form_of(ask), "email": "voter1@example.org"})
    assert asked.status_code == 200
    server.printed("the broker cannot be reached")
    assert first.web.get(f"{server.url}/health/").status_code == 200

    with running_redis(port):
        Job.objects.update(resend_at=Now())
        wait_for(lambda: Server.current().failures)
        assert second.vote("2")

        smtp.stall = 1000
        smtp.start()
        Server.objects.update(next_at=Now())
        wait_for(lambda: smtp.messages)
        assert third.vote("3")
        assert Mail.objects.exclude(state=Mail.State.SENT).get().state == Mail.State.SENDING
        server.stop()
    assert Envelope.objects.count() == 3


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="It takes Linux to limit a process.")
@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL does its own writing.")
def test_a_full_disk_gives_no_receipt_and_costs_no_ranking(start_here, sealed_vote):
    server = start_here("serve", "--port", 0)
    early, unlucky = members_of(sealed_vote, server, 2)
    assert early.vote("1,2")
    _soft, hard = usual = resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE)

    resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE, (0, hard))
    failed = unlucky.send(unlucky.review("3,1"))
    failed_again = early.send(early.review("5"))

    assert keeps_ranking(failed, "3,1")
    assert keeps_ranking(failed_again, "5")
    assert [envelope.revision for envelope in Envelope.objects.all()] == [1]
    assert RollEntry.objects.filter(has_voted=True).count() == 1

    resource.prlimit(server.popen.pid, resource.RLIMIT_FSIZE, usual)
    assert has_receipt(unlucky.send(failed))
    assert [envelope.revision for envelope in Envelope.objects.all()] == [1, 1]
    assert connection.cursor().execute("PRAGMA integrity_check").fetchall() == [("ok",)]
