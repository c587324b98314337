"""Turns a letter into a message with a plain-text and an HTML part."""

import re
import secrets
from email.headerregistry import Address
from email.utils import make_msgid, parseaddr
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from listbuilder.core.mail.letters import Letter

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")


class Message(EmailMultiAlternatives):
    letter: Letter  # for the demo's mail page

    def message(self, *args: Any, **kwargs: Any) -> Any:
        message = super().message(*args, **kwargs)
        # Left to choose a boundary, Python compiles a regular expression for every mail.
        message.set_boundary(secrets.token_hex(16))
        return message


def render(letter: Letter, *, to: str, repeated: bool = False) -> Message:
    # The members app sends mail itself, so it stands above this one and cannot be imported.
    party = apps.get_model("members", "Party").current().name
    body = list(letter.body)
    if repeated:
        body.append(_("You may get this mail twice, because our first attempt was cut off."))
    context = {"subject": letter.subject, "body": body, "party": party, "language": get_language()}
    name, address = parseaddr(settings.DEFAULT_FROM_EMAIL)
    sender = Address(_header_text(name or party), addr_spec=address)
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


def _header_text(text: str) -> str:
    """One line, in which no mail program finds an encoded word to decode."""
    return " ".join(_CONTROLS.sub(" ", str(text)).replace("=?", "= ?").split())
