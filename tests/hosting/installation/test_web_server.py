"""`listbuilder serve` in a hall full of phones."""

import resource
import socket
from contextlib import ExitStack
from functools import partial
from subprocess import Popen
from urllib.parse import urlsplit

import pytest

from tests.hosting.web import Web

PHONES = 3000


@pytest.mark.slow
@pytest.mark.parametrize("can_be_raised", [True, False])
def test_a_page_is_served_beside_idle_connections(start, monkeypatch, can_be_raised):
    _soft, hard = usual = resource.getrlimit(resource.RLIMIT_NOFILE)
    limit = partial(resource.setrlimit, resource.RLIMIT_NOFILE)
    as_on_macos = partial(limit, (256, hard if can_be_raised else 256))
    monkeypatch.setattr("subprocess.Popen", partial(Popen, preexec_fn=as_on_macos))
    server = start("serve", "--port", 0)
    address = ("127.0.0.1", urlsplit(server.url).port)

    with ExitStack() as hall:
        limit((PHONES + 1000, hard))
        hall.callback(limit, usual)
        for _phone in range(PHONES):
            hall.enter_context(socket.create_connection(address, timeout=30))

        assert Web(server.url).get("/vote/").status_code == 200
    assert "Too many open files" not in server.output
