from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.listing import Filters, listing
from listbuilder.party.members.models import Member, MemberImport, Register

FILTERS: Filters = {
    "current": (_("Current members"), Q(lapsed=False)),
    "unreachable": (_("Without an e-mail address"), Q(lapsed=False, email="")),
    "former": (_("Lapsed"), Q(lapsed=True)),
}


@administrator_required
@require_safe
def member_list(request: HttpRequest) -> HttpResponse:
    context = {
        **listing(request, Member.objects.current(), FILTERS),
        "register": Register.current(),
        "imports": MemberImport.objects.select_related("job").order_by("-created_at")[:5],
    }
    return render(request, "party/members/list.html", context)
