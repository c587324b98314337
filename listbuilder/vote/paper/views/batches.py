"""Making, uploading, checking and deleting a batch."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.access import CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper.comparing import TYPINGS, Comparison, Stage
from listbuilder.vote.paper.forms import BatchForm, ReasonForm, UploadForm
from listbuilder.vote.paper.models import Batch
from listbuilder.vote.paper.services import batches
from listbuilder.vote.paper.sheet import Ranking, Sheet
from listbuilder.vote.paper.views.access import number_in, paper_view


def batch_or_404(election: Election, number: int) -> Batch:
    found = Batch.objects.prefetch_related("typings__typist", "decisions__officer")
    return get_object_or_404(found, pile=election.pk, number=number)


@form_page
@paper_view(OFFICER, CLERK)
def new(request: HttpRequest, election: Election) -> HttpResponse:
    form = BatchForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            actor = signed_in(request)
            made = batches.make_batch(election=election, actor=actor, **form.cleaned_data)
            message = _("Write “Batch %(number)d” on the bundle.") % {"number": made.number}
            messages.success(request, message)
            return redirect("paper:batch", election.pk, made.number)
    return render(request, "vote/paper/new_batch.html", {"election": election, "form": form})


@form_page
@paper_view(OFFICER)
def upload(request: HttpRequest, election: Election) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None, sheet=Sheet(election))
    if form.is_valid() and not form.question:
        with refusal_shown_on(form):
            officer = signed_in(request)
            made = batches.upload_batch(election=election, officer=officer, **form.cleaned_data)
            return redirect("paper:batch", election.pk, made.number)
    return render(request, "vote/paper/upload.html", {"election": election, "form": form})


@require_safe
@paper_view(OFFICER, CLERK)
def batch(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    sheet = Sheet(election)
    found = Comparison(batch_or_404(election, number), sheet)
    own = found.typing_of(signed_in(request))
    context = {
        "election": election,
        "found": found,
        "batch": found.batch,
        "sheet": sheet,
        "own": own,
        "may_type": not own.finished if own else len(found.typings) < TYPINGS,
    }
    # A clerk sees no paper but those of their own typing.
    if OFFICER in request.roles:  # type: ignore[attr-defined]
        context["disputed"] = [paper for paper in found.papers if paper.disputed]
        if found.stage == Stage.UNCHECKED:
            context["totals"] = _totals(found.typings[0].papers, sheet)
    return render(request, "vote/paper/batch.html", context)


def _totals(papers: list[Ranking], sheet: Sheet) -> list[tuple[Candidate, int, int]]:
    first = Counter(paper[0][0] for paper in papers if paper and len(paper[0]) == 1)
    ranked = Counter(number for paper in papers for rank in paper for number in rank)
    return [(each, first[each.number], ranked[each.number]) for each in sheet.lines.values()]


@require_POST
@paper_view(OFFICER)
def accept(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    batch_or_404(election, number)
    batches.accept_upload(election=election, officer=signed_in(request), number=number)
    return redirect("paper:batch", election.pk, number)


@require_POST
@paper_view(OFFICER)
def discard(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    batch_or_404(election, number)
    typing_id, officer = number_in(request.POST.get("typing")), signed_in(request)
    batches.discard_typing(election=election, officer=officer, number=number, typing_id=typing_id)
    messages.success(request, _("That typing is discarded."))
    return redirect("paper:batch", election.pk, number)


@form_page
@paper_view(OFFICER)
def delete(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    doomed = batch_or_404(election, number)
    form = ReasonForm(posted(request))
    if form.is_valid():
        officer = signed_in(request)
        batches.delete_batch(election=election, officer=officer, number=number, **form.cleaned_data)
        messages.success(request, _("The batch is deleted. Put its papers in a new one."))
        return redirect("paper:overview", election.pk)
    context = {"election": election, "form": form, "batch": doomed}
    return render(request, "vote/paper/delete_batch.html", context)
