"""The secret link, the one form, the sheet of slips and the projector's screen."""

from collections.abc import Sequence

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.languages.middleware import switched_to, use
from listbuilder.hosting.tonight import services
from listbuilder.office.hall.forms import SeenForm
from listbuilder.office.hall.selectors import attendance, counted_version, public_list
from listbuilder.office.hall.services import NewSlip
from listbuilder.office.officers.views.overview import Stage, stage_of
from listbuilder.setup.candidates.forms import pasted_names
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.forms import NewElectionForm
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.status import box_of

MOST_VOTERS = 500


class TonightForm(NewElectionForm):
    description = None  # type: ignore[assignment]
    names = forms.CharField(
        label=_("Candidates"),
        help_text=_("Type or paste one name on each line."),
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
        error_messages={"required": _("Enter at least two names.")},
    )
    voters = forms.IntegerField(
        label=_("How many vote?"),
        help_text=_("You get one slip for each, and cannot add more later."),
        min_value=1,
        max_value=MOST_VOTERS,
        error_messages={"required": _("Enter how many people vote.")},
    )

    def clean_names(self) -> list[str]:
        names = pasted_names(self.cleaned_data["names"])
        if len(names) < 2:
            raise forms.ValidationError(gettext("Enter at least two names, one on each line."))
        return names


@require_safe
@never_cache
def enter(request: HttpRequest, key: str) -> HttpResponse:
    """Always a redirect, so that the projector never shows the secret in an address."""
    if not constant_time_compare(key, services.secret_key()):
        raise Http404
    login(request, services.the_chair())
    return redirect("tonight:begin")


@form_page
@never_cache
def begin(request: HttpRequest) -> HttpResponse:
    if not getattr(request.user, "is_administrator", False):
        raise Http404
    if running := services.running_vote():
        return redirect("tonight:screen", running.pk)
    language = translation.get_language_from_request(request)
    form = TonightForm(posted(request), initial={"language": language})
    form.fields["title"].help_text = gettext("It stands on the slips, the ballot and the screen.")
    form.fields["language"].label = gettext("Language of the slips and the screen")
    form.fields["language"].help_text = ""
    if form.is_valid():
        with refusal_shown_on(form):
            return _sheet(request, *services.begin(chair=signed_in(request), **form.cleaned_data))
    context = {"form": form, "warning": services.PLAIN_HTTP}
    return render(request, "hosting/tonight/begin.html", context)


def _sheet(request: HttpRequest, election: Election, slips: Sequence[NewSlip]) -> HttpResponse:
    """The codes are stored nowhere, so they are the answer to the form and never shown again."""
    return render(request, "hosting/tonight/slips.html", {"election": election, "slips": slips})


@require_POST
@election_view(OFFICER, in_hall=True)
def new_slips(request: HttpRequest, election: Election) -> HttpResponse:
    form = SeenForm(request.POST)
    seen = form.cleaned_data["seen"] if form.is_valid() else -1
    slips = services.make_slips(election=election, chair=signed_in(request), seen=seen)
    return _sheet(request, election, slips)


@require_safe
@election_view(OFFICER, in_hall=True)
def screen(request: HttpRequest, election: Election) -> HttpResponse:
    if election.language != settings.LANGUAGE_CODE:
        use(request, switched_to(request) or election.language)
    stage, figures, box = stage_of(election), attendance(election), box_of(election)
    opening = stage == Stage.CLOSED and box and box.job and box.job.is_active
    working = bool(opening) or stage == Stage.COUNTING
    # The page is reloaded only when more than its figures must change.
    shown = f"{'working' if working else stage}-{bool(figures['voted'])}"
    context = {"stage": stage, "working": working, "attendance": figures, "shown": shown}
    if request.headers.get("HX-Request"):
        if request.GET.get("shown") != shown:
            return HttpResponseClientRefresh()
        return render(request, "hosting/tonight/figures.html", context)
    version = counted_version(election)
    context |= {
        "listed": public_list(version) if version else [],
        "sheets": services.sheets_made(election),
        "warning": services.PLAIN_HTTP,
    }
    return render(request, "hosting/tonight/screen.html", context)


@require_POST
@election_view(OFFICER, in_hall=True)
def close(request: HttpRequest, election: Election) -> HttpResponse:
    services.close_and_count(election=election, chair=signed_in(request))
    return redirect("tonight:screen", election.pk)
