from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from counting.files.blt import write_blt
from listbuilder.outcome.results.exports import EXPORTS
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.sight import Sight, version_view


@require_safe
@version_view
def export(request: HttpRequest, sight: Sight, kind: str) -> HttpResponse:
    if kind not in EXPORTS:
        raise Http404
    write, content_type = EXPORTS[kind]
    return _download(sight.version, f"list.{kind}", write(sight.version), content_type)


@require_safe
@version_view
def bundle(request: HttpRequest, sight: Sight) -> HttpResponse:
    if not sight.bundle:
        raise PermissionDenied
    return _download(sight.version, "bundle.zip", sight.version.read_bundle(), "application/zip")


@require_safe
@version_view
def ballots(request: HttpRequest, sight: Sight) -> HttpResponse:
    if not sight.ballots:
        raise PermissionDenied
    content = write_blt(sight.version.election.ballot_set.load())
    return _download(sight.version, "ballots.blt", content, "text/plain; charset=utf-8")


def _download(version: ListVersion, name: str, content: bytes, content_type: str) -> HttpResponse:
    title = slugify(version.election.title, allow_unicode=True)[:60] or "election"
    draft = "" if version.certified_at else "-draft"
    advisory = "-advisory" if version.election.advisory else ""
    file_name = f"{title}-v{version.number}{draft}{advisory}-{name}"
    disposition = content_disposition_header(True, file_name)
    return HttpResponse(
        content, content_type=content_type, headers={"Content-Disposition": disposition}
    )
