from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab


def site_tabs(request: HttpRequest) -> Iterator[Tab]:
    if getattr(request.user, "is_administrator", False):
        yield Tab(0, _("Elections"), reverse("home"))
        yield Tab(80, _("Administrators"), reverse("accounts:administrators"))
