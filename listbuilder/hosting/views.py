"""The pages about the installation itself: its health, and the progress of its jobs."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import Error, transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from listbuilder.core import libsodium
from listbuilder.core.activity.services import record
from listbuilder.core.folders import require_writable
from listbuilder.core.form_pages import back
from listbuilder.core.jobs import services
from listbuilder.core.jobs.models import Job, Worker, stuck_queues
from listbuilder.core.jobs.queues import CLOCK
from listbuilder.hosting.events import JobCancelled
from listbuilder.setup.elections.access import AUDITOR, OFFICER, roles_of, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.keyfolder import KeyFolder


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """200 while members can vote."""
    voting = Election.objects.filter(state=Election.State.OPEN)
    shuffled = voting.filter(name_order=Election.NameOrder.SHUFFLED)
    verifiable = voting.filter(key_holder=Election.KeyHolder.VERIFIABLE)
    try:
        jobs = "stuck" if stuck_queues() else "ok"
        clock = "ok" if Worker.objects.alive().filter(queue=CLOCK).exists() else "stopped"
        require_writable(settings.KEY_DIR)
        for election_id in shuffled.values_list("pk", flat=True):
            KeyFolder(election_id).order_seed()  # Every ballot page reads this.
        if verifiable.exists() and not libsodium.is_there():
            return JsonResponse({"database": "ok", "libsodium": "missing"}, status=503)
    except Error:
        return JsonResponse({"database": "down"}, status=503)
    except OSError:
        return JsonResponse({"database": "ok", "key_folder": "unusable"}, status=503)
    return JsonResponse({"database": "ok", "jobs": jobs, "clock": clock})


@never_cache
@require_safe
def progress(request: HttpRequest, job_id: UUID) -> HttpResponse:
    """What core/jobs/progress.html polls. When the job ends, the page around it reloads."""
    job = get_object_or_404(Job, pk=job_id)
    if _roles(request, job).isdisjoint([OFFICER, AUDITOR]):
        if not request.user.is_authenticated:
            return HttpResponseClientRefresh()  # The reloaded page asks them to sign in again.
        raise Http404
    if not job.is_active:
        return HttpResponseClientRefresh()
    return render(request, "core/jobs/progress.html#status", {"job": job})


@require_POST
def cancel(request: HttpRequest, job_id: UUID) -> HttpResponse:
    user = signed_in(request)
    job = get_object_or_404(Job, pk=job_id)
    roles = _roles(request, job)
    if OFFICER not in roles:
        raise PermissionDenied if roles else Http404
    with transaction.atomic():
        if services.cancel(job=job) and job.election_id:
            record(job.election_id, JobCancelled(job_id=job.pk, handler=job.handler), actor=user)
    if job.state != Job.State.CANCELLED:
        messages.warning(request, gettext("This can no longer be cancelled."))
    return back(request)


def _roles(request: HttpRequest, job: Job) -> frozenset[str]:
    """Whoever started a job stands to it as an officer does."""
    if job.owner_id and job.owner_id == request.user.pk:
        return frozenset([OFFICER])
    election = Election.objects.filter(pk=job.election_id).first() if job.election_id else None
    return roles_of(request.user, election) if election else frozenset()
