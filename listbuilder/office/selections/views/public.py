"""What the public sees of a selection, once one of its lists is published."""

from functools import wraps
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import translation
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import View
from listbuilder.core.languages.middleware import switched_to
from listbuilder.core.mail.letters import public_url
from listbuilder.core.middleware import cookieless
from listbuilder.outcome.results.explanations import entries
from listbuilder.outcome.results.exports import JSON_FORMAT, feed_of_version
from listbuilder.outcome.results.published import published_versions
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.views.website import feed_response
from listbuilder.party.branding.models import current_look
from listbuilder.setup.elections.access import national_roles
from listbuilder.setup.elections.models import Selection
from listbuilder.setup.elections.standing import standing_json


def public_selections() -> QuerySet[Selection]:
    return Selection.objects.filter(lists__versions__published_at__isnull=False).distinct()


def or_public_page(officers_view: View) -> View:
    """At the selection's own address, whoever has no national role gets the public page."""

    @wraps(officers_view)
    def either(request: HttpRequest, selection_id: UUID) -> HttpResponseBase:
        selection = public_selections().filter(pk=selection_id).first()
        if selection and not national_roles(request.user, selection):
            return _page(request, selection)
        return officers_view(request, selection_id=selection_id)

    return either


@require_safe
def page(request: HttpRequest, selection_id: UUID) -> HttpResponse:
    """The same page at an address where officers see it too."""
    return _page(request, get_object_or_404(public_selections(), pk=selection_id))


def _page(request: HttpRequest, selection: Selection) -> HttpResponse:
    lists = list(selection.all_lists())
    versions = published_versions(lists)
    listed = {
        election: [entry for entry in entries(Reader(version)) if entry.final]
        for election, version in versions.items()
    }
    logo = current_look().logo_url
    context = {
        "selection": selection,
        "lists": [(each, versions.get(each), listed.get(each, [])) for each in lists],
        "names": ", ".join(each.shown_list_name for each in versions),
        "address": public_url("selections:overview", selection.pk),
        "image": logo and settings.PUBLIC_URL + logo,
        "contact_for": lists[0].pk,
    }
    return render(request, "office/selections/public.html", context)


@require_safe
@cookieless
@cache_control(no_cache=True)
def feed(request: HttpRequest, selection_id: UUID) -> HttpResponse:
    selection = public_selections().filter(pk=selection_id).first()
    with translation.override(switched_to(request) or settings.LANGUAGE_CODE):
        if selection is None:
            return feed_response(None)
        lists = list(selection.all_lists())
        versions = published_versions(lists)
        published = [
            {
                "id": election.pk,
                "name": election.shown_list_name,
                "url": public_url("results:public", election.pk),
                **feed_of_version(version),
            }
            for election, version in versions.items()
        ]
        others = [
            {"id": each.pk, "name": each.shown_list_name, "standing": standing_json(each)}
            for each in lists
            if each not in versions
        ]
        return feed_response(
            {
                "format": JSON_FORMAT,
                "selection": selection.shown_title,
                "lists": published,
                "unpublished": others,
            }
        )
