"""Kills the installation's own processes in the middle of their work.

The work may take only a millisecond, so the rehearsal sets a breakpoint at a random step of it.
The process that reaches that step waits there and leaves its id, and the rehearsal kills it.
A breakpoint is a file, so that the steps of all processes count together: it holds the number of
the step, and each step adds a byte. inside/breakpoints.py reports the steps.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random

from listbuilder.hosting.rehearsal.installation import Installation
from listbuilder.hosting.rehearsal.journal import Journal

CASTING = "casting"  # within the cast's transaction
ANSWERING = "answering"  # between the commit and the receipt
MAILING = "mailing"
OPENING = "opening"
COUNTING = "counting"
ARCHIVING = "archiving"  # These two are only in a verifiable vote.
CHECKING = "checking"

JOBS = {
    "mail.send": MAILING,
    "voting.open_box": OPENING,
    "results.count": COUNTING,
    "verifiable.make_archive": ARCHIVING,
    "trustees.check": CHECKING,
    "trustees.finish": OPENING,
}

# The SQL statements that each is sure to take.
STEPS_OF_A_CAST = 3
STEPS_OF_A_MAIL = 5

# About as many as they take. A job that ends sooner is stopped at its last.
STEPS_OF_THE_OPENING = 40
STEPS_OF_THE_COUNT = 12
STEPS_OF_A_CHECK = 20

_DIGITS = 12

# If the rehearsal itself has been killed, nobody comes.
_SECONDS_AT_A_BREAKPOINT = 30


@dataclass(frozen=True)
class Breakpoint:
    folder: Path
    name: str

    def set(self, step: int) -> None:
        draft = self.folder / "draft"
        draft.write_text(f"{step:0{_DIGITS}}")
        draft.rename(self.folder / self.name)

    def step(self, *, last: bool = False) -> None:
        path = self.folder / self.name
        with suppress(FileNotFoundError):  # It is not set, or another process has reached it.
            with os.fdopen(os.open(path, os.O_RDWR | os.O_APPEND), "r+b", buffering=0) as file:
                fatal = int(file.read(_DIGITS))
                file.write(b".")
                taken = file.tell() - _DIGITS
            if last or taken >= fatal:
                path.rename(self.folder / f"{self.name}.{os.getpid()}")
                time.sleep(_SECONDS_AT_A_BREAKPOINT)

    def take_waiting_process(self) -> int | None:
        """The id of the process that waits here."""
        for path in self.folder.glob(f"{self.name}.*"):
            path.unlink()
            return int(path.suffix[1:])
        return None


class Faults:
    def __init__(self, folder: Path, installation: Installation, journal: Journal, seed: int):
        self._folder, self._installation, self._journal = folder, installation, journal
        self._chance = Random(seed)
        self._steps: dict[str, int] = {}

    def set_breakpoints(self, *, casts: int, mails: int, verifiable: bool = False) -> None:
        steps = {
            MAILING: STEPS_OF_A_MAIL * max(mails, 1),
            CASTING: STEPS_OF_A_CAST * casts,
            ANSWERING: casts,
            OPENING: STEPS_OF_THE_OPENING,
            COUNTING: STEPS_OF_THE_COUNT,
        }
        if verifiable:
            steps |= {ARCHIVING: STEPS_OF_THE_OPENING, CHECKING: STEPS_OF_A_CHECK}
        for name, most in steps.items():
            self._steps[name] = step = self._chance.randint(1, most)
            Breakpoint(self._folder, name).set(step)

    def kill_those_waiting(self) -> None:
        for name, step in list(self._steps.items()):
            point = Breakpoint(self._folder, name)
            if pid := point.take_waiting_process():
                if victim := self._installation.kill(pid):
                    del self._steps[name]
                    self._journal.killed(victim, during=name, step=step)
                else:  # It has just gone down with another.
                    point.set(1)

    @contextmanager
    def watching(self) -> Iterator[None]:
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(0.02):
                self.kill_those_waiting()

        thread = threading.Thread(target=watch, name="faults")
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()
        for name in self._steps:
            self._journal.error(f"No process was killed during {name}.")
