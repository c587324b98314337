"""A worker runs this as it starts, so that numba has the compiled kernel in its cache."""

import os
import threading

from counting.engine import Engine


def _end_with_parent() -> None:
    os.read(0, 1)  # However the parent ends, the system closes its end of this pipe.
    os._exit(0)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # Voters and mail come first.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    Engine([(2, (0, 1)), (1, (1, 0))], lot=(0, 1), compiled=True).count_place((), (0, 1))
