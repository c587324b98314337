import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.fixtures.settings import load


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        (
            "smtp+tls://vote@example.org:p%2F+w@mail.example.org",
            ["mail.example.org", 587, "vote@example.org", "p/+w", True, False],
        ),
        ("smtp+ssl://u:100%:a/b@c#[@host/", ["host", 465, "u", "100%:a/b@c#[", False, True]),
        ("smtp://[::1]:2525", ["::1", 2525, "", "", False, False]),
    ],
)
def test_the_parts_of_a_server_s_address(monkeypatch, url, expected):
    found = load(monkeypatch, EMAIL_URL=url)

    parts = ("HOST", "PORT", "HOST_USER", "HOST_PASSWORD", "USE_TLS", "USE_SSL")
    assert [found[f"EMAIL_{part}"] for part in parts] == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("EMAIL_URL", "consolemail://"),
        ("EMAIL_URL", "mail.example.org:25"),
        ("EMAIL_URL", "smtp://user:secret@mail.example.org/path"),
        ("EMAIL_URL", "smtp://user:secret@mail.example.org:70000"),
        ("EMAIL_URL", "smtp://secret@mail.example.org"),
        ("EMAIL_URL", "smtp://user:secretä@mail.example.org"),
        ("EMAIL_URL", "smtp://user:secret%ab@mail.example.org"),
        ("EMAIL_FROM", "The party"),
        ("EMAIL_RATE", "0"),
    ],
)
def test_a_wrong_setting_is_named_but_not_quoted(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        load(monkeypatch, **{name: value})

    assert "secret" not in str(refusal.value)
