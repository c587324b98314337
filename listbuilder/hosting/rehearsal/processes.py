"""One process of a throwaway installation."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

# Nothing else is passed on. On a party's server the environment names the real database, mail
# server and key folder, and a list of what to hide would miss the next setting.
_INHERITED = re.compile(r"PATH|HOME|LANG|LC_\w+|TMPDIR|LD_LIBRARY_PATH|(PYTHON|NUMBA_|XDG_)\w+")

SECONDS_TO_STOP = 20


def environment(settings: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if _INHERITED.fullmatch(name)}
    # A checkout is found this way from any working directory.
    paths = [str(Path(__file__).resolve().parents[3]), *filter(None, [inherited.get("PYTHONPATH")])]
    return {**inherited, "PYTHONPATH": os.pathsep.join(paths), "PYTHONUNBUFFERED": "1", **settings}


class Process:
    """`python -m` with these arguments, in a process group and a data folder of its own."""

    def __init__(
        self,
        name: str,
        arguments: Sequence[str],
        *,
        folder: Path,
        settings: Mapping[str, str],
        log: Path,
    ) -> None:
        self.name, self._arguments, self._folder, self._log = name, arguments, folder, log
        self._environment = environment({**settings, "LISTBUILDER_DATA": str(folder)})
        self.popen = self._start()

    def kill_and_restart(self) -> None:
        self._kill()
        self.popen = self._start()

    def ask_to_stop(self) -> None:
        if self.popen.stdin:
            self.popen.stdin.close()

    def stop(self) -> None:
        self.ask_to_stop()
        try:
            with suppress(subprocess.TimeoutExpired):
                self.popen.wait(timeout=SECONDS_TO_STOP)
        finally:
            self._kill()  # if it hangs, or Ctrl-C was pressed again

    def _kill(self) -> None:
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()
        self.ask_to_stop()

    def _start(self) -> "subprocess.Popen[bytes]":
        self._folder.mkdir(exist_ok=True)
        with self._log.open("ab") as output:
            return subprocess.Popen(
                [sys.executable, "-m", "listbuilder.hosting.rehearsal.tethered", *self._arguments],
                env=self._environment,
                cwd=self._folder,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
