"""The parts of the voting pages that are alike for all voters, rendered once and kept.

Rendering them anew was most of a vote's cost. Nothing that is kept names a voter or a ranking.
"""

import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.html import escape
from django.utils.translation import get_language

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.rolls.models import RollEntry

# How long a receipt may show the party's old name or logo.
SECONDS_KEPT = 5

# Nobody can put this into a title, since it never leaves the process.
_GAP = secrets.token_hex(16)


@dataclass(frozen=True)
class _Rows:
    """Rows as a cache's key, which changes when any of their fields does."""

    values: tuple[object, ...]
    rows: list[Any] = field(compare=False)

    @classmethod
    def of(cls, rows: Iterable[Model]) -> "_Rows":
        rows = list(rows)
        return cls(tuple(getattr(r, f.attname) for r in rows for f in r._meta.fields), rows)


def receipt(request: HttpRequest, entry: RollEntry, tracker: str, **facts: bool) -> HttpResponse:
    if settings.DEMO:  # Its banner names whoever is signed in.
        context = {"election": entry.election, "entry": entry, "tracker": tracker, **facts}
        return render(request, "vote/voting/receipt.html", context)
    period = int(time.monotonic() / SECONDS_KEPT)
    ticks = tuple((name, value) for name, value in vars(entry).items() if isinstance(value, bool))
    election = _Rows.of([entry.election])
    page = _receipt(election, ticks, request.path, get_language(), period, **facts)
    for name, value in (("entry", entry.pk), ("tracker", tracker), ("csrf", get_token(request))):
        page = page.replace(_GAP + name, escape(value))
    return HttpResponse(page)


@lru_cache(maxsize=100)
def _receipt(
    election: _Rows,
    ticks: tuple[tuple[str, bool], ...],
    path: str,
    language: str,
    period: int,
    **facts: bool,
) -> str:
    nobody = HttpRequest()
    nobody.path = path
    gaps = {"entry": {"pk": _GAP + "entry", **dict(ticks)}, "tracker": _GAP + "tracker"}
    context = {"election": election.rows[0], "csrf_token": _GAP + "csrf", **gaps, **facts}
    return render_to_string("vote/voting/receipt.html", context, nobody)


class Unranked(NamedTuple):
    """A candidate among the names, and the row that the ballot's script puts into the ranking."""

    name: str
    choice: str


def unranked_rows(candidates: Iterable[Candidate], ballot_url: str) -> dict[int, Unranked]:
    by_number = sorted(candidates, key=lambda candidate: candidate.number)
    return _unranked_rows(_Rows.of(by_number), ballot_url, get_language())


@lru_cache(maxsize=100)
def _unranked_rows(candidates: _Rows, ballot_url: str, language: str) -> dict[int, Unranked]:
    rows = {}
    for candidate in candidates.rows:
        context = {"candidate": candidate, "ballot_url": ballot_url, "place": "", "found": True}
        rows[candidate.number] = Unranked(
            render_to_string("vote/voting/_name.html", context),
            render_to_string("vote/voting/_choice.html", context),
        )
    return rows
