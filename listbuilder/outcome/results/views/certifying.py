"""Signing, publishing and mailing. The first two have a page to review before the act."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page
from listbuilder.core.mail.letters import public_url
from listbuilder.outcome.results.history import history
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import certifying
from listbuilder.outcome.results.sight import Sight
from listbuilder.outcome.results.views.lists import list_context
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election


@form_page
@election_view(OFFICER)
def sign(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version, officer = _counted(election, number), signed_in(request)
    if request.method == "POST":
        fingerprint = request.POST.get("fingerprint", "")
        certifying.sign(version=version, officer=officer, fingerprint=fingerprint)
        if version.certified_at:
            messages.success(request, _("The list is certified."))
        else:
            messages.success(request, _("You have signed. A second officer must sign too."))
        return redirect(version)
    if version.certified_at or version.signatures.filter(officer=officer).exists():
        return redirect(version)
    sight = Sight(version, request.roles)  # type: ignore[attr-defined]
    context = list_context(sight) | {
        "obstacle": certifying.signing_obstacle(version),
        "certifies": version.signatures.count() + 1 >= version.rules.signatures_needed,
    }
    return sight.render(request, "outcome/results/sign.html", context)


@form_page
@election_view(OFFICER)
def publish(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version = _counted(election, number)
    if request.method == "POST":
        certifying.publish(version=version, officer=signed_in(request))
        messages.success(request, _("The list is published."))
    if version.published_at:
        return redirect(version)
    context = {
        "obstacle": certifying.publishing_obstacle(version),
        "address": public_url("results:public", election.pk),
        "public": Sight(version),
        "history": history(Sight(version)),
    }
    sight = Sight(version, request.roles)  # type: ignore[attr-defined]
    return sight.render(request, "outcome/results/publish.html", context)


@require_POST
@election_view(OFFICER)
def mail(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version = _counted(election, number)
    certifying.mail_result(version=version, officer=signed_in(request))
    messages.success(request, _("The result is being mailed to the members."))
    return redirect(version)


def _counted(election: Election, number: int) -> ListVersion:
    return get_object_or_404(election.versions.exclude(counted_at=None), number=number)
