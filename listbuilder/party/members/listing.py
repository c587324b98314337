"""What the page of members and the page of a roll share: a search, filters, counts and paging."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest

from listbuilder.party.members.search import matching

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

PER_PAGE = 50

Filters = Mapping[str, tuple["StrOrPromise", Q]]


def listing(request: HttpRequest, people: QuerySet[Any], filters: Filters) -> dict[str, object]:
    """The context for members/search.html. `counts` has `size`, and a number for each filter."""
    query, show = request.GET.get("q", ""), request.GET.get("show", "")
    found = people.filter(matching(query), filters[show][1] if show in filters else Q())
    counts = {name: Count("pk", filter=condition) for name, (_, condition) in filters.items()}
    return {
        "query": query,
        "show": show,
        "filters": [(name, label) for name, (label, _) in filters.items()],
        "counts": people.aggregate(size=Count("pk"), **counts),
        "page": Paginator(found.order_by("pk"), PER_PAGE).get_page(request.GET.get("page")),
    }
