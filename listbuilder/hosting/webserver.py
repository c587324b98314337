"""The web server of `listbuilder serve`."""

import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer
from waitress.task import ErrorTask

from listbuilder.core.middleware import too_large
from listbuilder.wsgi import application

THREADS = 8

# A phone opens up to six connections. macOS starts a program with 256 files, and allows 10,240.
MOST_OPEN_FILES = 10_240
# Templates, the database, uploads and the workers' pipes need files too.
SPARE_FILES = 100
# Every turn of waitress's loop looks at every connection, so idle ones slow the others.
SECONDS_KEPT_IDLE = 10


class ReadableError(ErrorTask):  # type: ignore[misc]
    """waitress refuses an oversized request from its headers, before Django hears of it."""

    def execute(self) -> None:
        if self.request.error.code != 413:
            super().execute()
            return
        page = too_large()
        self.status = f"{page.status_code} {page.reason_phrase}"
        self.response_headers.extend(page.items())
        self.content_length = len(page.content)
        self.set_close_on_finish()
        self.write(page.content)


class Channel(HTTPChannel):  # type: ignore[misc]
    error_task_class = ReadableError


class Server(TcpWSGIServer):  # type: ignore[misc]
    """At its limit waitress would stop accepting. This closes the quietest connections instead."""

    channel_class = Channel

    def handle_accept(self) -> None:
        # waitress takes one newcomer at each turn of its loop, which would keep a crowd waiting.
        while len(self._map) < self.adj.connection_limit:
            before = len(self._map)
            super().handle_accept()
            if len(self._map) == before:
                return
        unserved = [channel for channel in self.active_channels.values() if not channel.requests]
        unserved.sort(key=lambda channel: channel.last_activity)
        for channel in unserved[: self.adj.connection_limit // 10]:
            channel.handle_close()

    def maintenance(self, now: float) -> None:
        """A request or an answer that is on its way has waitress's two minutes."""
        super().maintenance(now)
        for channel in self.active_channels.values():
            in_use = channel.request or channel.requests or channel.total_outbufs_len
            if not in_use and channel.last_activity < now - SECONDS_KEPT_IDLE:
                channel.will_close = True


def _raise_file_limit() -> int:
    """Returns how many files this process may now open."""
    if sys.platform == "win32":
        return 512  # what its `select` can watch
    import resource

    _soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    files = MOST_OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, MOST_OPEN_FILES)
    resource.setrlimit(resource.RLIMIT_NOFILE, (files, hard))
    return files


@contextmanager
def serving(listener: socket.socket) -> Iterator[None]:
    """Answer requests in other threads. On leaving, the requests in hand may still finish."""
    server = Server(
        application,
        _sock=listener,
        bind_socket=False,
        sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
        threads=THREADS,
        connection_limit=_raise_file_limit() - SPARE_FILES,
        backlog=4096,
        cleanup_interval=2,
        asyncore_use_poll=True,
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        url_scheme=settings.PUBLIC_URL.partition(":")[0],
        clear_untrusted_proxy_headers=False,  # The setting PROXIES says which to believe.
        ident="listbuilder",
    )
    threading.Thread(target=server.run, name="web server", daemon=True).start()
    try:
        yield
    finally:
        server.accepting = False
        server.task_dispatcher.shutdown(timeout=5)
