"""Finding people by any part of their name, number or address, alike on both databases."""

import unicodedata

from django.db.models import Q

MOST_WORDS = 8

# These have no decomposition in Unicode, yet people type the plain letter for them.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})


def fold(text: str) -> str:
    """The text without capitals and accents. ballot.js does the same."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN)


def search_text(*, name: str, number: str, email: str) -> str:
    """What a row's `search` field holds. Sorting by it sorts by name."""
    return fold(f"{name} {number} {email}")


def matching(query: str) -> Q:
    words = fold(query.replace("\0", "")[:200]).split()[:MOST_WORDS]
    return Q(*(Q(search__contains=word) for word in words))
