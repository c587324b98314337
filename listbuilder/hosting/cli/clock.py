from pathlib import Path

import click

from listbuilder.core.jobs.queues import CLOCK
from listbuilder.hosting.cli._installation import data_option, open_installation
from listbuilder.hosting.cli._running import until_stopped


@click.command("clock")
@data_option
def command(data: Path | None) -> None:
    """Run the clock, for a server that does not use `serve`.

    It does what is due at a set time, and restarts the jobs that a worker has lost.
    """
    open_installation(data, migrate=False)
    from listbuilder.core.jobs.clock import Clock

    clock = Clock(CLOCK)
    for _ in until_stopped():
        clock.tick()
