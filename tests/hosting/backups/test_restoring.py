"""Whole backups and restores. Each rebuilds the tables, so each test checks a lot."""

import json
import os
import stat
import threading
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.db import IntegrityError, connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Worker
from listbuilder.hosting.backups import services, tables
from listbuilder.hosting.backups.services import make_backup, resume_voting
from listbuilder.office.officers.services import open_voting
from listbuilder.party.members.models import Party, Register, User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services import keys
from tests.fixtures.backups import dump, rankings_of, tables_in
from tests.fixtures.people import PASSWORD, client_of
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import change, first_officer, make_server_key
from tests.fixtures.voting import Voter

pytestmark = pytest.mark.django_db(transaction=True)

CHANGED_BY_A_RESTORE = {
    "activity_detail",
    "activity_entry",
    "activity_log",
    "backups_restoration",
    "elections_election",
    "jobs_job",
    "mail_server",
}


@pytest.fixture
def vote(setup_vote, run_jobs):
    """Open, with keys that do not start at 1, awkward text, and the officer's copy of the key."""
    make_roll(setup_vote, 2, frozen=False)[0].roll.delete()
    make_roll(setup_vote, 5, frozen=False)
    awkward = 'Tab\t, "line"\r\n\\N \\. \u2028 %s 𝔘'
    change(setup_vote, description=awkward, closes_at=timezone.now() + timedelta(days=1))
    setup_vote.key = make_server_key(setup_vote)
    open_voting(election=setup_vote, officer=first_officer(setup_vote))
    run_jobs()
    setup_vote.voters = [Voter(entry) for entry in RollEntry.objects.order_by("pk")]
    return setup_vote


def comparable(backup):
    """PostgreSQL spaces and orders the text of a JSON value in its own way."""

    def plain(value):
        return json.loads(value) if isinstance(value, str) and value[:1] in ("{", "[") else value

    return {
        name: [{column: plain(value) for column, value in row.items()} for row in rows]
        for name, rows in tables_in(backup).items()
    }


@pytest.mark.slow
def test_a_vote_moves_to_the_other_database_and_back_and_is_finished(
    vote, tmp_path, start, request, lose_server, finish_vote
):
    first, second = tmp_path / "first.backup", tmp_path / "second.backup"
    vote.voters[2].vote([3, 1])
    vote.voters[0].vote([1, 2])
    client_of(first_officer(vote))
    unused = Register.objects.create().pk
    Register.objects.all().delete()
    made_at = make_backup(path=first).made_at
    vote.voters[1].vote([5])
    assert stat.S_IMODE(first.stat().st_mode) == 0o600

    other = "" if os.environ["DATABASE_URL"] else request.getfixturevalue("postgresql_url")
    for command, words in (
        (("restore", first), "Voting is paused in"),
        (("backup", second), "Wrote"),
    ):
        process = start(*command, DATABASE_URL=other)
        assert (process.popen.wait(), words in process.output) == (0, True), process.output
    before, after = comparable(first), comparable(second)
    assert {name for name in before if before[name] != after[name]} <= CHANGED_BY_A_RESTORE
    assert after["elections_election"] == [before["elections_election"][0] | {"state": "paused"}]

    lose_server()
    services.restore_backup(path=second)
    election = Election.objects.get()
    assert (election.created_at, election.description) == (vote.created_at, vote.description)
    assert Register.objects.create().pk == unused + 1
    assert not Session.objects.exists()
    assert User.objects.get().check_password(PASSWORD)
    logged = Entry.objects.filter(log=election.pk, event="restored").first()
    assert logged.data == {"backup_at": f"{made_at:%Y-%m-%dT%H:%M:%SZ}"}

    keys.restore_key(election=election, officer=first_officer(election), text=vote.key)
    resume_voting(
        election=election, officer=first_officer(election), closes_at=None, tell_the_roll=False
    )
    for voter, ranking in (vote.voters[1], [4]), (vote.voters[0], [2, 1]):
        voter.client = Client()
        voter.client.get(reverse("voting:link", args=[voter.code]))
        voter.vote(ranking)
    finish_vote(election)
    assert rankings_of(election) == [[2, 1], [3, 1], [4]]


def test_a_backup_sees_one_moment_and_holds_up_no_cast(vote, tmp_path, monkeypatch):
    for voter in vote.voters[3], vote.voters[0], vote.voters[2]:
        voter.vote([1])
    read_rows, trackers = tables.read_rows, []

    def cast():
        trackers.append(vote.voters[1].vote([2]))
        connection.close()

    def read_rows_around_a_cast(model):
        if model._meta.db_table == "voting_envelope":  # The roll has been read by now.
            thread = threading.Thread(target=cast)
            thread.start()
            thread.join(20)
            assert trackers
        return read_rows(model)

    monkeypatch.setattr(tables, "read_rows", read_rows_around_a_cast)
    make_backup(path=tmp_path / "b")
    saved = tables_in(tmp_path / "b")
    ticked = [row["id"] for row in saved["rolls_rollentry"] if row["has_voted"]]
    assert ticked == [vote.voters[at].entry.pk for at in (0, 2, 3)]
    assert [row["entry_id"] for row in saved["voting_envelope"]] == ticked
    assert " ".join(vote.key.split()[4:6]) not in str(saved)


def test_a_restore_that_is_refused_or_fails_changes_nothing(
    vote, tmp_path, lose_server, monkeypatch
):
    backup = tmp_path / "b"
    make_backup(path=backup)

    def changes_nothing(error, words):
        before = dump()
        with pytest.raises(error, match=words):
            services.restore_backup(path=backup)
        assert dump() == before

    changes_nothing(Refusal, "holds data already")
    lose_server()
    Worker.objects.create(name="w", queue="counts", seen_at=timezone.now())
    changes_nothing(Refusal, "Stop it")
    Worker.objects.update(seen_at=timezone.now() - timedelta(hours=1))

    def break_a_reference(**_arguments):
        RollEntry.objects.update(roll=0)

    monkeypatch.setattr(services, "recover", break_a_reference)
    changes_nothing(IntegrityError, "roll_id")


@pytest.mark.slow
def test_a_backup_of_older_tables_is_restored_through_their_migrations(tmp_path, lose_server):
    Party.objects.create(name="Example Party")
    call_command("migrate", "backups", "zero", verbosity=0)
    try:
        assert "backups_restoration" not in make_backup(path=tmp_path / "b").tables
        assert not MigrationRecorder.Migration.objects.filter(app="backups").exists()
    finally:
        call_command("migrate", verbosity=0)
    lose_server()
    services.restore_backup(path=tmp_path / "b")
    assert Party.current().name == "Example Party"
    assert "backups_restoration" in connection.introspection.table_names()
