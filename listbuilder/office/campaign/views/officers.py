"""The officers' pages of the campaign. Auditors can read the overview and the answers."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.mail.letters import public_url
from listbuilder.office.campaign import forms, services
from listbuilder.office.campaign.importing import import_candidates, plan_import
from listbuilder.office.campaign.spreadsheet import guess_columns, kinds_for, read_people
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.candidates.advice import advised
from listbuilder.setup.candidates.models import Adviser, Answer
from listbuilder.setup.candidates.services import candidates_digest
from listbuilder.setup.elections.access import AUDITOR, OFFICER, roles_of, signed_in, vote_view
from listbuilder.setup.elections.models import Election


@require_safe
@vote_view(OFFICER, AUDITOR)
def home(request: HttpRequest, election: Election) -> HttpResponse:
    context = {
        "address": public_url("campaign:booklet", election.pk),
        "may_change": election.state == Election.State.SETUP
        and OFFICER in roles_of(request.user, election),
        "questions": election.questions.all(),
        "asks_places": election.questions.filter(text="").exists(),
        "advised": advised(election),
        "adviser": Adviser.objects.filter(election=election).first(),
    }
    return render(request, "office/campaign/office/home.html", context)


@form_page
@vote_view(OFFICER)
@once
def add_question(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.SETUP)
    form = forms.QuestionForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            services.add_question(
                election=election,
                officer=signed_in(request),
                text=form.cleaned_data["text"],
                public=form.cleaned_data["audience"] == "public",
                required=form.cleaned_data["required"],
            )
            return _back(request, election, _("The question was added."))
    context = {"form": form, "places": "places" in request.GET or "places" in request.POST}
    return render(request, "office/campaign/office/question.html", context)


@form_page
@vote_view(OFFICER)
@once
def remove_question(request: HttpRequest, election: Election, question_id: int) -> HttpResponse:
    question = get_object_or_404(election.questions, pk=question_id)
    election.require(Election.State.SETUP)
    if request.method == "POST":
        services.remove_question(question=question, officer=signed_in(request))
        return _back(request, election, _("The question was removed."))
    return render(request, "office/campaign/office/remove_question.html", {"question": question})


@require_safe
@vote_view(OFFICER, AUDITOR)
def answers(request: HttpRequest, election: Election) -> HttpResponse:
    given = Answer.objects.filter(question__election=election)
    texts = {(answer.question_id, answer.candidate_id): answer.text for answer in given}
    candidates = list(people_on_ballot(election).defer("statement"))
    sections = [
        (question, [(c, texts.get((question.pk, c.pk), "")) for c in candidates])
        for question in election.questions.all()
    ]
    return render(request, "office/campaign/office/answers.html", {"sections": sections})


@form_page
@vote_view(OFFICER)
@once
def advice(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method != "POST":
        election.require(Election.State.SETUP)
    reviewed = Reviewed(request, lambda: forms.AdviceForm.stored_values(election))
    form = forms.AdviceForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.set_advice(
                election=election,
                officer=signed_in(request),
                adviser=form.cleaned_data["adviser"],
                advice=form.advice(),
                orders_ballot=form.cleaned_data["orders_ballot"],
            )
            return _back(request, election, _("The advisory order was saved."))
    context = {"form": form, "reviewed": reviewed}
    return render(request, "office/campaign/office/advice.html", context)


@form_page
@vote_view(OFFICER)
@once
def take_down(request: HttpRequest, election: Election, candidate_id: int) -> HttpResponse:
    candidate = get_object_or_404(election.candidates, pk=candidate_id)
    election.require(*services.AFTER_THE_OPENING)
    form = forms.TakeDownForm(posted(request), candidate=candidate)
    if form.is_valid():
        with refusal_shown_on(form):
            services.take_down(candidate=candidate, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("It has been taken down, and the log says so."))
            return redirect("candidates:list", election.pk)
    context = {"form": form, "candidate": candidate}
    return render(request, "office/campaign/office/take_down.html", context)


@form_page
@vote_view(OFFICER)
@once
def spreadsheet(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.SETUP)
    questions = list(election.questions.all())
    if "sheet" in request.POST:
        data = request.POST.dict()
    elif (upload := forms.SheetForm(posted(request), request.FILES or None)).is_valid():
        sheet = upload.cleaned_data["sheet"]
        data = forms.ColumnsForm.proposal(
            sheet, guess_columns(sheet, questions, second_language=election.second_language)
        )
    else:
        return render(request, "office/campaign/office/spreadsheet.html", {"form": upload})

    # A candidate may have written their own statement since the preview.
    reviewed = Reviewed(request, lambda: {_("the candidates"): candidates_digest(election)})
    form, plan = forms.ColumnsForm(data, kinds=kinds_for(questions, election.second_language)), None
    shown = " ".join(form.kinds()) if form.is_valid() else ""
    if form.is_valid():
        with refusal_shown_on(form):
            people = read_people(form.table, form.kinds(), questions)
            plan = plan_import(election, people)
            if "apply" in request.POST and not plan.problems:
                if request.POST.get("shown", shown) != shown:
                    raise Refusal(_("You changed the columns, so check the rows again first."))
                with reviewed.unchanged(form, election.lock):
                    plan = import_candidates(
                        election=election,
                        officer=signed_in(request),
                        people=people,
                        send_links=form.cleaned_data["send_links"],
                    )
                done = _("Candidates added: %(added)d. Changed: %(changed)d.")
                messages.success(request, done % {"added": plan.added, "changed": plan.changed})
                return redirect("candidates:list", election.pk)
    context = {"form": form, "plan": plan, "shown": shown, "reviewed": reviewed}
    return render(request, "office/campaign/office/preview.html", context)


def _back(request: HttpRequest, election: Election, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("campaign:home", election.pk)
