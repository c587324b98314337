"""The web server of `listbuilder serve`."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask

from listbuilder.core.middleware import too_large
from listbuilder.wsgi import application

# Fewer than the connections in PostgreSQL's pool, so that the clock always gets one.
THREADS = 8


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


@contextmanager
def serving(listener: socket.socket) -> Iterator[None]:
    """Answer requests in other threads. On leaving, the requests in hand may still finish."""
    server: Any = create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,
        asyncore_use_poll=True,
        max_request_body_size=settings.MAX_REQUEST_BYTES,
        url_scheme=settings.PUBLIC_URL.partition(":")[0],
        clear_untrusted_proxy_headers=False,  # The setting PROXIES says which to believe.
        ident="listbuilder",
    )
    server.channel_class = Channel
    threading.Thread(target=server.run, name="web server", daemon=True).start()
    try:
        yield
    finally:
        server.accepting = False
        server.task_dispatcher.shutdown(timeout=5)
