"""What everybody is told of a verifiable vote: its fingerprint, its trackers and what is proved."""

import re
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from counting import proofs
from listbuilder.core.form_pages import posted
from listbuilder.core.mail.services import can_send_mail
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.verifiable import status
from listbuilder.vote.verifiable.models import HASH, Closing, Setup, Tally
from listbuilder.vote.verifiable.scripts import script_hashes
from listbuilder.vote.verifiable.services.closing import order_archive


class TrackerForm(forms.Form):
    tracker = forms.CharField(
        label=gettext_lazy("Your tracker"),
        help_text=gettext_lazy("Paste the tracker of your last ballot, or its signed receipt."),
        max_length=1000,
        widget=forms.TextInput(
            {"autocomplete": "off", "autocapitalize": "none", "spellcheck": "false"}
        ),
        error_messages={"required": gettext_lazy("Enter the tracker from your receipt.")},
    )

    def __init__(self, request: HttpRequest, election: Election) -> None:
        super().__init__(posted(request))
        self.election, self.is_signed = election, False

    def clean_tracker(self) -> str:
        typed = "".join(self.cleaned_data["tracker"].split())
        if typed.startswith("{"):
            setup = proofs.Setup.load(Setup.objects.get(election=self.election).text)
            try:
                typed, _at = proofs.check_receipt(setup, typed)
            except proofs.ProofError:
                message = gettext("This election’s server did not sign that receipt.")
                raise forms.ValidationError(message) from None
            self.is_signed = True
        if not re.fullmatch(f"[A-Za-z0-9+/]{{{HASH}}}", typed):
            raise forms.ValidationError(
                gettext("That is not a tracker. Check it against your receipt.")
            )
        return typed


def look_up(request: HttpRequest, election: Election) -> HttpResponse:
    """The page of `voting:tracker` for a verifiable vote."""
    form = TrackerForm(request, election)
    closing = status.closing_of(election)
    context: dict[str, object] = {"election": election, "form": form, "closing": closing}
    if closing and form.is_valid():
        tracker = form.cleaned_data["tracker"]
        context |= {
            "tracker": tracker,
            "in_trackers": tracker in closing.trackers,
            "in_left_out": tracker in closing.left_out,
        }
    return render(request, "vote/verifiable/tracker.html", context)


@require_safe
def account(request: HttpRequest, election_id: UUID) -> HttpResponse:
    election = get_object_or_404(Election, pk=election_id, key_holder=Election.KeyHolder.VERIFIABLE)
    freeze = status.freeze_of(election)
    if freeze is None:  # A letter that was printed early leads here.
        return render(request, "vote/verifiable/not_yet.html")
    context = {
        "election": election,
        "freeze": freeze,
        "trustees": freeze.key.holders.count(),
        "closing": status.closing_of(election),
        "spoilt": Tally.objects.filter(election=election).values_list("spoilt", flat=True).first(),
        "sends_mail": can_send_mail(),
        "scripts": script_hashes(),
    }
    return render(request, "vote/verifiable/account.html", context)


@require_safe
def in_the_box(request: HttpRequest, election_id: UUID) -> HttpResponse:
    return _as_file(get_object_or_404(Closing, pk=election_id).trackers)


@require_safe
def left_out(request: HttpRequest, election_id: UUID) -> HttpResponse:
    return _as_file(get_object_or_404(Closing, pk=election_id).left_out)


def _as_file(trackers: str) -> HttpResponse:
    lines = "".join(f"{tracker}\n" for tracker in trackers.split())
    return HttpResponse(lines, content_type="text/plain; charset=utf-8")


@require_POST
@election_view(OFFICER)
def publish(request: HttpRequest, election: Election) -> HttpResponse:
    order_archive(election=election, officer=signed_in(request))
    return redirect("voting:box", election.pk)
