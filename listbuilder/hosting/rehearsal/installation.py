"""A throwaway installation: `listbuilder serve`, or a party's server with two of everything."""

import os
import re
import secrets
import signal
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import psycopg
import redis

from listbuilder.core.errors import Refusal
from listbuilder.hosting.rehearsal.journal import Journal, RehearsalError

# Nothing else is passed on. On a party's server the environment names the real database, mail
# server and key folder, and a list of what to hide would miss the next setting.
_INHERITED = re.compile(r"PATH|HOME|LANG|LC_\w+|TMPDIR|LD_LIBRARY_PATH|(PYTHON|NUMBA_|XDG_)\w+")

SECONDS_TO_STOP = 20
WEB_SERVERS = 2
WORKERS = 2

_FIRST_ADMINISTRATOR = re.compile(r"^(http://[^/]+/set-up/\S+)\n", re.MULTILINE)

_ANY_TABLE = r"""
    SELECT relname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
    ORDER BY relname LIMIT 1
"""


@dataclass(frozen=True)
class Services:
    """The PostgreSQL database and the Redis that a rehearsal is lent."""

    database_url: str = field(repr=False)
    redis_url: str = field(repr=False)
    redis_prefix: str = field(default_factory=lambda: f"rehearsal-{secrets.token_hex(8)}:")

    def settings(self) -> dict[str, str]:
        return {
            "DATABASE_URL": self.database_url,
            "REDIS_URL": self.redis_url,
            "REHEARSAL_REDIS_PREFIX": self.redis_prefix,
        }

    def check(self) -> None:
        """Changes nothing. No message quotes an address, which may hold a password."""
        self._check_database()
        try:
            if not self.redis_url.startswith(("redis://", "rediss://")):
                raise ValueError
            with self._redis() as server:
                server.ping()
        except (TypeError, ValueError):
            raise Refusal("--redis-url must look like redis://localhost:6379/0.") from None
        except redis.RedisError as error:
            raise Refusal(f"Redis cannot be used: {error}") from None

    def remove_own_keys(self) -> None:
        with suppress(redis.RedisError), self._redis() as server:
            for key in server.scan_iter(match=f"{self.redis_prefix}*", count=1000):
                server.delete(key)

    def _check_database(self) -> None:
        try:
            if not self.database_url.startswith(("postgres://", "postgresql://")):
                raise ValueError
            named = psycopg.conninfo.conninfo_to_dict(self.database_url)
            if not named.get("dbname") or not str(named.get("port", 0)).isdecimal():
                raise ValueError
        except (ValueError, psycopg.ProgrammingError):
            raise Refusal(
                "--database-url must look like postgresql://user:password@localhost/rehearsal. "
                "In the password, write / as %2F, ? as %3F, # as %23 and @ as %40."
            ) from None
        try:
            with psycopg.connect(self.database_url, connect_timeout=10) as database:
                table = database.execute(_ANY_TABLE).fetchone()
        except psycopg.Error as error:
            raise Refusal(f"The database cannot be used: {error}") from None
        if table:
            raise Refusal(
                f"That database already holds data (it has the table {table[0]!r}), so it was "
                "left alone. Create an empty one for the rehearsal."
            )

    def _redis(self) -> redis.Redis:
        return redis.Redis.from_url(self.redis_url, socket_connect_timeout=5, socket_timeout=5)


def environment(settings: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if _INHERITED.fullmatch(name)}
    # A checkout is found this way from any working directory.
    paths = [str(Path(__file__).resolve().parents[3]), *filter(None, [inherited.get("PYTHONPATH")])]
    return {**inherited, "PYTHONPATH": os.pathsep.join(paths), "PYTHONUNBUFFERED": "1", **settings}


class Process:
    """`python -m` with these arguments, in a process group and a data folder of its own."""

    def __init__(
        self,
        name: str,
        arguments: Sequence[str],
        *,
        folder: Path,
        settings: Mapping[str, str],
        log: Path,
    ) -> None:
        self.name, self._arguments, self._folder, self._log = name, arguments, folder, log
        self._environment = environment({**settings, "LISTBUILDER_DATA": str(folder)})
        self.popen = self._start()

    def kill_and_restart(self) -> None:
        self._kill()
        self.popen = self._start()

    def ask_to_stop(self) -> None:
        if self.popen.stdin:
            self.popen.stdin.close()

    def stop(self) -> None:
        self.ask_to_stop()
        try:
            with suppress(subprocess.TimeoutExpired):
                self.popen.wait(timeout=SECONDS_TO_STOP)
        finally:
            self._kill()  # if it hangs, or Ctrl-C was pressed again

    def _kill(self) -> None:
        if self.popen.poll() is None:
            os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()
        self.ask_to_stop()

    def _start(self) -> "subprocess.Popen[bytes]":
        self._folder.mkdir(exist_ok=True)
        with self._log.open("ab") as output:
            return subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    "listbuilder.hosting.rehearsal.stop_with_parent",
                    *self._arguments,
                ],
                env=self._environment,
                cwd=self._folder,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )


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
        self._wait_for(lambda: all(map(_is_listening, self.ports)), journal)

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
        self._wait_for(lambda: _FIRST_ADMINISTRATOR.search(self._log.read_text()), journal)
        self.first_administrator_link = _FIRST_ADMINISTRATOR.findall(self._log.read_text())[0]

    def _wait_for(self, started: Callable[[], object], journal: Journal) -> None:
        for _try in journal.tries(f"The installation did not start. See {self._log}.", pause=0.1):
            ended = any(process.popen.poll() is not None for process in self.processes)
            if started():
                return
            if ended:
                raise RehearsalError(
                    f"The installation did not start: {self._log.read_text()[-400:]}"
                )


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
