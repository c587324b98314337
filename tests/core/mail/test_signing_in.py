"""From EMAIL_URL to a server that insists on TLS and a password, as providers do."""

import shutil
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult
from django.urls import reverse

from listbuilder.core.mail.services import try_server_now
from listbuilder.hosting import doctor
from tests.fixtures.services import missing
from tests.fixtures.settings import load
from tests.fixtures.votes import open_now

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")

ACCOUNT = (b"vote@example.org", b"p@ss %41 #/?[:]+&'")
SIGN_IN = "vote@example.org:p@ss %2541 #/?[:]+&%27"


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """A file with a self-made certificate for 127.0.0.1, and its key."""
    if not shutil.which("openssl"):
        missing("OpenSSL's command is not installed (openssl)")
    folder = tmp_path_factory.mktemp("certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=mail -keyout key -out crt"
    command += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "crt", folder / "key"


@pytest.fixture
def election(setup_vote):
    return open_now(setup_vote, voters=1)


@pytest.fixture
def provider(smtp, certificate, monkeypatch, election):
    """provider("smtp+tls") starts the server, for which an invitation is waiting."""

    def check(server, session, envelope, mechanism, account):
        return AuthResult(success=tuple(account) == ACCOUNT, handled=False)

    def start(scheme):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*certificate)
        encryption = {
            "smtp+tls": {"tls_context": context, "require_starttls": True},
            "smtp+ssl": {"ssl_context": context, "auth_require_tls": False},
        }
        smtp.stop()
        smtp.start(auth_required=True, authenticator=check, **encryption[scheme])

    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    return start


@pytest.fixture
def set_url(smtp, settings, monkeypatch):
    def set_url(url):
        for name, value in load(monkeypatch, EMAIL_URL=f"{url}:{smtp.port}").items():
            if name.startswith("EMAIL_"):
                setattr(settings, name, value)

    return set_url


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtp+ssl"])
def test_mail_goes_out_encrypted_and_signed_in(scheme, provider, set_url, smtp, run_jobs):
    provider(scheme)
    set_url(f"{scheme}://{SIGN_IN}@127.0.0.1")

    assert [finding.verdict for finding in doctor.mail()] == ["ok"]
    run_jobs()

    assert smtp.recipients == ["voter1@example.org"]


@pytest.mark.parametrize("scheme", ["smtp+tls", "smtp+ssl"])
def test_no_mail_goes_to_an_untrusted_server(
    scheme, provider, set_url, smtp, monkeypatch, run_jobs
):
    provider(scheme)
    set_url(f"{scheme}://{SIGN_IN}@127.0.0.1")
    monkeypatch.delenv("SSL_CERT_FILE")

    run_jobs()

    assert not smtp.messages
    assert "trust it" in next(doctor.mail()).remedy


@pytest.mark.parametrize(
    ("url", "cause", "remedy"),
    [
        ("smtp+tls://vote@example.org:p@ss@127.0.0.1", "535", "the user and the password"),
        ("smtp+tls://127.0.0.1", "Authentication required", "user:password@"),
        ("smtp://127.0.0.1", "STARTTLS", "smtp+tls://"),
        (f"smtp://{SIGN_IN}@127.0.0.1", "AUTH", "587 takes smtp+tls://"),
        (f"smtp+ssl://{SIGN_IN}@127.0.0.1", "SSL", "587 takes smtp+tls://"),
        (f"smtp+tls://{SIGN_IN}@localhost", "Hostname mismatch", "the host name"),
    ],
)
def test_a_wrong_url_is_explained_and_loses_no_mail(
    url, cause, remedy, provider, set_url, smtp, run_jobs, officer_client, election
):
    provider("smtp+tls")
    set_url(url)

    run_jobs()
    (finding,) = doctor.mail()
    page = officer_client.get(reverse("rolls:mail", args=[election.pk])).text

    assert (finding.verdict, smtp.messages) == ("FAULT", [])
    assert remedy in finding.remedy
    for words in (finding.text, page):
        assert cause in words
        assert "p@ss" not in words

    set_url(f"smtp+tls://{SIGN_IN}@127.0.0.1")
    try_server_now()
    run_jobs()
    assert smtp.recipients == ["voter1@example.org"]


def test_the_doctor_tries_the_sender(smtp):
    smtp.sender_reply = "553 Not your address"
    assert "EMAIL_FROM" in next(doctor.mail()).remedy
