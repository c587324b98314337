import os
import socket
import stat
import subprocess
import sys

import pytest

from listbuilder.core.folders import lasting_secret
from tests.fixtures.processes import ROOT


def refused(process):
    assert process.popen.wait(timeout=60) == 1
    assert "Traceback" not in process.output
    return process.output


def test_the_help_needs_no_installation(start, tmp_path):
    process = start("--help", COLUMNS="80")

    assert process.popen.wait(timeout=60) == 0
    assert "import-members" in process.output
    assert "...\n" not in process.output.partition("Commands:")[2]  # No summary is cut off.
    assert not (tmp_path / "data").exists()


def test_a_busy_port_is_named(start):
    with socket.create_server(("127.0.0.1", 0)) as occupant:
        port = occupant.getsockname()[1]
        assert f"Port {port} is in use" in refused(start("serve", "--port", port))


def test_a_data_folder_that_cannot_be_made_is_named(start, tmp_path):
    (tmp_path / "file").touch()
    folder = tmp_path / "file" / "data"
    assert f"{folder} cannot be written" in refused(start("serve", "--port", 0, "--data", folder))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PUBLIC_URL", "vote.example.org"),
        ("DATABASE_URL", "mysql://127.0.0.1/party"),
        ("DATABASE_URL", "postgresql://party:pass/word@127.0.0.1/party"),
        ("REDIS_URL", "127.0.0.1:6379"),
        ("TIME_ZONE", "Middle/Earth"),
        ("LOG_LEVEL", "loud"),
    ],
)
def test_a_wrong_setting_is_named(start, name, value):
    assert f"{name} must" in refused(start("migrate", **{name: value}))


def test_counting_s_commands_load_no_django(tmp_path):
    (tmp_path / "two.blt").write_text('2 1\n2 2 1 0\n1 1 0\n0\n"Ann"\n"Bo"\n"Two"\n')
    command = [sys.executable, "-X", "importtime", "-m", "listbuilder", "count", "two.blt"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}

    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    assert "Bo" in done.stdout
    assert "click" in done.stderr
    assert "django" not in done.stderr


def test_the_secret_key_is_private_and_lasts(tmp_path):
    path = tmp_path / "secret-key"
    assert lasting_secret(path) == lasting_secret(path) != lasting_secret(tmp_path / "another")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
