"""Who may see what of a version of the list."""

from dataclasses import dataclass
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import View
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.setup.elections.access import AUDITOR, OBSERVER, OFFICER, election_view
from listbuilder.setup.elections.models import Election

# With fewer ballots, totals could show how somebody voted.
LEAST_BALLOTS = 20


@dataclass(frozen=True)
class Reader:
    """Somebody who looks at a version. On the public pages nobody has a role, not even officers."""

    version: ListVersion
    roles: frozenset[str] = frozenset()

    @classmethod
    def of(cls, version: ListVersion, roles: frozenset[str]) -> "Reader":
        """An observer reads as the public does, but before it."""
        return cls(version, roles & {OFFICER, AUDITOR})

    @property
    def public(self) -> bool:
        return not self.roles

    @property
    def officer(self) -> bool:
        return OFFICER in self.roles

    @property
    def auditor(self) -> bool:
        return AUDITOR in self.roles

    @property
    def figures(self) -> bool:
        """May they see first choices, who is represented, and the ballots behind a place?"""
        result = self.version.result
        ballots = result.balanced.final_ballots if result.balanced else result.valid
        return self.auditor or ballots >= LEAST_BALLOTS

    @property
    def ballots(self) -> bool:
        """May they see the ballots? That includes every round, as many can give a ranking away."""
        uploaded = self.version.election.source == Election.Source.UPLOAD
        return (
            self.version.rules.public_ballots
            or AUDITOR in self.roles
            or (self.officer and uploaded)
        )

    @property
    def recounts(self) -> bool:
        """May they see recounts? Their hopefuls show who holds a tag."""
        return not (self.public and self.version.rules.has_private_tags)

    @property
    def bundle(self) -> bool:
        return AUDITOR in self.roles or (self.ballots and not self.version.rules.has_private_tags)

    @property
    def replaced(self) -> bool:
        """The public knows only published versions. Officers and auditors know them all."""
        if self.public and self.version.published_at:
            return self.version.replaced_by is not None
        return self.version != current_version(self.version.election)

    def render(
        self, request: HttpRequest, template: str, context: dict[str, Any], status: int = 200
    ) -> HttpResponse:
        shared = {
            "reader": self,
            "version": self.version,
            "replaced": self.replaced,
            "election": self.version.election,
            "layout": "outcome/results/public_layout.html" if self.public else "election.html",
        }
        return render(request, template, shared | context, status=status)


def version_view(view: View) -> View:
    """Turn a route's election and number into the view's `reader`.

    Each such view has two routes: one for officers, auditors and observers, and one for the public
    that knows only published versions. `{% url "results:version:…" %}` stays on its side.
    """

    @election_view(OFFICER, AUDITOR, OBSERVER)
    def inside(
        request: HttpRequest, election: Election, number: int, **kwargs: Any
    ) -> HttpResponseBase:
        version = get_object_or_404(election.versions, number=number)
        if version.counted_at is None:
            return redirect("results:list", election.pk)
        reader = Reader.of(version, request.roles)  # type: ignore[attr-defined]
        if reader.public and not version.published_at and version != current_version(election):
            raise Http404
        return view(request, reader, **kwargs)

    @require_safe
    @wraps(view)
    def either(
        request: HttpRequest, election_id: UUID, number: int, public: bool, **kwargs: Any
    ) -> HttpResponseBase:
        if not public:
            return inside(request, election_id, number=number, **kwargs)
        published = ListVersion.objects.exclude(published_at=None).select_related("election")
        version = get_object_or_404(published, election=election_id, number=number)
        return view(request, Reader(version), **kwargs)

    return either
