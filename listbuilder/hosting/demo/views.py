from django.conf import settings
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.redirects import back
from listbuilder.hosting.demo.samples import SAMPLES
from listbuilder.hosting.demo.seeding import demo_officer


@require_safe
def sample(request: HttpRequest, file_name: str) -> HttpResponse:
    for offered in SAMPLES:
        if offered.file_name == file_name:
            headers = {"Content-Disposition": content_disposition_header(True, file_name)}
            return HttpResponse(offered.text(), "text/plain; charset=utf-8", headers=headers)
    raise Http404


@require_POST
def become_officer(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    login(request, demo_officer())
    return back(request)
