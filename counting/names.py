"""When two spellings are one name.

Composition rules are matched with the candidates by this, so whatever has matched must go on
matching, or a published bundle would no longer verify.
"""

import re
import unicodedata
from numbers import Real

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\xad]")
_APOSTROPHES = re.compile("[‘’ʼ`´]")  # Phones and word processors put these for a straight one.


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, style of apostrophe or normal form."""
    name = _APOSTROPHES.sub("'", _INVISIBLE.sub("", name))
    folded = unicodedata.normalize("NFKD", name).casefold()
    return " ".join(unicodedata.normalize("NFC", folded).split())


def as_name(value: object) -> str | None:
    """Text or a whole number as a name, "" for a missing value, and None for anything else."""
    if isinstance(value, str):
        return str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas' own
        return ""
    if not isinstance(value, Real) or isinstance(value, bool):
        return None
    if value != value:  # NaN
        return ""
    # A column with a gap in it turns 3 into 3.0.
    return str(int(value)) if value % 1 == 0 else None  # type: ignore[call-overload]
