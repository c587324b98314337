"""The help desk's one page and one button."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import once
from listbuilder.setup.elections.access import HELP_DESK, OFFICER, signed_in, vote_view
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import help_desk


@vote_view(HELP_DESK, OFFICER)
@require_safe
def find(request: HttpRequest, election: Election) -> HttpResponse:
    query = " ".join(request.GET.get("q", "").replace("\0", "")[:200].split())
    found = help_desk.find_callers(election, query)
    context = {
        "query": query,
        "found": found[: help_desk.MOST_FOUND],
        "more": len(found) > help_desk.MOST_FOUND,
        "obstacle": help_desk.why_no_links(election),
    }
    return render(request, "setup/rolls/help_desk.html", context)


@vote_view(HELP_DESK, OFFICER)
@require_POST
@once
def send_link(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RollEntry.objects.of(election), pk=entry_id)
    try:
        entry = help_desk.send_fresh_link(
            election=election, entry_id=entry.pk, actor=signed_in(request)
        )
    except Refusal as refusal:
        messages.warning(request, str(refusal))
    else:
        messages.success(request, _("A fresh link will be sent to %s.") % entry.email)
    page = reverse("rolls:help_desk", args=[election.pk])
    return redirect(f"{page}?{urlencode({'q': entry.number})}")
