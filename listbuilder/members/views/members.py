from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from listbuilder.elections.access import administrator_required
from listbuilder.members.models import Member, MemberImport, Register
from listbuilder.members.search import matching

PER_PAGE = 50

FILTERS = {
    "current": Q(lapsed=False),
    "unreachable": Q(lapsed=False, email=""),
    "lapsed": Q(lapsed=True),
}


@administrator_required
@require_safe
def member_list(request: HttpRequest) -> HttpResponse:
    members = Member.objects.current()
    query, show = request.GET.get("q", ""), request.GET.get("show", "")
    found = members.filter(matching(query), FILTERS.get(show, Q()))
    context = {
        "register": Register.current(),
        "counts": members.aggregate(
            **{f"{k}_members": Count("pk", filter=q) for k, q in FILTERS.items()}
        ),
        "page": Paginator(found, PER_PAGE).get_page(request.GET.get("page")),
        "query": query,
        "show": show,
        "imports": MemberImport.objects.select_related("job").order_by("-created_at")[:5],
    }
    return render(request, "members/list.html", context)
