import pytest
from click.testing import CliRunner

from counting.cli import main
from counting.files.blt import write_blt
from tests.counting.methods.contests import ballots_of


@pytest.fixture
def blt(tmp_path):
    """Writes ballots, or text such as "3 AB, 2 BA", to a file, and gives its path."""

    def write(ballots):
        path = tmp_path / "ballots.blt"
        path.write_bytes(write_blt(ballots_of(ballots) if isinstance(ballots, str) else ballots))
        return str(path)

    return write


@pytest.fixture
def cli():
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)
