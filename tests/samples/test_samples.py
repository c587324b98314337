"""What each release stored must open today. Never remake the samples of a released version."""

import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection

from listbuilder.hosting.backups.services import restore_backup, resume_voting
from listbuilder.office.disputes.panel import panel_of
from listbuilder.office.disputes.services import confirm, propose
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import accept, invite
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.vote.voting.services.keys import restore_key
from tests.fixtures.backups import rankings_of, verified
from tests.fixtures.people import make_user
from tests.fixtures.votes import first_officer
from tests.fixtures.voting import Voter

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/contents.json"))

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def sample(request, lose_keys):
    lose_keys()
    return request.param


@pytest.fixture
def finish_all(sample, finish_vote, run_jobs):
    """Two more ballots go into each open vote, by the codes that were given out back then."""

    def finish_all():
        contents = json.loads((sample / "contents.json").read_text())
        for pk, fingerprint in contents["published"].items():
            assert verified(Election.objects.get(pk=pk).versions.get()).fingerprint == fingerprint
        shares = {
            User.objects.get(name=name.title()): (sample / f"share-{name}.txt").read_text("utf-8")
            for name in ("trustee1", "trustee3")
        }
        assert {job.state for job in run_jobs()} == {"done"}
        for vote, its_shares in (contents["server"], {}), (contents["trustees"], shares):
            Voter(find_credential(vote["codes"][0]).entry).vote([4, 2])  # in place of the first
            Voter(find_credential(vote["codes"][-1]).entry).vote([1])
            election = Election.objects.get(pk=vote["id"])
            finish_vote(election, its_shares)
            assert rankings_of(election) == sorted([*vote["cast"][1:], [4, 2], [1]])

    return finish_all


def test_there_are_samples():
    assert RELEASES


def test_a_database_in_mid_vote_is_migrated_and_finished(sample, finish_all, settings, tmp_path):
    if connection.vendor != "sqlite":
        pytest.skip("The sample is a SQLite file. Its backup brings the same rows to PostgreSQL.")
    file = tmp_path / "sample.sqlite3"
    file.write_bytes(gzip.decompress((sample / "listbuilder.sqlite3.gz").read_bytes()))
    connection.ensure_connection()
    with closing(sqlite3.connect(file)) as old:
        old.backup(connection.connection)
    shutil.copytree(sample / "keys", settings.KEY_DIR)
    call_command("migrate", verbosity=0)
    finish_all()


def test_a_backup_is_restored_and_finished(sample, finish_all):
    restore_backup(path=sample / "installation.backup")
    for election in Election.objects.filter(state="paused"):
        officer = first_officer(election)
        if election.key_holder == "server":
            copy = (sample / "key-copy.txt").read_text("utf-8")
            restore_key(election=election, officer=officer, text=copy)
        resume_voting(election=election, officer=officer, closes_at=None, tell_the_roll=True)
    finish_all()


@pytest.mark.slow
def test_the_officers_of_an_old_vote_strike_a_voter_and_a_later_one_cannot(sample, finish_vote):
    restore_backup(path=sample / "installation.backup")
    vote = json.loads((sample / "contents.json").read_text())["server"]
    election, entry = Election.objects.get(pk=vote["id"]), find_credential(vote["codes"][0]).entry
    first, *others = officers = [role.user for role in election.roles.filter(kind=OFFICER)]
    late = make_user("late")
    offer = invite(election=election, officer=first, email=late.email, kind=OFFICER)
    accept(invitation=offer, user=late)
    assert set(panel_of(election).present) == set(officers)
    if made := propose(election=election, officer=first, act="strike", entry=entry, reason="Left."):
        confirm(election=election, officer=others[0], proposal_id=made.pk)
    restore_key(election=election, officer=first, text=(sample / "key-copy.txt").read_text("utf-8"))
    finish_vote(election)
    assert rankings_of(election) == sorted(vote["cast"][1:])
