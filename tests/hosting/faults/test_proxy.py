"""The guide's nginx file, on loopback and without TLS, while listbuilder does not answer."""

import re
import shutil
import socket
import subprocess

import pytest
from django.urls import reverse

from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import Envelope
from tests.fixtures.processes import ROOT
from tests.fixtures.services import free_port, is_listening, missing, wait_for
from tests.fixtures.voting import form_of
from tests.hosting.faults.member import Member, has_receipt
from tests.hosting.web import Web

FORM = {"ranking": "3,1", "entry": "7", "act": "review"}


@pytest.fixture
def port_behind():
    return free_port()


@pytest.fixture
def proxy(tmp_path, port_behind):
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if not nginx:
        missing("nginx is not installed")
    port, site = free_port(), (ROOT / "docs/hosts/server/nginx.conf").read_text()
    for pattern, ours in {
        r"(?s)server \{\n    listen 80;.*?\n\}": "",
        r"listen 443.*": f"listen 127.0.0.1:{port};",
        r"(listen \[|ssl_|access_log).*": "",
        r"127.0.0.1:8000": f"127.0.0.1:{port_behind}",
        r"/opt/listbuilder/source": str(ROOT),
        r"timeout 30s": "timeout 2s",
    }.items():
        site = re.sub(pattern, ours, site)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    folders = "".join(f"{kind}_temp_path {tmp_path};" for kind in kinds)
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {folders}\n{site} }}"
    )
    with subprocess.Popen([nginx, "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"]) as server:
        try:
            wait_for(lambda: server.poll() is not None or is_listening(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def test_a_server_that_hangs_costs_no_ranking(proxy, port_behind):
    with socket.create_server(("127.0.0.1", port_behind)):
        page = Web(proxy).post("/vote/1/", data=FORM, headers={"Accept-Language": "de-AT,en"})

    assert (page.status_code, form_of(page)) == (504, FORM)
    assert "Erneut versuchen" in page.text
    assert page.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    ("path", "body", "site"),
    [
        ("/vote/1/", "ranking=3&code=ABCD", "same-origin"),
        ("/vote/1/", 'ranking=3"><b>', "same-origin"),
        ("/vote/1/", "ranking=3", "cross-site"),
        ("/sign-in/", "ranking=3&password=secret", "same-origin"),
    ],
)
def test_nothing_else_is_handed_back(proxy, path, body, site):
    page = Web(proxy).post(path, data=body, headers={"Sec-Fetch-Site": site})

    assert page.status_code == 502
    assert "Reload this page" in page.text
    assert "ranking" not in page.text


@pytest.mark.slow
def test_a_ballot_is_cast_from_the_proxy_s_page(proxy, port_behind, start_here, sealed_vote):
    def serve():
        server = start_here("serve", "--port", port_behind, PUBLIC_URL=proxy)
        server.printed("is running")
        return server

    server, code = serve(), issue_credential(entry=RollEntry.objects.of(sealed_vote)[0])
    member = Member(proxy + reverse("voting:link", args=[code]))
    review = member.review("3,1")
    server.stop()

    failed = member.send(review)
    serve()

    assert (failed.status_code, form_of(failed)["ranking"]) == (502, "3,1")
    assert has_receipt(member.send(failed))
    assert Envelope.objects.count() == 1
