"""Runs a module, and stops it when standard input closes, so that it ends with the rehearsal."""

import os
import runpy
import signal
import sys
import threading


def stop_when_input_closes() -> None:
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=stop_when_input_closes, daemon=True).start()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
