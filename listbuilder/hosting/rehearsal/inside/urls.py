from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.http import require_POST

from listbuilder import urls
from listbuilder.hosting.rehearsal.inside.models import Tick


@require_POST
def minimal_post(request: HttpRequest) -> HttpResponse:
    """The yardstick for a cast: every middleware, one committed insert, and nothing else."""
    Tick.objects.create()
    return HttpResponse("ok")


# First, so that no time goes on the other routes.
urlpatterns = [path("rehearsal/minimal/", minimal_post), *urls.urlpatterns]
