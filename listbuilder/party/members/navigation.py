from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab


def site_tabs(request: HttpRequest) -> Iterator[Tab]:
    if getattr(getattr(request, "user", None), "is_administrator", False):
        yield Tab(20, _("Members"), reverse("members:list"))
