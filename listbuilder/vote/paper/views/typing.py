"""One paper at a time: typing it, and settling it. Enter always leads to the next."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.setup.elections.access import CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper.comparing import Comparison
from listbuilder.vote.paper.forms import DecisionForm, PaperForm
from listbuilder.vote.paper.services import batches
from listbuilder.vote.paper.sheet import Sheet
from listbuilder.vote.paper.views.access import number_in, paper_view
from listbuilder.vote.paper.views.batches import batch_or_404


@form_page
@paper_view(OFFICER, CLERK)
def type_paper(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    """The page is given the typist's own papers, and nothing of the other typing."""
    actor, sheet = signed_in(request), Sheet(election)
    found = Comparison(batch_or_404(election, number), sheet)
    batches.require_typist(found, actor)
    own = found.typing_of(actor)
    typed = own.papers if own else []
    paper = number_in(request.GET.get("paper")) or len(typed) + 1
    initial = {"marks": sheet.shorthand(typed[paper - 1])} if paper <= len(typed) else {}
    form = PaperForm(posted(request), sheet=sheet, initial=initial)
    if form.is_valid():
        with refusal_shown_on(form):
            ranking = form.cleaned_data["marks"]
            batches.type_paper(
                election=election, actor=actor, number=number, paper=paper, ranking=ranking
            )
            return redirect("paper:type", election.pk, number)
    context = {
        "election": election,
        "batch": found.batch,
        "sheet": sheet,
        "form": form,
        "paper": paper,
        "typed": list(enumerate(typed, 1))[::-1],
    }
    return render(request, "vote/paper/typing.html", context)


@require_POST
@paper_view(OFFICER, CLERK)
def finish(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    batch_or_404(election, number)
    batches.finish_typing(election=election, actor=signed_in(request), number=number)
    return redirect("paper:batch", election.pk, number)


@form_page
@paper_view(OFFICER)
def settle(request: HttpRequest, election: Election, number: int, paper: int) -> HttpResponse:
    sheet = Sheet(election)
    found = Comparison(batch_or_404(election, number), sheet)
    disputed = next((p for p in found.papers if p.number == paper and p.disputed), None)
    if disputed is None:
        raise Http404
    form = DecisionForm(posted(request), sheet=sheet)
    if form.is_valid():
        with refusal_shown_on(form):
            batches.decide(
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
        "election": election,
        "batch": found.batch,
        "typings": found.typings,
        "sheet": sheet,
        "form": form,
        "paper": disputed,
    }
    return render(request, "vote/paper/settle.html", context)
