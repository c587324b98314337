"""Who may see and do what.

An administrator creates elections but has no say in one, nor sight of its draft, without a role
in it.
"""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers

from listbuilder.core.form_pages import View
from listbuilder.party.members.access import signed_in as signed_in
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role, Selection

OFFICER = Role.Kind.OFFICER
TRUSTEE = Role.Kind.TRUSTEE
AUDITOR = Role.Kind.AUDITOR
CLERK = Role.Kind.CLERK
OBSERVER = Role.Kind.OBSERVER
HELP_DESK = Role.Kind.HELP_DESK

# Clerks and the help desk are told no figures.
SEE_FIGURES = {OFFICER, TRUSTEE, AUDITOR, OBSERVER}


def roles_of(user: User | AnonymousUser, election: Election) -> frozenset[str]:
    if not isinstance(user, User):
        return frozenset()
    return frozenset(election.roles.filter(user=user).values_list("kind", flat=True))


def visible_elections(user: User | AnonymousUser) -> QuerySet[Election]:
    """The elections in which this person has a role, newest first."""
    elections = Election.objects.order_by("-created_at")
    if not isinstance(user, User):
        return elections.none()
    return elections.filter(roles__user=user).distinct()


def require_role(user: User, election: Election, *kinds: Role.Kind) -> None:
    if roles_of(user, election).isdisjoint(kinds):
        raise PermissionDenied


def require_vote(election: Election, *states: Election.State) -> None:
    """An uploaded election has none of a vote's pages."""
    if election.source != Election.Source.VOTE:
        raise Http404
    if states:
        election.require(*states)


def election_view(*kinds: Role.Kind, **only: object) -> Callable[[View], View]:
    """Turn a route's `election_id` into the view's `election`, for people with one of these roles.

    Somebody with no role in the election is not told that it exists. Templates find the
    visitor's roles in `request.roles`. With `only`, such as `in_hall=True`, other elections do not
    have the page.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, election_id: UUID, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            election = get_object_or_404(Election, pk=election_id)
            roles = roles_of(request.user, election)
            if not roles:
                raise Http404
            if roles.isdisjoint(kinds):
                raise PermissionDenied
            if any(getattr(election, name) != value for name, value in only.items()):
                raise Http404
            request.election, request.roles = election, roles  # type: ignore[attr-defined]
            response = view(request, election, **kwargs)
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate


vote_view = partial(election_view, source=Election.Source.VOTE)


def election_context(request: HttpRequest) -> dict[str, Election | Selection]:
    """Context processor. Templates have the `election` or the `selection` of their view."""
    if hasattr(request, "selection"):
        return {"selection": request.selection}
    return {"election": request.election} if hasattr(request, "election") else {}


def national_roles(user: User | AnonymousUser, selection: Selection) -> frozenset[str]:
    """The roles that this person holds in the selection itself, and so in each of its lists."""
    if not isinstance(user, User):
        return frozenset()
    held = Role.objects.filter(election__selection=selection, user=user, national=True)
    return frozenset(held.values_list("kind", flat=True))


def require_national(user: User, selection: Selection, *kinds: Role.Kind) -> None:
    if national_roles(user, selection).isdisjoint(kinds):
        raise PermissionDenied


def may_create_election(user: User, within: Selection | None) -> bool:
    """An administrator may. So may a selection's national officer, if it is one of its lists."""
    return user.is_administrator or (within is not None and OFFICER in national_roles(user, within))


def selection_view(*kinds: Role.Kind) -> Callable[[View], View]:
    """As `election_view`, for a route's `selection_id`. Only national roles count."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, selection_id: UUID, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            selection = get_object_or_404(Selection, pk=selection_id)
            roles = national_roles(request.user, selection)
            if roles.isdisjoint(kinds):
                known = visible_elections(request.user).filter(selection=selection).exists()
                raise PermissionDenied if known else Http404
            request.selection, request.roles = selection, roles  # type: ignore[attr-defined]
            response = view(request, selection, **kwargs)
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate
