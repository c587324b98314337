from pathlib import Path

import click

from listbuilder.core.jobs.queues import Queue
from listbuilder.hosting.cli._installation import data_option, open_installation

QUEUES = [queue.value for queue in Queue]


@click.command("worker")
@click.option(
    "--queue",
    "queues",
    type=click.Choice(QUEUES),
    multiple=True,
    help="Take jobs of this kind only. It can be repeated; the default is all.",
)
@click.option("--supervised", is_flag=True, hidden=True)
@data_option
def command(queues: tuple[str, ...], supervised: bool, data: Path | None) -> None:
    """Run one worker, for a server that does not use `serve`."""
    open_installation(data, migrate=False)
    from listbuilder.core.jobs.workers import work

    work(queues or QUEUES, supervised=supervised)
