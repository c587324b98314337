"""How a kill lands inside a piece of work that may take only a millisecond.

The rehearsal sets a trap at a random step of the work. The process that takes that step stands
still there and leaves its id, and the rehearsal kills it. A trap is a file, so that the steps of
all processes count together: it holds the number of the step, and each step adds a byte.
"""

import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

CASTING = "casting"  # within the cast's transaction
ANSWERING = "answering"  # between the commit and the receipt
MAILING = "mailing"
OPENING = "opening"
COUNTING = "counting"

JOBS = {"mail.send": MAILING, "voting.open_box": OPENING, "results.count": COUNTING}

_DIGITS = 12

# If the rehearsal itself has been killed, nobody comes.
_SECONDS_TO_WAIT = 30


@dataclass(frozen=True)
class Trap:
    folder: Path
    name: str

    def set(self, step: int) -> None:
        draft = self.folder / "draft"
        draft.write_text(f"{step:0{_DIGITS}}")
        draft.rename(self.folder / self.name)

    def step(self, *, last: bool = False) -> None:
        path = self.folder / self.name
        with suppress(FileNotFoundError):  # It is not set, or has caught somebody else.
            with os.fdopen(os.open(path, os.O_RDWR | os.O_APPEND), "r+b", buffering=0) as file:
                fatal = int(file.read(_DIGITS))
                file.write(b".")
                taken = file.tell() - _DIGITS
            if last or taken >= fatal:
                path.rename(self.folder / f"{self.name}.{os.getpid()}")
                time.sleep(_SECONDS_TO_WAIT)

    def take_catch(self) -> int | None:
        """The id of the process that stands in the trap."""
        for path in self.folder.glob(f"{self.name}.*"):
            path.unlink()
            return int(path.suffix[1:])
        return None
