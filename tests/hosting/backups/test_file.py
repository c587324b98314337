import json
import random
import zipfile

import pytest
from django.apps import apps

from listbuilder.core.errors import Refusal
from listbuilder.hosting.backups import tables
from listbuilder.hosting.backups.archive import read_archive
from listbuilder.hosting.backups.services import check_backup, make_backup
from listbuilder.party.members.models import Party
from tests.fixtures.backups import tables_in

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(tmp_path):
    Party.objects.create(name="Example Party")
    make_backup(path=tmp_path / "whole.backup")
    return tmp_path / "whole.backup"


def rewritten(backup, name, change):
    """A sound zip file in which one member differs."""
    path = backup.with_name("changed.backup")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(path, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return path


def test_a_backup_holds_every_model_but_those_left_out_on_purpose(backup):
    models = apps.get_models(include_auto_created=True)
    everything = {model._meta.db_table for model in models}
    assert set(tables_in(backup)) == everything - tables.LEFT_OUT
    for model in models:
        tables.read_rows(model)  # raises for a kind of field that a backup cannot hold


def test_a_changed_foreign_or_newer_file_is_refused(backup):
    def manifest(change):
        return rewritten(backup, "backup.json", lambda text: json.dumps(change(json.loads(text))))

    def refused(path, words):
        with pytest.raises(Refusal, match=words):
            check_backup(path=path)

    party = "tables/members_party.jsonl"
    refused(rewritten(backup, party, lambda rows: rows.replace(b"Ex", b"S")), "damaged.*party")
    refused(rewritten(backup, party, lambda rows: b""), "damaged.*party")
    refused(manifest(lambda m: m | {"format": 2}), "format 2.*newer listbuilder")
    refused(manifest(lambda m: m | {"migrations": [["rolls", "9999"]]}), "newer listbuilder")
    refused(manifest(lambda m: m | {"tables": {}}), "does not fit")
    refused(manifest(lambda m: m | {"kind": "other"}), "not a listbuilder backup")
    refused(manifest(lambda m: []), "damaged")
    refused(backup.with_name("absent"), "cannot be read")
    backup.write_bytes(backup.read_bytes()[:-30])
    refused(backup, "not a listbuilder backup, or it is damaged")


def test_no_changed_byte_gives_other_rows(backup):
    def contents():
        with read_archive(backup) as file:
            return file.manifest, [list(file.rows(name)) for name in file.manifest.tables]

    whole, expected, refusals = backup.read_bytes(), contents(), 0
    for at in random.Random(1).sample(range(len(whole)), 100):
        backup.write_bytes(whole[:at] + bytes([whole[at] ^ 0x41]) + whole[at + 1 :])
        try:
            assert contents() == expected  # Some bytes of a zip file mean nothing to us.
        except Refusal:
            refusals += 1
    assert refusals > 20


def test_a_backup_that_fails_leaves_no_file_and_replaces_none(tmp_path):
    with pytest.raises(Refusal, match="nothing to back up"):
        make_backup(path=tmp_path / "b")
    with pytest.raises(Refusal, match="cannot be written: No such file"):
        make_backup(path=tmp_path / "absent" / "b")
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "b").write_text("yesterday's")
    with pytest.raises(Refusal, match="exists already"):
        make_backup(path=tmp_path / "b")
    assert (tmp_path / "b").read_text() == "yesterday's"
