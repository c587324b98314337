"""The ballot and its review, as a voter or an officer's preview gets them."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.full_stops import fill
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import ballot, sealing
from listbuilder.vote.voting.services.casting import broken_rule, envelope_of
from listbuilder.vote.voting.views.stencils import unranked_rows


class Paper:
    """The ranking that came with a request, and the pages that carry it on."""

    def __init__(self, request: HttpRequest, election: Election, entry: RollEntry | None) -> None:
        self.request, self.election, self.entry = request, election, entry
        self.voter = str(entry.pk) if entry else "preview"
        self.ballot_url, self.cast_url = (
            reverse(name if entry else "voting:preview", args=[election.pk])
            for name in ("voting:ballot", "voting:cast")
        )
        self.names = {c.number: c for c in election.candidates.filter(withdrawn=False)}
        sent = ballot.read_ranking(request.POST.get("ranking", ""))
        self.ranking = ballot.standing_only(
            ballot.with_typed_places(list(dict.fromkeys(sent or [])), request.POST), self.names
        )
        self.notices: list[str] = []
        if sent is None:
            self.notices.append(_("Your ranking arrived damaged. Please rank the names again."))
        elif len(self.ranking) < len(set(sent)):
            self.notices.append(
                _("Your ranking has been closed up, since not all of it is on the ballot any more.")
            )
        if entry and request.POST.get("entry", self.voter) != self.voter:
            notice = _(
                "This ranking was begun for another member, and this browser now votes as "
                "%(name)s. If that is not you, open your own link in a new tab and come back."
            )
            self.notices.append(fill(notice, {"name": entry}))

    def respond(self) -> HttpResponse:
        """Do what the button that was pressed asks for."""
        act, _colon, number = self.request.POST.get("act", "").partition(":")
        if act == "review":
            return self.review()
        pressed = next((c for c in self.names.values() if str(c.number) == number), None)
        if pressed:
            self.ranking = ballot.edited(self.ranking, act, pressed.number)
        return self.ballot(act=act, pressed=pressed)

    def ballot(self, *, status: int = 200, **context: object) -> HttpResponse:
        places = {number: place for place, number in enumerate(self.ranking, 1)}
        search = self.request.POST.get("search", "")[:200]
        unranked = unranked_rows(self.names.values(), self.ballot_url)
        rows: list[dict[str, Any]] = [
            {
                "candidate": candidate,
                "place": places.get(candidate.number, ""),
                "found": not search or ballot.matches(candidate.name, search),
                "unranked": unranked[candidate.number],
            }
            for candidate in ballot.in_order(self.names.values(), self.election, self.voter)
        ]
        # Most names are neither ranked, hidden nor just pressed, and need no rendering.
        for row in rows:
            if not row["place"] and row["found"] and row["candidate"] != context.get("pressed"):
                row["html"] = row["unranked"].name
        context |= {
            "rows": rows,
            "search": search,
            "nobody_found": not any(row["found"] for row in rows),
            "least": min(self.election.least_choices, len(self.names)),
        }
        return self._page("vote/voting/ballot.html", context, status)

    def review(self, *, status: int = 200) -> HttpResponse:
        if error := broken_rule(self.election, self.ranking):
            return self.ballot(error=error, status=status)
        unranked = len(self.names) - len(self.ranking)
        context = {"value": sealing.fresh_value(), "unranked": unranked}
        return self._page("vote/voting/review.html", context, status)

    def _page(self, template: str, context: dict[str, object], status: int) -> HttpResponse:
        context |= {
            "election": self.election,
            "entry": self.entry,
            "voter": self.voter,
            "preview": self.entry is None,
            "revision": envelope_of(self.entry).revision if self.entry else 0,
            "ranking": ",".join(map(str, self.ranking)),
            "ranked": [self.names[number] for number in self.ranking],
            "notices": self.notices,
            "ballot_url": self.ballot_url,
            "cast_url": self.cast_url,
        }
        return render(self.request, template, context, status=status)
