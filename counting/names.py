"""When two spellings are one name.

Composition rules are matched with the candidates by this, so whatever has matched must go on
matching, or a published bundle would no longer verify.
"""

import re
import unicodedata

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\xad]")
_APOSTROPHES = re.compile("[‘’ʼ`´]")  # Phones and word processors put these for a straight one.


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, style of apostrophe or normal form."""
    name = _APOSTROPHES.sub("'", _INVISIBLE.sub("", name))
    folded = unicodedata.normalize("NFKD", name).casefold()
    return " ".join(unicodedata.normalize("NFC", folded).split())
