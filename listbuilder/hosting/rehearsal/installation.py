"""A throwaway installation: `listbuilder serve`, or a party's server with two of everything."""

import os
import re
import secrets
import signal
import socket
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from listbuilder.hosting.rehearsal.journal import Journal, Mishap
from listbuilder.hosting.rehearsal.processes import Process
from listbuilder.hosting.rehearsal.services import Services

WEB_SERVERS = 2
WORKERS = 2

_FIRST_ADMINISTRATOR = re.compile(r"^(http://[^/]+/set-up/\S+)\n", re.MULTILINE)


class Installation:
    first_administrator_link = ""

    def __init__(
        self, ports: list[int], folder: Path, settings: Mapping[str, str], log: Path
    ) -> None:
        self.ports, self.url = ports, f"http://127.0.0.1:{ports[0]}"
        self.processes: list[Process] = []
        self._folder, self._log = folder, log
        self._settings = {
            **settings,
            "DJANGO_SETTINGS_MODULE": "listbuilder.hosting.rehearsal.inside.settings",
            "PUBLIC_URL": self.url,
            # With the database and Redis, this is all that the processes share.
            "KEY_DIR": str(folder / "keys"),
            "SECRET_KEY": secrets.token_urlsafe(50),
        }

    def start_embedded(self, journal: Journal) -> None:
        self._run("web server", "listbuilder", "serve", "--port", str(self.ports[0]))
        self._wait_for_link(journal)

    def start_server(self, journal: Journal) -> None:
        self._run("migration", "listbuilder", "migrate")
        self._wait_for_link(journal)
        self.processes[0].stop()
        self.processes.clear()
        each = str(min(max((os.cpu_count() or 1) // WEB_SERVERS, 1), 6))
        gunicorn = ["gunicorn", "--config", "python:listbuilder.gunicorn_config", "--workers", each]
        for port in self.ports:
            self._run("web server", *gunicorn, "--bind", f"127.0.0.1:{port}")
        for _number in range(WORKERS):
            self._run("worker", "listbuilder", "worker")
        self._run("clock", "listbuilder", "clock")
        for _try in self._starting(journal):
            if all(map(_is_listening, self.ports)):
                break

    def kill(self, pid: int) -> str:
        """SIGKILL one of our processes and have it restarted. Says what it was, if not gone."""
        try:
            group = os.getpgid(pid)
            for process in self.processes:
                if process.popen.pid == group:
                    process.kill_and_restart()
                    return process.name
            os.kill(pid, signal.SIGKILL)
        except ProcessLookupError:
            return ""
        return "worker"  # of `serve`, which restarts it

    def stop(self) -> None:
        with ExitStack() as stopping:
            for process in self.processes:
                process.ask_to_stop()
                stopping.callback(process.stop)

    def _run(self, name: str, *arguments: str) -> None:
        folder = self._folder / f"data-{len(self.processes)}"
        self.processes.append(
            Process(name, arguments, folder=folder, settings=self._settings, log=self._log)
        )

    def _wait_for_link(self, journal: Journal) -> None:
        for _try in journal.tries(f"The installation did not start. See {self._log}.", pause=0.1):
            ended = self.processes[0].popen.poll() is not None
            if found := _FIRST_ADMINISTRATOR.search(self._log.read_text()):
                self.first_administrator_link = found[1]
                return
            if ended:
                raise self._did_not_start()

    def _starting(self, journal: Journal) -> Iterator[None]:
        for _try in journal.tries(f"The installation did not start. See {self._log}.", pause=0.1):
            if any(process.popen.poll() is not None for process in self.processes):
                raise self._did_not_start()
            yield

    def _did_not_start(self) -> Mishap:
        return Mishap(f"The installation did not start: {self._log.read_text()[-400:]}")


@contextmanager
def running_installation(
    *,
    folder: Path,
    services: Services | None,
    settings: Mapping[str, str],
    log: Path,
    journal: Journal,
) -> Iterator[Installation]:
    """`settings` are environment variables. All output goes to `log`."""
    with ExitStack() as running:
        ports = [running.enter_context(_own_port()) for _ in range(WEB_SERVERS if services else 1)]
        if services:
            settings = {**settings, **services.settings()}
            running.callback(services.remove_own_keys)
        installation = Installation(ports, folder, settings, log)
        running.callback(installation.stop)
        (installation.start_server if services else installation.start_embedded)(journal)
        yield installation


@contextmanager
def _own_port() -> Iterator[int]:
    """A free port. Linux lets us keep it, so that nobody else gets it while its server is dead."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        if not sys.platform.startswith("linux"):
            holder.close()
        yield port


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
