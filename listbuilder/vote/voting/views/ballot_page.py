"""The ballot and its review, for a voter or an officer's preview.

The ranking lives only in the form: each request brings it, and each answer hands it back.
"""

import hmac
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.party.members.identity import fold
from listbuilder.setup.candidates.advice import advice_first
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import sealing
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.services.casting import broken_rule, envelope_of


class BallotPage:
    """The ranking that came with a request, and the pages that carry it on."""

    BALLOT, REVIEW = "vote/voting/ballot.html", "vote/voting/review.html"

    def __init__(self, request: HttpRequest, election: Election, entry: RollEntry | None) -> None:
        self.request, self.election, self.entry = request, election, entry
        self.voter = str(entry.pk) if entry else "preview"
        self.ballot_url, self.cast_url = (
            reverse(name if entry else "voting:preview", args=[election.pk])
            for name in ("voting:ballot", "voting:cast")
        )
        self.names = {c.number: c for c in election.candidates.filter(withdrawn=False)}
        sent = read_ranking(request.POST.get("ranking", ""))
        self.ranking = standing_only(
            with_typed_places(list(dict.fromkeys(sent or [])), request.POST), self.names
        )
        self.notices: list[str] = []
        if sent is None:
            self.notices.append(_("Your ranking arrived damaged. Please rank the names again."))
        elif len(self.ranking) < len(set(sent)):
            self.notices.append(
                _("Your ranking has been closed up, since not all of it is on the ballot any more.")
            )

    @property
    def advice(self) -> list[int]:
        return [c.number for c in sorted(self.names.values(), key=advice_first) if c.advised_place]

    def respond(self) -> HttpResponse:
        """Do what the button that was pressed asks for."""
        act, _colon, number = self.request.POST.get("act", "").partition(":")
        if act == "review":
            return self.review()
        if act == "advice" and not self.ranking:
            self.ranking = self.advice
        pressed = next((c for c in self.names.values() if str(c.number) == number), None)
        if pressed:
            self.ranking = edited(self.ranking, act, pressed.number)
        return self.ballot(act=act, pressed=pressed)

    def ballot(self, *, status: int = 200, **context: object) -> HttpResponse:
        places = {number: place for place, number in enumerate(self.ranking, 1)}
        search = self.request.POST.get("search", "")[:200]
        rows = [
            {
                "candidate": candidate,
                "place": places.get(candidate.number, ""),
                "found": not search or matches(candidate.name, search),
            }
            for candidate in in_order(self.names.values(), self.election, self.voter)
        ]
        context |= {
            "rows": rows,
            "advice": self.advice,
            "has_advice": any(c.advised_place or c.advice_note for c in self.names.values()),
            "has_booklet": any(c.statement or c.statement_second for c in self.names.values())
            or self.election.questions.filter(public=True).exists(),
            "search": search,
            "nobody_found": not any(row["found"] for row in rows),
            "least": min(self.election.least_choices, len(self.names)),
        }
        return self.page(self.BALLOT, context, status)

    def review(self, *, status: int = 200) -> HttpResponse:
        if error := broken_rule(self.election, self.ranking):
            return self.ballot(error=error, status=status)
        unranked = len(self.names) - len(self.ranking)
        context = {"value": sealing.fresh_value(), "unranked": unranked}
        return self.page(self.REVIEW, context, status)

    @property
    def carried(self) -> dict[str, str]:
        return {"ranking": ",".join(map(str, self.ranking)), "entry": self.voter}

    def page(self, template: str, context: dict[str, object], status: int) -> HttpResponse:
        return render(self.request, template, context | self.context(), status=status)

    def context(self) -> dict[str, object]:
        return {
            "election": self.election,
            "entry": self.entry,
            "preview": self.entry is None,
            "revision": envelope_of(self.entry).revision if self.entry else 0,
            "carried": self.carried,
            "ranked": [self.names[number] for number in self.ranking],
            "notices": self.notices,
            "ballot_url": self.ballot_url,
            "cast_url": self.cast_url,
        }


_NUMBER = r"[0-9]{1,4}"


def in_order(candidates: Iterable[Candidate], election: Election, voter: str) -> list[Candidate]:
    """The candidates in the order that the rules give this voter."""
    if election.name_order == Election.NameOrder.ALPHABET:
        return sorted(candidates, key=lambda c: (fold(c.name), c.number))
    if election.name_order == Election.NameOrder.LOT:
        return sorted(candidates, key=lambda c: (c.lot_position or 0, c.number))
    if election.name_order == Election.NameOrder.ADVICE:
        return sorted(candidates, key=advice_first)
    # Only an officer's preview is shown while the vote is not open.
    is_open = election.state == Election.State.OPEN
    seed = KeyFolder(election.pk).order_seed() if is_open else str(election.pk)
    return sorted(
        candidates,
        key=lambda c: hmac.digest(seed.encode(), f"{voter} {c.number}".encode(), "sha256"),
    )


def matches(name: str, search: str) -> bool:
    return all(word in fold(name) for word in fold(search).split())


def read_ranking(field: str) -> list[int] | None:
    """Numbers with commas between them, or None for anything that our forms do not send."""
    if not re.fullmatch(f"({_NUMBER}(,{_NUMBER}){{,999}})?", field):
        return None
    return [int(number) for number in field.split(",") if number]


def standing_only(ranking: Sequence[int], standing: Collection[int]) -> list[int]:
    return [number for number in dict.fromkeys(ranking) if number in standing]


def with_typed_places(ranking: Sequence[int], form: Mapping[str, object]) -> list[int]:
    """Move each name whose place the voter typed over. The others close up around them."""
    wanted = {}
    for place, number in enumerate(ranking, 1):
        typed = str(form.get(f"place-{number}", "")).strip()
        if re.fullmatch(_NUMBER, typed) and int(typed) != place:
            wanted[number] = max(int(typed), 1)
    moved = [number for number in ranking if number not in wanted]
    last = 0
    for number in sorted(wanted, key=wanted.__getitem__):
        last = max(wanted[number], last + 1)
        moved.insert(last - 1, number)
    return moved


def edited(ranking: Sequence[int], act: str, number: int) -> list[int]:
    """The ranking after one press of a button. A press that comes twice does no harm."""
    if number not in ranking:
        return [*ranking, number] if act == "add" else list(ranking)
    others = [other for other in ranking if other != number]
    if act not in ("remove", "unpick"):
        step = {"up": -1, "down": 1}.get(act, 0)
        others.insert(max(ranking.index(number) + step, 0), number)
    return others
