import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from listbuilder.settings import mail


def load(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(mail.__file__)


def test_a_server_with_a_password(monkeypatch):
    found = load(monkeypatch, EMAIL_URL="smtp+tls://vote@example.org:p%2F+w@mail.example.org")

    assert [found[f"EMAIL_{name}"] for name in ("HOST", "PORT", "HOST_USER", "HOST_PASSWORD")] == [
        "mail.example.org",
        587,
        "vote@example.org",
        "p/+w",
    ]
    assert (found["EMAIL_USE_TLS"], found["EMAIL_USE_SSL"]) == (True, False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMAIL_URL", "consolemail://"),
        ("EMAIL_URL", "mail.example.org:25"),
        ("EMAIL_URL", "smtp://user:secret/word@mail.example.org"),
        ("EMAIL_FROM", "The party"),
        ("EMAIL_RATE", "0"),
    ],
)
def test_a_wrong_setting_is_named_but_not_quoted(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        load(monkeypatch, **{name: value})

    assert "secret" not in str(refusal.value)
