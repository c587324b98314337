"""What a mail says. An app declares its kinds of mail in its mails.py:

@mail_kind("welcome", label=_("Welcome"))
def welcome(*, user_id: str) -> Letter:
    return Letter(_("Welcome"), [_("Please sign in."), Button(_("Sign in"), public_url("home"))])

The worker calls the function for each attempt, and commits what it wrote before sending. So a
link's secret is made there, and only its hash is ever stored. A function that returns None says
that the mail is no longer needed.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Button:
    label: str
    url: str


@dataclass(frozen=True)
class Code:
    """Something to copy or type, set apart in large letters."""

    code: str


@dataclass(frozen=True)
class Letter:
    """Strings in `body` are paragraphs of plain text, and are escaped for the HTML part."""

    subject: str
    body: Sequence[str | Button | Code]
    to: str = ""  # if the address may have changed since the mail was queued


@dataclass(frozen=True)
class Letterhead:
    """The party, as every mail shows it. Colours are six hexadecimal digits."""

    name: str = ""
    logo: str = ""  # a full address
    colour: str = ""
    accent: str = ""


@dataclass(frozen=True)
class Kind:
    label: "StrOrPromise"
    write: Callable[..., Letter | None]


Writer = TypeVar("Writer", bound=Callable[..., Letter | None])

_kinds: dict[str, Kind] = {}
_letterhead: Callable[[], Letterhead] = Letterhead


def mail_kind(name: str, *, label: "StrOrPromise") -> Callable[[Writer], Writer]:
    """Register a kind. Queued mails hold its name and arguments, so keep both as they are."""

    def register(write: Writer) -> Writer:
        if name in _kinds:
            raise TypeError(f"Two kinds of mail are called {name}.")
        _kinds[name] = Kind(label, write)
        return write

    return register


def kinds() -> dict[str, Kind]:
    return _kinds


def use_letterhead(find: Callable[[], Letterhead]) -> None:
    """Register the function that looks up the party, of which this app knows nothing."""
    global _letterhead
    _letterhead = find


def letterhead() -> Letterhead:
    return _letterhead()


def public_url(name: str, *args: object) -> str:
    """The full address of a page, as it must stand in a mail."""
    return f"{settings.PUBLIC_URL}{reverse(name, args=args)}"


def in_language(url: str, language: str) -> str:
    """A link in a German text opens a German page. English is only the default, and sets none."""
    if language in ("", settings.LANGUAGE_CODE):
        return url
    parts = urlsplit(url)
    return parts._replace(query=f"{parts.query}&language={language}".lstrip("&")).geturl()
