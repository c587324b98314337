"""No log holds a credential or a ranking."""

import logging
import os
import re
import socket
import subprocess
import sys
from io import StringIO

import pytest
from django.db import OperationalError, connection
from django.test import Client

from tests.fixtures.people import PASSWORD
from tests.fixtures.processes import ROOT

SECRET = "S3CRETS3CRETS3CRETS3"


@pytest.fixture
def log(db):
    """What the product's own handler writes, at its most talkative."""
    (handler,) = (handler for handler in logging.root.handlers if handler.name == "stderr")
    written, level = StringIO(), logging.root.level
    stream = handler.setStream(written)
    logging.root.setLevel(logging.INFO)
    yield written
    logging.root.setLevel(level)
    handler.setStream(stream)


def test_django_and_waitress_name_the_route_and_never_the_token(log):
    client = Client(enforce_csrf_checks=True)
    client.get(f"/set-up/{SECRET}/")
    client.post(f"/set-up/{SECRET}/")
    client.get(f"/set-upp/{SECRET}/")
    client.get(f"/set-up/A {SECRET}/")
    client.post("/vote/", secure=True, HTTP_REFERER=f"https://other.example.org/v/{SECRET}/")
    logging.getLogger("waitress").error("Exception while serving /set-up/%s/", SECRET)

    assert log.getvalue().count("/set-up/<token>/") == 4
    assert "other.example.org" in log.getvalue()
    assert SECRET not in log.getvalue()


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ValueError(f"3,1,2 {SECRET} {PASSWORD}"), "ValueError (its words are withheld)"),
        (OperationalError("the disk is full"), "OperationalError: the disk is full"),
    ],
)
def test_a_fault_is_traced_without_what_was_sent(log, error, words):
    def fail(*arguments):
        raise error

    client = Client(raise_request_exception=False)
    with connection.execute_wrapper(fail):
        client.get(f"/v/{SECRET}/")
        client.post("/vote/", {"code": SECRET, "ranking": "3,1,2"})
        client.post("/sign-in/", {"username": "a@example.org", "password": PASSWORD})

    assert words in log.getvalue()
    assert "in clean" in log.getvalue()
    assert not re.search(f"3,1,2|{SECRET}|{PASSWORD}", log.getvalue())


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_gunicorn_quotes_no_request(tmp_path):
    """Its database has no tables, so the pages fail too."""
    requests = [
        f"GET /v/{SECRET}/ HTTP/1.0\r\nHost: localhost",
        f"GET/v/{SECRET}/",
        f"GET / HTTP/1.0\r\nCookie {SECRET}",
    ]
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "listbuilder.settings",
        "LISTBUILDER_DATA": str(tmp_path),
        "DATABASE_URL": "",
    }
    with socket.create_server(("127.0.0.1", 0)) as listener:
        options = ["--workers", "1", "--bind", f"fd://{listener.fileno()}"]
        with subprocess.Popen(
            [
                sys.executable,
                "-m",
                "gunicorn",
                "-c",
                "python:listbuilder.gunicorn_config",
                *options,
            ],
            env=environment,
            cwd=ROOT,
            pass_fds=[listener.fileno()],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as server:
            try:
                for request in requests:
                    with socket.create_connection(listener.getsockname(), timeout=60) as visit:
                        visit.sendall(f"{request}\r\n\r\n".encode())
                        assert re.match(rb"HTTP/1\.. [45]", visit.recv(100))
            finally:
                server.terminate()
            output = server.communicate(timeout=60)[0]

    assert "/v/<str:token>/" in output
    assert output.count("Invalid request") == 2
    assert SECRET not in output


def test_the_proxy_logs_nothing_that_a_visitor_chose():
    conf = (ROOT / "docs/hosts/server/nginx.conf").read_text()
    (log_format,) = re.findall(r"^log_format listbuilder (.*);", conf, re.MULTILINE)
    harmless = {"time_iso8601", "request_method", "status", "request_time"}
    assert set(re.findall(r"\$\{?(\w+)", log_format)) == harmless

    servers = conf.split("\nserver {")[1:]
    assert len(servers) == 2
    for server in servers:
        assert re.findall(r"access_log \S+ (\w+);|access_log", server) == ["listbuilder"]
        assert re.findall(r"error_log (\S+)", server) == ["/dev/null"]


def test_a_refusal_is_one_line(log, officer_client):
    forbidden = officer_client.get("/administrators/")
    wrong_host = officer_client.get("/", HTTP_HOST="other.example.org")

    assert (forbidden.status_code, wrong_host.status_code) == (403, 400)
    assert "Forbidden" in log.getvalue()
    assert "Traceback" not in log.getvalue()
