"""The officers' pages for the candidates, and the address of each photo."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, refusal_shown_on
from listbuilder.core.languages.bilingual import add_second_fields, second_text
from listbuilder.setup.candidates import services
from listbuilder.setup.candidates.forms import CandidateForm, NamesForm, answer_values, is_table
from listbuilder.setup.candidates.models import Photo
from listbuilder.setup.elections import access
from listbuilder.setup.elections.models import Election


@form_page
@access.election_view(access.OFFICER, access.AUDITOR)
@once
def candidates(request: HttpRequest, election: Election) -> HttpResponse:
    form = NamesForm()
    if request.method == "POST":
        officer = access.signed_in(request)
        access.require_role(officer, election, access.OFFICER)
        election.require(Election.State.SETUP)
        if is_table(request.POST.get("names", ""), from_a_script="once" not in request.POST):
            return redirect("campaign:spreadsheet", election.pk, preserve_request=True)
        form = NamesForm(request.POST)
        if form.is_valid():
            names = form.cleaned_data["names"]
            try:
                services.add_candidates(election=election, officer=officer, names=names)
            except Refusal as refusal:
                form.add_error("names", str(refusal))
            else:
                added = ngettext(
                    "%(count)d candidate was added.", "%(count)d candidates were added.", len(names)
                )
                messages.success(request, added % {"count": len(names)})
                return redirect("candidates:list", election.pk)
    context = {"candidates": election.candidates.all(), "form": form}
    return render(request, "setup/candidates/list.html", context)


@form_page
@access.election_view(access.OFFICER)
def edit(request: HttpRequest, election: Election, candidate_id: int) -> HttpResponse:
    candidate = get_object_or_404(election.candidates, pk=candidate_id)
    following = election.candidates.filter(number__gt=candidate.number).first()
    stored = election.candidates.filter(pk=candidate_id).values(
        "name", "statement", "statement_second"
    )
    questions = list(election.questions.all())
    reviewed = Reviewed(
        request,
        lambda: {**(stored.first() or {}), **answer_values(questions, candidate.given_answers())},
    )
    if request.method == "POST":
        form = CandidateForm(request.POST, request.FILES)
    else:
        election.require(Election.State.SETUP)
        form = CandidateForm(initial=dict(reviewed.read()))
    add_second_fields(form, election, "statement")
    form.ask(questions, insist=False)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.change_candidate(
                candidate=candidate,
                officer=access.signed_in(request),
                name=form.cleaned_data["name"],
                statement=form.cleaned_data["statement"],
                statement_second=second_text(form, "statement"),
                portrait=form.cleaned_data["photo"],
                remove_photo=form.cleaned_data["remove_photo"],
                answers=form.answers(),
            )
            messages.success(request, _("%(name)s was saved.") % {"name": candidate.name})
            if following and "and_next" in request.POST:
                return redirect("candidates:edit", election.pk, following.pk)
            return redirect("candidates:list", election.pk)
    context = {"candidate": candidate, "following": following, "form": form, "reviewed": reviewed}
    return render(request, "setup/candidates/edit.html", context)


@form_page
@access.election_view(access.OFFICER)
@once
def remove(request: HttpRequest, election: Election, candidate_id: int) -> HttpResponse:
    candidate = get_object_or_404(election.candidates, pk=candidate_id)
    election.require(Election.State.SETUP)
    if request.method == "POST":
        services.remove_candidate(candidate=candidate, officer=access.signed_in(request))
        messages.success(request, _("%(name)s was removed.") % {"name": candidate.name})
        return redirect("candidates:list", election.pk)
    return render(request, "setup/candidates/remove.html", {"candidate": candidate})


@require_safe
@cache_control(private=True, max_age=365 * 24 * 60 * 60, immutable=True)
def photo(request: HttpRequest, photo_id: UUID) -> HttpResponse:
    """Open to whoever knows the random address, which only a page that shows the photo gives."""
    stored = get_object_or_404(Photo, pk=photo_id)
    return HttpResponse(bytes(stored.data), content_type="image/jpeg")
