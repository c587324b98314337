"""Names as officers type and paste them."""

import re

from counting.files.names import clean

# Numbering, bullets and a spreadsheet's column of row numbers.
_MARKER = re.compile(r"\s*(?:\(?\d{1,3}[.)](?!\d)|\d{1,3}\t|[-–*]\s|[•◦▪·\uf0b7])")
# Nothing a reader sees, but they make two equal names differ or turn the text around.
_UNSEEN = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\xad]")


def tidy_name(name: str) -> str:
    return " ".join(clean(_UNSEEN.sub("", name)).split())


def pasted_names(text: str) -> list[str]:
    """One name a line, as a document, a mail or a spreadsheet gives them."""
    names = []
    for line in text.lstrip("\ufeff").splitlines():
        marker = _MARKER.match(line)
        if name := tidy_name(line[marker.end() if marker else 0 :]).strip(",; "):
            names.append(name)
    return names
