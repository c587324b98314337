"""E-mail addresses as offices and members write them."""

import re
import unicodedata

import idna

_ATOM = r"[a-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_LOCAL = re.compile(rf"{_ATOM}(?:\.{_ATOM})*")
_DOMAIN = re.compile(rf"(?:{_LABEL}\.)+(?=[a-z][a-z0-9-]){_LABEL}")
_BRACKETED = re.compile(r"([^<>]*)<([^<>]*)>")


def bare_address(text: str) -> str:
    """The one address in this text, in lower case, or "" if mail could not be sent to it."""
    if len(text) > 500:
        return ""
    if not text.isascii():
        visible = (c for c in text if unicodedata.category(c) != "Cf")
        text = unicodedata.normalize("NFKC", "".join(visible)).replace("’", "'")
    text = text.strip().lower().rstrip(";,. ")
    if bracketed := _BRACKETED.fullmatch(text):
        label, text = bracketed[1], bracketed[2].strip()
        if "@" in label.replace(text.removeprefix("mailto:"), ""):
            return ""
    text = text.removeprefix("mailto:").strip()
    if text[:1] in ("'", '"'):  # Outlook quotes addresses, and spreadsheets mark text so.
        text = text.strip("'\"")
    local, _, domain = text.rpartition("@")
    try:
        ascii_domain = domain if domain.isascii() else idna.encode(domain, uts46=True).decode()
    except UnicodeError:
        return ""
    # A mail library would decode "=?…?=" into another address.
    sound = _LOCAL.fullmatch(local) and "=?" not in local and _DOMAIN.fullmatch(ascii_domain)
    return text if sound and len(local) <= 64 and len(local) + len(ascii_domain) < 254 else ""
