"""`listbuilder fetch-libsodium`, with a stand-in for npm. .ci/run runs it with the real one."""

import io
import tarfile
from hashlib import sha256

import pytest
from click.testing import CliRunner

from listbuilder.core import libsodium
from listbuilder.hosting.cli import main


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    with tarfile.open(tmp_path / "package.tgz", "w:gz") as package:
        for name in libsodium.FILES:
            member = tarfile.TarInfo(f"package/dist/modules-sumo-esm/{name[:-3]}.mjs")
            member.size = 4
            package.addfile(member, io.BytesIO(b"code"))
    (tmp_path / "npm").write_text(f"#!/bin/sh\n/bin/cp {tmp_path}/package.tgz .")
    (tmp_path / "npm").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(libsodium, "FOLDER", tmp_path / "libsodium")
    return lambda: CliRunner().invoke(main, ["fetch-libsodium"]).output


def test_only_files_with_the_pinned_hashes_count(fetch, monkeypatch):
    assert "does not have the expected hash" in fetch()
    assert not libsodium.FOLDER.exists()
    pins = dict.fromkeys(libsodium.FILES, sha256(b"code").hexdigest())
    monkeypatch.setattr(libsodium, "FILES", pins)
    assert "is now in" in fetch()
    assert libsodium.is_there()
    (libsodium.FOLDER / "libsodium-sumo.js").write_text("changed")
    assert not libsodium.is_there()


def test_it_says_what_is_wrong_with_npm(fetch, tmp_path):
    (tmp_path / "npm").write_text("#!/bin/sh\necho no network >&2; exit 1")
    assert "no network" in fetch()
    (tmp_path / "npm").unlink()
    assert "This needs npm" in fetch()


def test_a_folder_that_cannot_be_written_is_named_before_npm_is_asked(fetch, tmp_path, monkeypatch):
    monkeypatch.setattr(libsodium, "FOLDER", tmp_path / "npm" / "libsodium")
    assert "cannot be written: Not a directory. As whoever installed" in fetch()
