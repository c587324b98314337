import json
import os
import re
import ssl
import subprocess
import sys

import pytest
from celery import Celery
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpResponse

from listbuilder.core.middleware import only_pages_run
from tests.fixtures.processes import ROOT
from tests.fixtures.settings import load

# Notes each variable that our own code asks the environment for, and then checks the deployment.
SPY = """
import json, os, sys

asked, get = set(), os._Environ.__getitem__

def spy(environment, name):
    caller = sys._getframe(1)
    while caller.f_globals["__name__"].split(".")[0] in ("os", "collections", "environ"):
        caller = caller.f_back
    if caller.f_globals["__name__"].startswith("listbuilder."):
        asked.add(name)
    return get(environment, name)

os._Environ.__getitem__ = spy
import django, django.core.management

django.setup()
print(json.dumps(sorted(asked - {"DJANGO_SETTINGS_MODULE"})))
django.core.management.call_command("check", deploy=True, fail_level="WARNING")
"""


def documented(page):
    return re.findall(r"^\| `([A-Z][A-Z_]+)` \|", page.read_text(), re.MULTILINE)


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    """What the spy prints for an installation with TLS and a provider. It connects to nothing."""
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "listbuilder.settings",
        "LISTBUILDER_DATA": str(tmp_path_factory.mktemp("data")),
        "DATABASE_URL": "",
        "PUBLIC_URL": "https://vote.example.org",
        "OIDC_ISSUER": "https://id.example.org",
        "OIDC_CLIENT_ID": "id",
        "OIDC_CLIENT_SECRET": "secret",
    }
    environment.pop("DJANGO_ALLOW_ASYNC_UNSAFE", None)  # which the browser's tests set
    command = [sys.executable, "-c", SPY]
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.stdout, done.stderr
    return done


def test_the_deployment_check_is_clean(deployed):
    assert "no issues (0 silenced)" in deployed.stdout, deployed.stderr


def test_every_setting_is_documented_once(deployed):
    read = json.loads(deployed.stdout.splitlines()[0])
    assert sorted(documented(ROOT / "docs/hosts/settings.md")) == read

    everywhere = [name for page in (ROOT / "docs").rglob("*.md") for name in documented(page)]
    assert [name for name in read if everywhere.count(name) > 1] == []

    example = (ROOT / "docs/hosts/server/listbuilder.env").read_text()
    assert set(re.findall(r"^(\w+)=", example, re.MULTILINE)) <= set(read)


PROVIDER = {
    "OIDC_ISSUER": "https://id.example.org",
    "OIDC_CLIENT_ID": "id",
    "OIDC_CLIENT_SECRET": "secret",
}


@pytest.mark.parametrize("name", ["SECRET_KEY", "OIDC_CLIENT_SECRET"])
def test_a_secret_may_start_with_a_dollar(monkeypatch, name):
    assert load(monkeypatch, **PROVIDER | {name: "$x7"})[name] == "$x7"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PUBLIC_URL", "vote.example.org"),
        ("PUBLIC_URL", "https://vote.example.org/vote"),
        ("PUBLIC_URL", "https://vote.example.org?x"),
        ("PUBLIC_URL", "https://vote.example.org:x"),
        ("PUBLIC_URL", "https://vote.example.org "),
        ("PUBLIC_URL", "https://[x"),
        ("OIDC_ISSUER", "https://[x"),
        ("REDIS_URL", "redis://:hunter2/x@localhost:6379/0"),
        ("REDIS_URL", "redis://localhost/first"),
        ("DATABASE_URL", "$NAME"),
    ],
)
def test_a_bad_address_is_named_and_not_quoted(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=f"{name} must look like") as refusal:
        load(monkeypatch, **PROVIDER | {name: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("kind", ["image/svg+xml", "text/xml", "application/xhtml+xml"])
def test_a_browser_runs_nothing_of_a_file(rf, kind):
    answer = only_pages_run(lambda request: HttpResponse("<script/>", content_type=kind))
    policy = answer(rf.get("/"))["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "sandbox" in policy


def test_a_browser_does_not_guess_what_a_file_is(db, client):
    response = client.get("/health/")
    assert "sandbox" in response["Content-Security-Policy"]
    assert response["X-Content-Type-Options"] == "nosniff"


def test_a_redis_with_tls_must_have_a_valid_certificate(monkeypatch):
    app = Celery(set_as_current=False)
    found = load(monkeypatch, REDIS_URL="rediss://localhost/0")
    app.conf.update(
        broker_url=found["CELERY_BROKER_URL"], broker_use_ssl=found["CELERY_BROKER_USE_SSL"]
    )

    checks = app.connection_for_write().ssl

    assert (checks["ssl_cert_reqs"], checks["ssl_check_hostname"]) == (ssl.CERT_REQUIRED, True)
