"""The ballot, its review and its casting in a verifiable vote. `voting.views.voters` leads here.

The server draws the same pages as for any vote, but with an empty ranking.
static/js/voting/encrypted.js keeps the ranking out of each request, and puts it into each answer.
"""

import re
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from counting import proofs
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.services import casting
from listbuilder.vote.verifiable.views.policy import runs_wasm
from listbuilder.vote.voting.services.casting import Answer, Submission, too_few
from listbuilder.vote.voting.views.ballot_page import BallotPage

# The field with which a voter, once warned, lets the server see their ranking.
CONSENT = "unencrypted"


def page_for(request: HttpRequest, election: Election, entry: RollEntry | None) -> BallotPage:
    if election.server_may_encrypt and CONSENT in request.POST:
        return UnencryptedPage(request, election, entry)
    return EncryptedPage(request, election, entry)


def is_cast_here(request: HttpRequest) -> bool:
    return "ballot" in request.POST or CONSENT in request.POST


def cast(
    request: HttpRequest, election_id: UUID, credential: str, submission: Submission | None
) -> Answer | None:
    """None if the form is not one that our pages send."""
    form = request.POST
    if "ballot" in form and re.fullmatch("[0-9]{1,9}", form.get("revision", "")):
        sent = casting.Encrypted(form["ballot"], form.get("entry", ""), int(form["revision"]))
        return casting.cast_ballot(election_id=election_id, credential=credential, sent=sent)
    if CONSENT in form and submission:
        return casting.encrypt_and_cast(
            election_id=election_id, credential=credential, submission=submission
        )
    return None


class VerifiablePage(BallotPage):
    """Whoever encrypts it, a ballot holds only so many choices."""

    def __init__(self, request: HttpRequest, election: Election, entry: RollEntry | None) -> None:
        super().__init__(request, election, entry)
        self.candidates = election.candidates.count()  # the withdrawn too
        self.most = proofs.most_choices(self.candidates)
        self.too_many = _("Rank at most %(most)d candidates.") % {"most": self.most}

    def context(self) -> dict[str, object]:
        return super().context() | {
            "revision": casting.revision_of(self.entry) if self.entry else 0,
            "too_many": self.too_many if self.most < len(self.names) else "",
        }


class UnencryptedPage(VerifiablePage):
    """The ordinary pages, each under a warning."""

    def context(self) -> dict[str, object]:
        return super().context() | {"carried": self.carried | {CONSENT: "yes"}, "unencrypted": True}

    def review(self, *, status: int = 200) -> HttpResponse:
        if len(self.ranking) > self.most:
            return self.ballot(error=self.too_many, status=status)
        return super().review(status=status)


class EncryptedPage(VerifiablePage):
    """The script gets the `terms` to check a ranking by, and on the review the key to seal it."""

    BALLOT, REVIEW = "vote/verifiable/ballot.html", "vote/verifiable/review.html"

    def __init__(self, request: HttpRequest, election: Election, entry: RollEntry | None) -> None:
        super().__init__(request, election, entry)
        self.ranking, self.notices = [], []  # Whatever somebody's script sent is not taken up.

    def context(self) -> dict[str, object]:
        least = min(self.election.least_choices, len(self.names))
        return super().context() | {
            "carried": {"entry": self.voter},
            "encrypted": True,
            "terms": {
                "entry": self.voter,
                "standing": sorted(map(str, self.names)),
                "least": least,
                "most": self.most,
                "blankAllowed": self.election.blank_allowed,
                "tooFew": too_few(self.election, least),
                "tooMany": self.too_many,
            },
        }

    def respond(self) -> HttpResponse:
        if self.request.POST.get("act") == "review":
            return self.review()
        if self.election.server_may_encrypt and CONSENT in self.request.GET:
            context = super().context() | {"carried": {}, "voter": self.voter}
            return render(self.request, "vote/verifiable/warning.html", context)
        return self.ballot()

    def review(self, *, status: int = 200) -> HttpResponse:
        """The same for every ranking. It has a row for each name, and each number left over."""
        context: dict[str, object] = {
            "standing": list(self.names.values()),
            "left_over": range(1, len(self.names)),
        }
        if self.entry:
            context["sealing"] = {
                "election": self.election.freeze.text,
                "credential": self.entry.signing_credential.secret,
                "candidates": self.candidates,
            }
        return self.page(self.REVIEW, context, status)

    def page(self, template: str, context: dict[str, object], status: int) -> HttpResponse:
        response: HttpResponse = runs_wasm(super().page)(template, context, status)
        return response
