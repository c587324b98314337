"""Turns a letter into a message with a plain-text and an HTML part."""

import re
from email.charset import QP, Charset
from email.headerregistry import Address
from email.utils import make_msgid, parseaddr

import idna
from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import without_controls
from listbuilder.core.mail.letters import Button, Letter, in_language, letterhead

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")

# Django would send 8-bit bodies without asking whether the server takes them.
_QUOTED_PRINTABLE = Charset("utf-8")
_QUOTED_PRINTABLE.body_encoding = QP


class Message(EmailMultiAlternatives):
    encoding = _QUOTED_PRINTABLE  # type: ignore[assignment]
    letter: Letter  # for a backend that shows mail and does not send it


def render(letter: Letter, *, to: str, repeated: bool = False) -> Message:
    party = letterhead()
    body = [
        Button(part.label, in_language(part.url, get_language()))
        if isinstance(part, Button)
        else part
        for part in letter.body
    ]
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
