"""A tracker as people write it: 16 characters of Crockford's base 32, in groups of four."""

import base64
import re
import unicodedata

_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_FROM_STANDARD = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", _DIGITS)
_LOOK_ALIKES = str.maketrans("OIL", "011")


def show(tracker: bytes) -> str:
    return _grouped(base64.b32encode(tracker).decode().translate(_FROM_STANDARD))


def read(typed: str) -> str | None:
    """The tracker as `show` writes it, whatever its case and spacing. None if it cannot be one."""
    plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", typed))
    digits = plain.upper().translate(_LOOK_ALIKES)
    return _grouped(digits) if re.fullmatch(f"[{_DIGITS}]{{16}}", digits) else None


def _grouped(digits: str) -> str:
    return "-".join(digits[start : start + 4] for start in range(0, len(digits), 4))
