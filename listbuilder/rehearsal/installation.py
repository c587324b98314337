"""A throwaway installation: `listbuilder serve` in a process and a folder of its own."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from listbuilder.rehearsal.journal import Journal, Mishap

# Nothing else is passed on. On a party's server the environment names the real database, mail
# server and key folder, and a list of what to hide would miss the next setting.
_INHERITED = re.compile(r"PATH|HOME|LANG|LC_\w+|TMPDIR|LD_LIBRARY_PATH|(PYTHON|NUMBA_|XDG_)\w+")

SECONDS_TO_STOP = 20


@dataclass(frozen=True)
class Installation:
    url: str
    first_administrator_link: str


def environment(settings: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if _INHERITED.fullmatch(name)}
    # A checkout is found this way from any working directory.
    paths = [str(Path(__file__).resolve().parents[2]), *filter(None, [inherited.get("PYTHONPATH")])]
    return {**inherited, "PYTHONPATH": os.pathsep.join(paths), "PYTHONUNBUFFERED": "1", **settings}


@contextmanager
def running_installation(
    *, settings: Mapping[str, str], log: Path, journal: Journal
) -> Iterator[Installation]:
    """`settings` are environment variables. All its output goes to `log`."""
    with tempfile.TemporaryDirectory(prefix="listbuilder-rehearsal-") as folder:
        with log.open("wb") as output:
            server = subprocess.Popen(
                [sys.executable, "-m", "listbuilder.rehearsal.tethered", "serve", "--port", "0"],
                env=environment({**settings, "LISTBUILDER_DATA": folder}),
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        try:
            yield _wait_until_started(server, log, journal)
        finally:
            _stop(server)


def _wait_until_started(
    server: "subprocess.Popen[bytes]", log: Path, journal: Journal
) -> Installation:
    for _try in journal.tries(f"The installation did not start. See {log}.", pause=0.1):
        if found := re.search(r"^((http://[^/]+)/set-up/\S+)\n", log.read_text(), re.MULTILINE):
            break
        if server.poll() is not None:
            raise Mishap(f"The installation did not start: {log.read_text()[-400:]}")
    assert found
    return Installation(url=found[2], first_administrator_link=found[1])


def _stop(server: "subprocess.Popen[bytes]") -> None:
    """Closing its input asks the server to stop, and it stops its workers."""
    try:
        with suppress(subprocess.TimeoutExpired):
            server.communicate(timeout=SECONDS_TO_STOP)
    finally:
        if server.poll() is None:  # It hangs, or Ctrl-C was pressed again.
            os.killpg(server.pid, signal.SIGKILL)
            server.wait()
