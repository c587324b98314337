"""The commands that run an installation, or one part of it."""

import errno
import ipaddress
import os
import signal
import socket
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from listbuilder.core.jobs.queues import CLOCK, SUPERVISOR, Queue
from listbuilder.hosting.cli.installation import data_option, open_apart, open_installation

QUEUES = [queue.value for queue in Queue]

port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    metavar="N",
    help="The port to listen on; 0 takes any free one.",
)


def listen(host: str, port: int) -> socket.socket:
    """Take the port before anything else is done, so that a busy one is told at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = f"Port {port} is in use. Stop what is using it, or choose another with --port."
        else:
            cause = f"Cannot listen on {host}, port {port}: {error.strerror}."
        raise click.ClickException(cause) from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def until_stopped() -> Iterator[None]:
    """Yields four times a second, until Ctrl-C or SIGTERM."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, frame: signals.append(number))
    while not signals:
        yield
        time.sleep(0.25)


def run_installation(
    listener: socket.socket,
    *,
    started: Callable[[], None],
    prepare: Callable[[], None] = lambda: None,
) -> None:
    """Serve until stopped. `prepare` runs while the first worker starts, before any page does."""
    from listbuilder.core.jobs.clock import Clock
    from listbuilder.core.jobs.workers import Supervisor
    from listbuilder.hosting.webserver import serving

    beats, supervisor, ticking = until_stopped(), Supervisor(), Clock(CLOCK, SUPERVISOR)
    next(beats)
    try:
        supervisor.tend()
        prepare()
        with serving(listener):
            started()
            for _ in beats:
                supervisor.tend()
                ticking.tick()
    finally:
        supervisor.stop()


@click.command("serve")
@port_option
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@data_option
def serve(port: int, host: str, data: Path | None) -> None:
    """Run the party's installation. That is its pages, workers and clock."""
    listener = listen(host, port)
    if not os.environ.get("PUBLIC_URL"):
        if ipaddress.ip_address(listener.getsockname()[0]).is_unspecified:
            raise click.ClickException(
                f"With --host {host}, set PUBLIC_URL to the address that people will type."
            )
        os.environ["PUBLIC_URL"] = address_of(listener)
    open_installation(data)
    from django.conf import settings

    def started() -> None:
        click.echo(f"listbuilder is running at {settings.PUBLIC_URL}/ (Ctrl-C stops it).")
        click.echo(f"Its data folder is {settings.DATA_DIR}")
        offer_first_administrator()

    run_installation(listener, started=started)


@click.command("demo")
@port_option
@data_option
def demo(port: int, data: Path | None) -> None:
    """Try sample elections, on this machine only."""
    listener = listen("127.0.0.1", port)
    address = address_of(listener)
    open_apart("demo", data, address)
    from listbuilder.hosting.demo.seeding import seed_demo

    run_installation(
        listener,
        prepare=seed_demo,
        started=lambda: click.echo(f"The demo is running at {address}/ (Ctrl-C stops it)."),
    )


@click.command("migrate")
@data_option
def migrate(data: Path | None) -> None:
    """Create or update the database. `serve` does this by itself."""
    open_installation(data)
    click.echo("The database is up to date.")
    offer_first_administrator()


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
def worker(queues: tuple[str, ...], supervised: bool, data: Path | None) -> None:
    """Run one worker, on a server without `serve`."""
    open_installation(data, migrate=False)
    from listbuilder.core.jobs.workers import work

    work(queues or QUEUES, supervised=supervised)


@click.command("clock")
@data_option
def clock(data: Path | None) -> None:
    """Run the clock, on a server without `serve`.

    It does what is due at a set time, and restarts the jobs that a worker has lost.
    """
    open_installation(data, migrate=False)
    from listbuilder.core.jobs.clock import Clock

    ticking = Clock(CLOCK)
    for _ in until_stopped():
        ticking.tick()


def offer_first_administrator() -> None:
    from listbuilder.party.accounts.services import first_administrator_link

    if link := first_administrator_link():
        click.echo(f"\nOpen this link to become the first administrator. It works once.\n{link}")
