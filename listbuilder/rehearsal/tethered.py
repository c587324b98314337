"""Runs a listbuilder command until its input closes, as it does even if the rehearsal is killed."""

import os
import signal
import threading

from listbuilder.cli import main


def stop_when_input_closes() -> None:
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=stop_when_input_closes, daemon=True).start()
    main()
