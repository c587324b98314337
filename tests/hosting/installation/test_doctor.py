import threading
from unittest.mock import Mock

import pytest
import requests
from django.db.migrations.recorder import MigrationRecorder

from listbuilder.core.jobs.clock import Clock
from listbuilder.core.jobs.queues import CLOCK, SUPERVISOR
from listbuilder.core.jobs.services import record_heartbeat
from listbuilder.hosting import doctor
from listbuilder.hosting.doctor import Finding, examine
from tests.fixtures.services import free_port
from tests.fixtures.votes import change


def faults(check):
    found = [finding for finding in check() if finding.verdict == "FAULT"]
    assert all(finding.remedy for finding in found)
    return [finding.subject for finding in found]


def test_it_names_each_missing_worker_and_the_clock(transactional_db, client):
    record_heartbeat(["counts", "imports", "comparisons"])
    assert faults(doctor.database) == ["Worker: mail", "Clock"]
    assert client.get("/health/").json() == {"database": "ok", "jobs": "ok", "clock": "stopped"}

    Clock(CLOCK).tick()
    assert faults(doctor.database) == ["Worker: mail"]
    assert client.get("/health/").json()["clock"] == "ok"

    Clock(CLOCK, SUPERVISOR).tick()  # `serve` starts workers only when they are needed.
    assert faults(doctor.database) == []


def test_libsodium_is_missed_only_while_a_verifiable_vote_needs_it(
    open_verifiable_vote, client, monkeypatch
):
    def verdicts():
        return next(doctor.browser_library()).verdict, client.get("/health/").status_code

    assert verdicts() == ("ok", 200)
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: False)
    assert verdicts() == ("FAULT", 503)
    change(open_verifiable_vote, state="closed")  # The trustees' page needs it too.
    assert verdicts() == ("FAULT", 200)
    change(open_verifiable_vote, state="frozen")
    assert verdicts() == ("note", 200)


def test_it_asks_for_a_missing_migration(db):
    MigrationRecorder.Migration.objects.filter(app="sessions").delete()
    assert next(doctor.database()).remedy == "Run: listbuilder migrate"


def test_it_tries_the_broker(settings, redis_url, tmp_path):
    (tmp_path / "damaged").write_text("no database")
    for url, expected in [
        (redis_url, []),
        (f"redis://127.0.0.1:{free_port()}/0", ["Broker"]),
        (f"sqla+sqlite:///{tmp_path}/damaged", ["Broker"]),
    ]:
        settings.CELERY_BROKER_URL = url
        assert faults(doctor.broker) == expected


def test_it_tries_the_mail_server_and_sends_nothing(db, smtp, settings):
    assert [finding.verdict for finding in doctor.mail()] == ["ok"]
    assert not smtp.messages
    settings.EMAIL_PORT = free_port()
    assert faults(doctor.mail) == ["Mail"]


def test_the_key_folder_must_be_a_private_folder(settings, tmp_path):
    folder = settings.KEY_DIR = tmp_path / "keys"
    assert faults(doctor.key_folder) == []
    folder.mkdir()
    folder.chmod(0o755)
    assert next(doctor.key_folder()).remedy == f"Run: chmod 700 {folder}"
    folder.rmdir()
    folder.touch()
    assert faults(doctor.key_folder) == ["Key folder"]


def test_the_public_address_must_lead_to_the_pages(live_server, settings, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "localhost")
    settings.PUBLIC_URL = live_server.url
    assert "only on this machine" in next(doctor.public_address()).text
    settings.ALLOWED_HOSTS = ["vote.example.org"]
    assert "Host header" in next(doctor.public_address()).remedy


@pytest.mark.parametrize(
    ("scheme", "remedy"), [("http", "Start PUBLIC_URL with https"), ("https", "X-Forwarded-Proto")]
)
def test_a_redirect_to_tls_is_explained(scheme, remedy, settings, monkeypatch):
    settings.PUBLIC_URL = f"{scheme}://localhost"
    redirect = Mock(status_code=301, headers={"Location": "https://localhost/vote/"})
    monkeypatch.setattr(requests, "get", Mock(return_value=redirect))
    assert remedy in next(doctor.public_address()).remedy


def test_a_page_that_hangs_is_not_blamed_on_the_address(monkeypatch):
    monkeypatch.setattr(requests, "get", Mock(side_effect=requests.ReadTimeout("timed out")))
    assert "faults above" in next(doctor.public_address()).remedy


def test_a_weak_secret_key_comes_with_a_remedy(settings):
    settings.PUBLIC_URL, settings.SECRET_KEY = "https://localhost", "short"
    assert any("Set SECRET_KEY" in finding.remedy for finding in doctor.security())


def test_a_check_that_hangs_or_breaks_holds_up_no_other():
    release = threading.Event()

    def hangs():
        release.wait()
        yield from ()

    checks = {"A": hangs, "B": lambda: 1 / 0, "C": lambda: [Finding("C", "ok", "Fine.")]}
    found = list(examine(checks, seconds=0.5))
    release.set()

    assert [finding.verdict for finding in found] == ["FAULT", "FAULT", "ok"]
    assert "No answer" in found[0].text


def test_the_command_fails_with_every_cause_and_no_password(start):
    port = free_port()
    command = start(
        "doctor",
        DATABASE_URL=f"postgresql://user:hunter2@127.0.0.1:{port}/name",
        REDIS_URL=f"redis://:hunter2@127.0.0.1:{port}/0",
        EMAIL_URL=f"smtp://user:hunter2@127.0.0.1:{port}",
        PUBLIC_URL=f"http://127.0.0.1:{port}",
        NO_PROXY="127.0.0.1",
    )
    assert command.popen.wait(timeout=90) == 1
    for setting in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PUBLIC_URL"):
        assert setting in command.output
    assert "hunter2" not in command.output
