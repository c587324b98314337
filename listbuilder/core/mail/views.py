import json

from django.conf import settings
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.core.mail.demo import folder
from listbuilder.core.mail.selectors import is_sending

PER_PAGE = 20


@never_cache
@require_safe
def demo_mail(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    sending = is_sending()
    files = sorted(folder().glob("*.json"), reverse=True)
    page = Paginator(files, PER_PAGE).get_page(request.GET.get("page"))
    letters = [json.loads(file.read_text()) for file in page]
    return render(
        request, "core/mail/demo.html", {"page": page, "letters": letters, "sending": sending}
    )
