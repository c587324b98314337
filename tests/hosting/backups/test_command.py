import errno
import os

import pytest
from click.testing import CliRunner

from listbuilder.hosting.cli import main, upkeep

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def back_up(officer, monkeypatch):
    monkeypatch.setattr(upkeep, "open_installation", lambda data, migrate: None)
    return lambda path: CliRunner().invoke(main, ["backup", str(path)]).output


def test_a_folder_gets_a_file_and_a_missing_one_is_refused(back_up, tmp_path):
    assert "No such file or directory" in back_up(f"{tmp_path}/nightly/")
    assert "not encrypted" in back_up(tmp_path)
    assert [file.suffix for file in tmp_path.iterdir()] == [".backup"]


def test_another_user_s_folder_is_explained(back_up, tmp_path, monkeypatch):
    def shut(call):  # The tests may run as root, to whom no folder is shut.
        def refuse(path, *arguments, **options):
            if str(path).startswith(str(tmp_path)):
                raise PermissionError(errno.EACCES, "Permission denied")
            return call(path, *arguments, **options)

        return refuse

    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", shut(os.stat))
        patch.setattr(os, "open", shut(os.open))
        assert "open to the server's user" in back_up(tmp_path / "move.backup")
