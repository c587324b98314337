from collections.abc import Callable

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.access import OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import AdditionForm, CorrectionForm, RevocationForm
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import changes
from listbuilder.setup.rolls.views.access import vote_view


def _entry(election: Election, entry_id: int) -> RollEntry:
    return get_object_or_404(RollEntry.objects.of(election), pk=entry_id)


@vote_view(OFFICER)
@require_safe
def entry_page(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = _entry(election, entry_id)
    context = {
        "election": election,
        "entry": entry,
        "can_change": changes.can_change(election, entry.roll),
        "mails": Mail.objects.filter(entry_id=entry.pk).order_by("-pk")[:50],
    }
    return render(request, "setup/rolls/entry.html", context)


@vote_view(OFFICER)
@form_page
def add(request: HttpRequest, election: Election) -> HttpResponse:
    form = AdditionForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            entry = changes.add_entry(
                election=election, officer=signed_in(request), **form.cleaned_data
            )
            messages.success(request, _("The member is on the roll."))
            return redirect("rolls:entry", election.pk, entry.pk)
    return render(request, "setup/rolls/add.html", {"election": election, "form": form})


@vote_view(OFFICER)
@form_page
def correct(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    form, done = CorrectionForm(posted(request)), _("The address is corrected on this roll.")
    entry = _entry(election, entry_id)
    return _change(request, entry, form, changes.correct_address, "setup/rolls/correct.html", done)


@vote_view(OFFICER)
@form_page
def revoke(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    form, done = (
        RevocationForm(posted(request)),
        _("The member’s earlier links and codes no longer work."),
    )
    entry = _entry(election, entry_id)
    return _change(
        request, entry, form, changes.revoke_credentials, "setup/rolls/revoke.html", done
    )


def _change(
    request: HttpRequest,
    entry: RollEntry,
    form: Form,
    service: Callable[..., None],
    template: str,
    done: str,
) -> HttpResponse:
    if form.is_valid():
        with refusal_shown_on(form):
            service(entry=entry, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, done)
            return redirect("rolls:entry", entry.election_id, entry.pk)
    return render(request, template, {"election": entry.election, "entry": entry, "form": form})


@vote_view(OFFICER)
@require_POST
def invite(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    changes.invite_again(entry=_entry(election, entry_id), officer=signed_in(request))
    messages.success(request, _("Another invitation will be sent."))
    return redirect("rolls:entry", election.pk, entry_id)
