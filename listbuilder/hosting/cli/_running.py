"""Runs a whole installation in the foreground: web server, workers and clock."""

import errno
import signal
import socket
import time
from collections.abc import Callable, Iterator

import click

from listbuilder.core.jobs.queues import CLOCK, SUPERVISOR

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

    beats, supervisor, clock = until_stopped(), Supervisor(), Clock(CLOCK, SUPERVISOR)
    next(beats)
    try:
        supervisor.tend()
        prepare()
        with serving(listener):
            started()
            for _ in beats:
                supervisor.tend()
                clock.tick()
    finally:
        supervisor.stop()
