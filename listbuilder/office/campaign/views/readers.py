"""The booklet, and a member's ways into one that is for the roll."""

from functools import wraps
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import View, form_page, posted, private_cookie
from listbuilder.core.mail.services import can_send_mail
from listbuilder.office.campaign import services
from listbuilder.office.campaign.booklet import pages_of
from listbuilder.outcome.results.models import published_version
from listbuilder.setup.elections.access import roles_of
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import booklet_links
from listbuilder.setup.rolls.forms import FreshLinkForm
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import session
from listbuilder.vote.voting.services.casting import find_voter


def booklet_view(view: View) -> View:
    """Let in those whom the rules allow. The view gets what all of the booklet's pages show."""

    @require_safe
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, election_id: UUID, **kwargs: Any) -> HttpResponseBase:
        election = get_object_or_404(Election, pk=election_id)
        name = booklet_links.cookie_name(election_id)
        token = request.get_signed_cookie(name, default="", max_age=session.LIFETIME)
        entry = booklet_links.holder_of(token, election) if token else None
        if not (election.public_booklet or entry or roles_of(request.user, election)):
            if election.source != Election.Source.VOTE:
                raise Http404
            # Only that address is sent a voter's cookie.
            door = reverse("campaign:enter", args=[election_id])
            return redirect(f"{door}?candidate={kwargs['candidate_id']}" if kwargs else door)
        published = published_version(election)
        pages = pages_of(election, published)
        context = {
            "election": election,
            "entry": entry,
            "pages": pages,
            "adviser": any(page.candidate.advice_label for page in pages) and election.adviser,
            "can_vote": election.accepts_ballots(timezone.now()),
            "is_published": published is not None,
            "has_favourites": election.state in Election.BEFORE_CLOSE,
        }
        return view(request, context, **kwargs)

    return guarded


@booklet_view
def booklet(request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
    search, tag = request.GET.get("q", "")[:200].strip(), request.GET.get("tag", "")
    context |= {
        "search": search,
        "tag": tag,
        "tags": sorted({name for page in context["pages"] for name in page.tags}),
        "found": [page for page in context["pages"] if page.matches(search, tag)],
    }
    return render(request, "office/campaign/booklet.html", context)


@booklet_view
def candidate(request: HttpRequest, context: dict[str, Any], candidate_id: int) -> HttpResponse:
    pages = context["pages"]
    at = next((n for n, page in enumerate(pages) if page.candidate.pk == candidate_id), None)
    if at is None:
        raise Http404
    context |= {
        "page": pages[at],
        "previous": pages[at - 1] if at else None,
        "following": pages[at + 1] if at + 1 < len(pages) else None,
    }
    return render(request, "office/campaign/candidate.html", context)


@require_safe
@never_cache
def link(request: HttpRequest, election_id: UUID, token: str) -> HttpResponse:
    """Always a redirect, so that the address which members pass round holds no token."""
    election = get_object_or_404(Election, pk=election_id)
    if entry := booklet_links.holder_of(token, election):
        return _let_in(redirect("campaign:booklet", election_id), entry)
    return redirect("campaign:booklet", election_id)


@form_page
@never_cache
def enter(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """A voter goes straight on. Others can ask for a link, and every address gets one answer."""
    election = get_object_or_404(Election, pk=election_id, source=Election.Source.VOTE)
    wanted = request.GET.get("candidate", "")
    if wanted.isascii() and wanted.isdecimal():
        onward = redirect("campaign:candidate", election_id, wanted)
    else:
        onward = redirect("campaign:booklet", election_id)
    credential = session.credential_of(request, election_id)
    if entry := find_voter(election_id=election_id, credential=credential):
        return _let_in(onward, entry)
    if election.public_booklet or roles_of(request.user, election):
        return onward
    form = FreshLinkForm(posted(request))
    if form.is_valid() and can_send_mail():
        email = form.cleaned_data["email"]
        services.request_link(election=election, email=email, language=request.LANGUAGE_CODE)
        return redirect(f"{request.path}?asked")
    context = {"form": form, "can_send": can_send_mail(), "contact_for": election_id}
    return render(request, "office/campaign/enter.html", context)


def _let_in(response: HttpResponse, entry: RollEntry) -> HttpResponse:
    response.set_signed_cookie(
        booklet_links.cookie_name(entry.election_id),
        booklet_links.token_of(entry),
        path=reverse("campaign:booklet", args=[entry.election_id]),
        **private_cookie(),
    )
    return response
