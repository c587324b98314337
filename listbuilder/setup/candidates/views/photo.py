from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from listbuilder.setup.candidates.models import Photo


@require_safe
@cache_control(private=True, max_age=365 * 24 * 60 * 60, immutable=True)
def photo(request: HttpRequest, photo_id: UUID) -> HttpResponse:
    """Open to whoever knows the random address, which only a page that shows the photo gives."""
    stored = get_object_or_404(Photo, pk=photo_id)
    return HttpResponse(bytes(stored.data), content_type="image/jpeg")
