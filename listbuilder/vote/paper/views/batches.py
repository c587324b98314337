"""Batches of papers: making, uploading, checking and deleting them, and typing their papers."""

from collections import Counter

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.access import CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper import services
from listbuilder.vote.paper.ballot_paper import BallotPaper, Ranking
from listbuilder.vote.paper.forms import BatchForm, DecisionForm, PaperForm, ReasonForm, UploadForm
from listbuilder.vote.paper.models import Batch, Decision
from listbuilder.vote.paper.status import TYPINGS, Comparison, Stage
from listbuilder.vote.paper.views import number_in, paper_view


def _batch_or_404(election: Election, number: int) -> Batch:
    found = Batch.objects.prefetch_related("typings__typist", "decisions__officer")
    return get_object_or_404(found, pile=election.pk, number=number)


@form_page
@paper_view(OFFICER, CLERK)
@once
def new(request: HttpRequest, election: Election) -> HttpResponse:
    form = BatchForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            actor = signed_in(request)
            made = services.make_batch(election=election, actor=actor, **form.cleaned_data)
            message = _("Write “Batch %(number)d” on the bundle.") % {"number": made.number}
            messages.success(request, message)
            return redirect("paper:batch", election.pk, made.number)
    return render(request, "vote/paper/new_batch.html", {"form": form})


@form_page
@paper_view(OFFICER)
def upload(request: HttpRequest, election: Election) -> HttpResponseBase:
    form = UploadForm(posted(request), request.FILES or None, ballot_paper=BallotPaper(election))
    if form.is_valid() and not form.question:
        with refusal_shown_on(form):
            return _store_upload(request, election, form)
    return render(request, "vote/paper/upload.html", {"form": form})


@once  # Not around the whole view, since reading a file is too slow for a transaction.
def _store_upload(request: HttpRequest, election: Election, form: UploadForm) -> HttpResponse:
    made = services.upload_batch(election=election, officer=signed_in(request), **form.cleaned_data)
    return redirect("paper:batch", election.pk, made.number)


@require_safe
@paper_view(OFFICER, CLERK)
def batch(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    ballot_paper = BallotPaper(election)
    found = Comparison(_batch_or_404(election, number), ballot_paper)
    own = found.typing_of(signed_in(request))
    context = {
        "found": found,
        "batch": found.batch,
        "ballot_paper": ballot_paper,
        "own": own,
        "may_type": not own.finished if own else len(found.typings) < TYPINGS,
    }
    # A clerk sees no paper but those of their own typing.
    if OFFICER in request.roles:  # type: ignore[attr-defined]
        context["disputed"] = [paper for paper in found.papers if paper.disputed]
        if found.stage == Stage.UNCHECKED:
            context["totals"] = _totals(found.typings[0].papers, ballot_paper)
    return render(request, "vote/paper/batch.html", context)


def _totals(papers: list[Ranking], ballot_paper: BallotPaper) -> list[tuple[Candidate, int, int]]:
    first = Counter(paper[0][0] for paper in papers if paper and len(paper[0]) == 1)
    ranked = Counter(number for paper in papers for rank in paper for number in rank)
    return [(each, first[each.number], ranked[each.number]) for each in ballot_paper.lines.values()]


@require_POST
@paper_view(OFFICER)
@once
def accept(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    _batch_or_404(election, number)
    services.accept_upload(election=election, officer=signed_in(request), number=number)
    return redirect("paper:batch", election.pk, number)


@require_POST
@paper_view(OFFICER)
@once
def discard(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    _batch_or_404(election, number)
    typing_id, officer = number_in(request.POST.get("typing")), signed_in(request)
    services.discard_typing(election=election, officer=officer, number=number, typing_id=typing_id)
    messages.success(request, _("That typing is discarded."))
    return redirect("paper:batch", election.pk, number)


@form_page
@paper_view(OFFICER)
@once
def delete(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    doomed = _batch_or_404(election, number)
    form = ReasonForm(posted(request))
    if form.is_valid():
        officer = signed_in(request)
        services.delete_batch(
            election=election, officer=officer, number=number, **form.cleaned_data
        )
        messages.success(request, _("The batch is deleted. Put its papers in a new one."))
        return redirect("paper:overview", election.pk)
    context = {"form": form, "batch": doomed}
    return render(request, "vote/paper/delete_batch.html", context)


# One paper at a time: typing it, and settling it. Enter always leads to the next.


@form_page
@paper_view(OFFICER, CLERK)
def type_paper(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    """The page is given the typist's own papers, and nothing of the other typing."""
    actor, ballot_paper = signed_in(request), BallotPaper(election)
    found = Comparison(_batch_or_404(election, number), ballot_paper)
    services.require_typist(found, actor)
    own = found.typing_of(actor)
    typed = own.papers if own else []
    paper = number_in(request.GET.get("paper")) or len(typed) + 1
    initial = {"marks": ballot_paper.shorthand(typed[paper - 1])} if paper <= len(typed) else {}
    form = PaperForm(posted(request), ballot_paper=ballot_paper, initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            ranking = form.cleaned_data["marks"]
            services.type_paper(
                election=election, actor=actor, number=number, paper=paper, ranking=ranking
            )
            return redirect("paper:type", election.pk, number)
    context = {
        "batch": found.batch,
        "ballot_paper": ballot_paper,
        "form": form,
        "paper": paper,
        "typed": list(enumerate(map(ballot_paper.described, typed), 1))[::-1],
    }
    return render(request, "vote/paper/typing.html", context)


@require_POST
@paper_view(OFFICER, CLERK)
def finish(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    _batch_or_404(election, number)
    services.finish_typing(election=election, actor=signed_in(request), number=number)
    return redirect("paper:batch", election.pk, number)


@form_page
@paper_view(OFFICER)
@once
def settle(request: HttpRequest, election: Election, number: int, paper: int) -> HttpResponse:
    decided = Decision.objects.filter(batch__pile=election.pk, batch__number=number, paper=paper)
    reviewed = Reviewed(
        request, lambda: {_("the decision on this paper"): decided.values("ranking").first()}
    )
    ballot_paper = BallotPaper(election)
    found = Comparison(_batch_or_404(election, number), ballot_paper)
    disputed = next((p for p in found.papers if p.number == paper and p.disputed), None)
    if disputed is None:
        raise Http404
    form = DecisionForm(posted(request), ballot_paper=ballot_paper)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.decide(
                election=election,
                officer=signed_in(request),
                number=number,
                paper=paper,
                ranking=form.cleaned_data["marks"],
                reason=form.cleaned_data["reason"],
            )
            if others := [each.number for each in found.unsettled if each.number != paper]:
                return redirect("paper:settle", election.pk, number, others[0])
            return redirect("paper:batch", election.pk, number)
    context = {
        "batch": found.batch,
        "typings": found.typings,
        "ballot_paper": ballot_paper,
        "form": form,
        "reviewed": reviewed,
        "paper": disputed,
    }
    return render(request, "vote/paper/settle.html", context)
