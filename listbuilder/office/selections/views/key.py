"""The one key of a selection's lists, and the opening of their boxes."""

from collections.abc import Callable
from functools import wraps
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import View, form_page, once
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE, selection_view, signed_in
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.rolls.least_turnout import short_of_turnout
from listbuilder.setup.rolls.unsealing import opened_together, unsealing_obstacle
from listbuilder.vote.paper.models import Pile
from listbuilder.vote.voting.forms import ShareForm
from listbuilder.vote.voting.models import BadEnvelope, Box
from listbuilder.vote.voting.services import keys, opening
from listbuilder.vote.voting.shared_key import key_url, leading_list, shares_key
from listbuilder.vote.voting.status import turnouts
from listbuilder.vote.voting.views import box as pages

State = Election.State


def on_leading_list(page: str) -> Callable[[View], View]:
    """Hands the view the list that stands for all. A verifiable key has that list's `page`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def wrapped(request: HttpRequest, selection: Selection) -> HttpResponseBase:
            lists = list(selection.joint_lists())
            if not lists:
                raise Http404
            election = leading_list(lists)
            if shares_key(election):
                return view(request, election)
            if request.method == "POST":
                raise Refusal(_("The rules for the key have changed. Open its page again."))
            return redirect(key_url(election, page))

        return wrapped

    return decorate


@form_page
@selection_view(OFFICER)
@on_leading_list("key")
def key(request: HttpRequest, election: Election) -> HttpResponse:
    return pages.key_page(request, election)


@require_POST
@selection_view(OFFICER)
@on_leading_list("key")
def download(request: HttpRequest, election: Election) -> HttpResponse:
    return pages.download_page(request, election)


@form_page
@sensitive_post_parameters()
@sensitive_variables()
@selection_view(TRUSTEE)
@on_leading_list("share")
def share(request: HttpRequest, election: Election) -> HttpResponse:
    return pages.share_page(request, election)


@require_POST
@sensitive_variables()
@selection_view(TRUSTEE)
@on_leading_list("share")
def collect(request: HttpRequest, election: Election) -> HttpResponse:
    return pages.collect_page(request, election)


@require_safe
@selection_view(OFFICER, AUDITOR)
@on_leading_list("box")
def boxes(request: HttpRequest, election: Election) -> HttpResponse:
    return _boxes_page(request, election, ShareForm())


@require_POST
@sensitive_post_parameters()
@selection_view(OFFICER)
@on_leading_list("box")
def restore(request: HttpRequest, election: Election) -> HttpResponse:
    form = ShareForm(request.POST, request.FILES)
    if not form.give_to(keys.restore_key, election=election, officer=signed_in(request)):
        return _boxes_page(request, election, form)
    messages.success(request, _("The server has its key again."))
    return redirect(key_url(election, "box"))


@require_POST
@selection_view(OFFICER)
@on_leading_list("box")
@once
def remind(request: HttpRequest, election: Election) -> HttpResponse:
    keys.ask_for_shares(election=election, officer=signed_in(request))
    messages.success(request, _("Each trustee whose share is missing will get an e-mail."))
    return redirect(key_url(election, "box"))


@require_POST
@selection_view(OFFICER)
@on_leading_list("box")
def open_boxes(request: HttpRequest, election: Election) -> HttpResponse:
    if election.state != State.FROZEN:
        opening.order_opening(election=election, officer=signed_in(request))
    return redirect(key_url(election, "box"))


@require_POST
@selection_view(OFFICER)
def leave_out(request: HttpRequest, selection: Selection, list_id: UUID) -> HttpResponse:
    election = get_object_or_404(selection.lists, pk=list_id)
    keys.leave_out(election=election, officer=signed_in(request))
    messages.success(request, _("That list now goes on by itself, and needs a key of its own."))
    return redirect("selections:box", selection.pk)


def _boxes_page(request: HttpRequest, election: Election, form: ShareForm) -> HttpResponse:
    lists = opened_together(election)
    figures = turnouts(lists)
    closed = [each for each in lists if each.state == State.CLOSED]
    piles = set(Pile.objects.filter(election__in=closed).values_list("pk", flat=True))
    bad = BadEnvelope.objects.filter(entry__election__in=closed)
    box = Box.objects.filter(election=election).select_related("job").first()
    context = pages.shares_context(election) | {
        "form": form,
        "rows": [(each, figures[each.pk]) for each in lists],
        "job": box and box.job,
        "obstacle": unsealing_obstacle(election) if closed else "",
        "short": short_of_turnout(closed),
        "damaged": set(bad.values_list("entry__election", flat=True)),
        "without_papers": [each for each in closed if each.uses_paper and each.pk not in piles],
        "few": [each for each in closed if figures[each.pk].voted < pages.FEW_BALLOTS],
        "unopened": [each for each in lists if each.state == State.SETUP],
        "paused": next((each for each in lists if each.state == State.PAUSED), None),
    }
    return render(request, "office/selections/boxes.html", context)
