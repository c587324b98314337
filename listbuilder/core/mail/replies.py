"""What a mail server's refusal means.

Its code does not say whom it concerns: 550 is both "no such mailbox" and Gmail's daily limit. So
the words and the enhanced status code (RFC 3463) are read as well.
"""

import re
import smtplib
from dataclasses import dataclass

CLOSING_CONNECTION = 421
THROTTLED_OR_NOT_RELAYED = 454
SIGN_IN_OR_TLS_REQUIRED = 530

_ADDRESS = re.compile(r"\S+@\S+")
_ABOUT_SENDER = re.compile(
    r"""
    \b[45]\.(1\.[78]|4\.5)\b    # a bad sender's address, or congestion (Gmail's daily limit)
    | sender | sendas | submission | authenticat | not\ verified | client\ host | helo\ command
    | relay(ing)?\ (access\ )?(denied|not) | to\ relay
    | throttl | (daily|sending)\ [\w\ ]*(limit|quota)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_ABOUT_RECIPIENT = re.compile(
    r"""
    \b5\.(1\.([1-46]|10)|2\.[12])\b    # a bad recipient's address, or a closed or full mailbox
    | mailbox | no\ such | unknown | not\ exist | not\ found | unrouteable | suppress
    | invalid\ (address|recipient|user)
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True)
class Reply:
    code: int  # 0 if the server gave none
    text: str

    @classmethod
    def of(cls, error: OSError) -> "Reply":
        """The errors of smtplib and ssl are OSErrors too."""
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
        if not isinstance(error, smtplib.SMTPResponseException):
            return cls(0, str(error) or type(error).__name__)
        words = error.smtp_error
        words = words.decode(errors="replace") if isinstance(words, bytes) else words
        text = " ".join(f"{error.smtp_code} {words}".replace("\0", "").split())
        return cls(max(error.smtp_code, 0), text)

    @property
    def concerns_sender(self) -> bool:
        if self.code in (THROTTLED_OR_NOT_RELAYED, SIGN_IN_OR_TLS_REQUIRED):
            return True
        return bool(self.code and _ABOUT_SENDER.search(_ADDRESS.sub("", self.text)))


def concerns_recipient(text: str) -> bool:
    return bool(_ABOUT_RECIPIENT.search(_ADDRESS.sub("", text)))
