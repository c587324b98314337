"""How a person is recognised: searching for them, and telling when two entries may be one.

Whatever gives somebody a vote asks `may_be_one_person` first.
"""

import re
import unicodedata
from typing import Any, Protocol

from django.db.models import Q, QuerySet

MOST_WORDS = 8

# These have no decomposition in Unicode, yet people type the plain letter for them.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})
_PUNCTUATION = re.compile(r"[\W_]+")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+")


class Entry(Protocol):
    """A line of a file, a member, or an entry on a roll."""

    number: str
    name: str
    email: str


def may_be_one_person(one: Entry, other: Entry) -> bool:
    """Their numbers are alike, or they have the same name and the same address."""
    return not identity_keys(one).isdisjoint(identity_keys(other))


def identity_keys(entry: Entry) -> set[str]:
    """What `may_be_one_person` compares. An index by these finds all pairs in a long list."""
    keys = number_keys(entry.number)
    if entry.name and entry.email:
        keys.add(f"{name_key(entry.name)} <{entry.email}>")
    return keys


def number_keys(number: str) -> set[str]:
    """The number without punctuation and leading zeros, which spreadsheets and people drop.

    The zeros after a mark may be padding, as in 2020-007, or digits, as in 1.007: so two keys.
    """
    number = number.lower()
    return {
        _LEADING_ZEROS.sub("", _PUNCTUATION.sub("", number)) or number[-1:],
        _PUNCTUATION.sub("", _LEADING_ZEROS.sub("", number)) or number[-1:],
    }


def name_key(name: str) -> str:
    """The same for “Änne Berg” and “BERG, Anne”."""
    return " ".join(sorted(_PUNCTUATION.sub(" ", fold(name)).split()))


def with_number_like(people: QuerySet[Any], number: str) -> list[Any]:
    """Those of these members or roll entries whose number is alike."""
    keys = number_keys(number)
    # The database narrows it down by the characters that every such number has.
    needed = set(re.findall("[1-9a-z]", number.lower()))
    near = people.filter(*(Q(number__icontains=character) for character in needed))
    numbers = near.values_list("number", flat=True)
    return list(people.filter(number__in=[each for each in numbers if keys & number_keys(each)]))


def lookalikes(people: QuerySet[Any], entry: Entry) -> list[Any]:
    """Those of these members or roll entries who may be the person in `entry`."""
    near = with_number_like(people, entry.number)
    if entry.email:
        near += people.filter(email=entry.email).exclude(pk__in=[each.pk for each in near])
    return [each for each in near if may_be_one_person(each, entry)]


def described(entry: Entry) -> str:
    """As in “Ann Lee (0042, ann@example.org)”."""
    return f"{entry.name} ({', '.join(filter(None, [entry.number, entry.email]))})".strip()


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
    """Finds people by any part of their name, number or address, alike on both databases."""
    words = fold(query.replace("\0", "")[:200]).split()[:MOST_WORDS]
    return Q(*(Q(search__contains=word) for word in words))
