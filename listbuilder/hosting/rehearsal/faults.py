"""Kills the installation's own processes in the middle of their work."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random

from listbuilder.hosting.rehearsal import traps
from listbuilder.hosting.rehearsal.installation import Installation
from listbuilder.hosting.rehearsal.journal import Journal

# The SQL statements that each is sure to take.
STEPS_OF_A_CAST = 3
STEPS_OF_A_MAIL = 5

# About as many as they take. A job that ends sooner is caught at its last.
STEPS_OF_THE_OPENING = 40
STEPS_OF_THE_COUNT = 12


class Saboteur:
    def __init__(self, folder: Path, installation: Installation, journal: Journal, seed: int):
        self._folder, self._installation, self._journal = folder, installation, journal
        self._chance = Random(seed)
        self._waiting: dict[str, int] = {}

    def set_traps(self, *, casts: int, mails: int) -> None:
        steps = {
            traps.MAILING: STEPS_OF_A_MAIL * max(mails, 1),
            traps.CASTING: STEPS_OF_A_CAST * casts,
            traps.ANSWERING: casts,
            traps.OPENING: STEPS_OF_THE_OPENING,
            traps.COUNTING: STEPS_OF_THE_COUNT,
        }
        for name, most in steps.items():
            self._waiting[name] = step = self._chance.randint(1, most)
            traps.Trap(self._folder, name).set(step)

    def kill_the_caught(self) -> None:
        for name, step in list(self._waiting.items()):
            trap = traps.Trap(self._folder, name)
            if pid := trap.take_catch():
                if victim := self._installation.kill(pid):
                    del self._waiting[name]
                    self._journal.killed(victim, during=name, step=step)
                else:  # It has just gone down with another.
                    trap.set(1)

    def missed(self) -> list[str]:
        return list(self._waiting)


@contextmanager
def watching(saboteur: Saboteur, journal: Journal) -> Iterator[None]:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.02):
            saboteur.kill_the_caught()

    thread = threading.Thread(target=watch, name="saboteur")
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
    for name in saboteur.missed():
        journal.error(f"No process was killed during {name}.")
