"""Makes this release's samples of the stored formats: python -m tests.samples.make

It replaces the folder that bears the version in pyproject.toml, and no other.
"""

import gzip
import json
import os
import shutil
import tempfile
import tomllib
from pathlib import Path

import django

HERE = Path(__file__).resolve().parent
CAST = [[3, 1, 2], [1, 3], [3], [5, 4, 3, 2, 1]]


def mid_vote(history, election):
    """Four of seven have voted, one of them twice, and a reminder is on its way."""
    from listbuilder.setup.rolls.services.mailing import send_reminders
    from tests.fixtures.voting import Voter
    from tests.history import entries_of

    voters = [Voter(entry) for entry in entries_of(election)]
    voters[0].vote([2])
    for voter, ranking in zip(voters, CAST, strict=False):
        voter.vote(ranking)
    send_reminders(election=election, officer=history.officer, sent_before=0)
    return {"id": str(election.pk), "cast": CAST, "codes": [voter.code for voter in voters]}


def fill(folder):
    """Makes the elections, writes the files that their people keep, and says what to expect."""
    from listbuilder.setup.elections.models import Role
    from listbuilder.vote.voting.services import keys
    from listbuilder.vote.voting.views.box import share_file
    from tests.fixtures.jobs import run_waiting_jobs
    from tests.fixtures.votes import make_server_key
    from tests.history import History

    history = History(run_waiting_jobs)
    published = [history.postal_vote(), history.hall_vote()]

    small = history.new_vote("Key on the server")
    key = share_file(small, make_server_key(small), history.officer)
    (folder / "key-copy.txt").write_bytes(key.content)

    large = history.new_vote("Key with trustees", key_holder="trustees", threshold=2)
    trustees = [history.account(f"trustee{n}") for n in (1, 2, 3)]
    Role.objects.bulk_create(Role(election=large, user=user, kind="trustee") for user in trustees)
    keys.make_key(election=large, officer=history.officer)
    for trustee in trustees:
        words = keys.collect_share(election=large, trustee=trustee)
        keys.prove_share(election=large, trustee=trustee, text=words)
        file = folder / f"share-{trustee.name.lower()}.txt"
        file.write_bytes(share_file(large, words, trustee).content)

    for election in small, large:
        history.open(election)
    return {
        "note": "Everybody and everything in these samples is made up.",
        "published": {str(e.pk): e.versions.get().fingerprint for e in published},
        "server": mid_vote(history, small),
        "trustees": mid_vote(history, large),
    }


def make(folder):
    os.environ.pop("TEST_DATABASE_URL", None)
    os.environ.pop("KEY_DIR", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from django.test.utils import setup_test_environment

    from listbuilder.hosting.backups.services import make_backup

    setup_test_environment()
    settings.EMAIL_RATE = 10**9
    call_command("migrate", verbosity=0)
    (folder / "contents.json").write_text(json.dumps(fill(folder), indent=1) + "\n")
    make_backup(path=folder / "installation.backup")
    shutil.copytree(settings.KEY_DIR, folder / "keys")
    connection.close()  # which moves SQLite's log into its file
    database = Path(connection.settings_dict["NAME"]).read_bytes()
    (folder / "listbuilder.sqlite3.gz").write_bytes(gzip.compress(database, mtime=0))


if __name__ == "__main__":
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]
    target = HERE / project["version"]
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "samples")
        draft.mkdir()
        make(draft)
        shutil.rmtree(target, ignore_errors=True)
        shutil.move(draft, target)
    print(f"Wrote {target}")
