"""What a mail says, and how that becomes a message. An app declares a kind in its mails.py:

@mail_kind("welcome", label=_("Welcome"))
def welcome(*, user_id: str) -> Letter:
    return Letter(_("Welcome"), [_("Please sign in."), Button(_("Sign in"), public_url("home"))])

The worker calls the function for each attempt, and commits what it wrote before sending. So a
link's secret is made there, and only its hash is ever stored. A function that returns None says
that the mail is no longer needed.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from email.charset import QP, Charset
from email.headerregistry import Address
from email.utils import make_msgid, parseaddr
from typing import TypeVar
from urllib.parse import urlsplit
from uuid import UUID

import idna
from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import without_controls
from listbuilder.core.texts import Text

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")

# Django would send 8-bit bodies without asking whether the server takes them.
_QUOTED_PRINTABLE = Charset("utf-8")
_QUOTED_PRINTABLE.body_encoding = QP


@dataclass(frozen=True)
class Button:
    label: str
    url: str


@dataclass(frozen=True)
class Code:
    """Something to copy or type, set apart in large letters."""

    code: str


@dataclass(frozen=True)
class Letter:
    """Strings in `body` are paragraphs of plain text, and are escaped for the HTML part."""

    subject: str
    body: Sequence[str | Button | Code]
    to: str = ""  # if the address may have changed since the mail was queued


@dataclass(frozen=True)
class Letterhead:
    """The party, as every mail shows it. Colours are six hexadecimal digits."""

    name: str = ""
    logo: str = ""  # a full address
    colour: str = ""
    accent: str = ""


@dataclass(frozen=True)
class Kind:
    label: Text
    write: Callable[..., Letter | None]


Writer = TypeVar("Writer", bound=Callable[..., Letter | None])

_kinds: dict[str, Kind] = {}
_letterhead: Callable[[], Letterhead] = Letterhead
_contact: Callable[[UUID | None], str] | None = None


def mail_kind(name: str, *, label: Text) -> Callable[[Writer], Writer]:
    """Register a kind. Queued mails hold its name and arguments, so keep both as they are."""

    def register(write: Writer) -> Writer:
        if name in _kinds:
            raise TypeError(f"Two kinds of mail are called {name}.")
        _kinds[name] = Kind(label, write)
        return write

    return register


def kinds() -> dict[str, Kind]:
    return _kinds


def use_letterhead(find: Callable[[], Letterhead]) -> None:
    """Register the function that looks up the party, of which this app knows nothing."""
    global _letterhead
    _letterhead = find


def use_contact(find: Callable[[UUID | None], str]) -> None:
    """Register the function that tells whom to ask about an election's mail, or about any other."""
    global _contact
    _contact = find


def contact_line(contact: str) -> list[str]:
    return [f"{_('Contact:')} {contact}"] if contact else []


def public_url(name: str, *args: object) -> str:
    """The full address of a page, as it must stand in a mail."""
    return f"{settings.PUBLIC_URL}{reverse(name, args=args)}"


def in_language(url: str, language: str) -> str:
    """A link in a German text opens a German page. English is only the default, and sets none."""
    if language in ("", settings.LANGUAGE_CODE):
        return url
    parts = urlsplit(url)
    return parts._replace(query=f"{parts.query}&language={language}".lstrip("&")).geturl()


class Message(EmailMultiAlternatives):
    encoding = _QUOTED_PRINTABLE
    letter: Letter  # for a backend that shows mail and does not send it


def render(
    letter: Letter, *, to: str, repeated: bool = False, election_id: UUID | None = None
) -> Message:
    """A message with a plain-text and an HTML part."""
    party = _letterhead()
    body = [
        Button(part.label, in_language(part.url, get_language() or settings.LANGUAGE_CODE))
        if isinstance(part, Button)
        else part
        for part in letter.body
    ]
    if _contact:
        body += contact_line(_contact(election_id))
    if repeated:
        body.append(_("You may get this mail twice, because our first attempt was cut off."))
    context = {"subject": letter.subject, "body": body, "party": party, "language": get_language()}
    name, address = parseaddr(settings.DEFAULT_FROM_EMAIL)
    sender = Address(_header_text(name or party.name), addr_spec=address)
    message = Message(
        subject=_header_text(letter.subject),
        body=render_to_string("core/mail/letter.txt", context).strip() + "\n",
        from_email=str(sender),
        to=[to],
        reply_to=[settings.EMAIL_REPLY_TO] if settings.EMAIL_REPLY_TO else [],
        headers={
            "Message-ID": make_msgid(domain=sender.domain),
            # An out-of-office reply would quote the personal link to whoever reads our mailbox.
            "Auto-Submitted": "auto-generated",
            "X-Auto-Response-Suppress": "OOF, AutoReply",
        },
    )
    message.attach_alternative(render_to_string("core/mail/letter.html", context), "text/html")
    message.letter = letter
    return message


def with_ascii_domain(address: str) -> str:
    """By IDNA 2008. Django uses IDNA 2003, which turns straße.example into another domain."""
    local, at, domain = address.rpartition("@")
    return address if domain.isascii() else local + at + idna.encode(domain, uts46=True).decode()


def _header_text(text: str) -> str:
    """One line, in which no mail program finds an encoded word to decode."""
    return " ".join(without_controls(_CONTROLS.sub(" ", str(text))).replace("=?", "= ?").split())
