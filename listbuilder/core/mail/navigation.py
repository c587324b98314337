from collections.abc import Iterator

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab


def site_tabs(request: HttpRequest) -> Iterator[Tab]:
    if settings.DEMO:
        yield Tab(30, _("Demo mail"), reverse("mail:demo"))
