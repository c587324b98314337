"""The auditors' page, and the officers' answers to findings."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from listbuilder.core import form_pages
from listbuilder.core.activity.models import Log
from listbuilder.outcome.audit.checks import checks
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.audit.services import answer_finding, record_finding
from listbuilder.outcome.results.contests import contests
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.reader import Reader
from listbuilder.setup.elections import access
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper.status import channels
from listbuilder.vote.verifiable.models import Tally
from listbuilder.vote.verifiable.status import closing_of
from listbuilder.vote.voting import status


class FindingForm(forms.Form):
    kind = forms.ChoiceField(label=_("What do you put on record?"), widget=forms.RadioSelect)
    text = form_pages.PlainTextField(
        label=_("What you checked, and what you found"),
        help_text=_("Officers and auditors can read it. It cannot be changed afterwards."),
        max_length=5000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 4}),
    )

    def __init__(self, data: Mapping[str, Any] | None, *, version: ListVersion | None) -> None:
        super().__init__(data, initial=None if version else {"kind": Finding.Kind.FINDING})
        choices = [(Finding.Kind.FINDING.value, str(_("A finding")))]
        if version:
            approval = _("My approval of version %(number)d") % {"number": version.number}
            choices.append((Finding.Kind.APPROVAL.value, approval))
        form_pages.set_choices(self, "kind", choices)

    def clean_text(self) -> str:
        text: str = self.cleaned_data["text"]
        if self.cleaned_data.get("kind") == Finding.Kind.FINDING and not text:
            raise forms.ValidationError(_("Say what you found."))
        return text


class AnswerForm(forms.Form):
    answer = form_pages.PlainTextField(
        label=_("What was done about it, or why nothing was"),
        help_text=_("Officers and auditors can read it. It cannot be changed afterwards."),
        max_length=5000,
        widget=forms.Textarea(attrs={"rows": 4}),
    )


@form_pages.form_page
@access.election_view(access.OFFICER, access.AUDITOR)
def audit(request: HttpRequest, election: Election, number: int | None = None) -> HttpResponse:
    versions = election.versions.exclude(counted_at=None)
    if number is not None:
        version = get_object_or_404(versions, number=number)
    elif request.method == "POST":
        version = None  # A form names its version, so that nobody approves one they have not seen.
    else:
        version = versions.filter(set_aside_at=None).first()

    form = FindingForm(form_pages.posted(request), version=version)
    if request.method == "POST":
        auditor = access.signed_in(request)
        access.require_role(auditor, election, access.AUDITOR)
        if form.is_valid():
            record_finding(election=election, version=version, auditor=auditor, **form.cleaned_data)
            messages.success(request, _("That is now on record."))
            return redirect(request.path)

    roles = access.roles_of(request.user, election)
    found = checks(election, version)
    opening = status.reconciliation(election)
    findings = Paginator(election.findings.select_related("version"), 20)
    context: dict[str, object] = {
        "election": election,
        "version": version,
        "versions": versions,
        "checks": found,
        "failures": sum(not check.holds for check in found),
        "opening": opening,
        "channels": channels(election),
        "not_voted": opening.roll - opening.voted if opening else 0,
        "log": Log.objects.filter(pk=election.pk).first(),
        "findings": findings.get_page(request.GET.get("page")),
        "form": form if access.AUDITOR in roles and request.user.is_authenticated else None,
    }
    if election.is_verifiable:
        tallies = Tally.objects.defer("archive", "record", "part")
        context |= {
            "closing": closing_of(election),
            "tally": tallies.filter(pk=election.pk).first(),
        }
    if version:
        reader, result = Reader(version, roles), version.result
        tied = [contest for contest in contests(reader) if contest.tied_rounds]
        context |= {
            "reader": reader,
            "result": result,
            "invalid": result.total - result.valid,
            "candidates": sorted((result.candidates[c], c) for c in result.lot),
            "tied": tied,
            "tied_rounds": sum(contest.tied_rounds for contest in tied),
            "won_by_lot": [contest for contest in tied if contest.won_by_lot],
        }
    return render(request, "outcome/audit/audit.html", context)


@form_pages.form_page
@access.election_view(access.OFFICER)
def answer(request: HttpRequest, election: Election, finding_id: int) -> HttpResponse:
    finding = get_object_or_404(election.findings, pk=finding_id, kind=Finding.Kind.FINDING)
    form = AnswerForm(form_pages.posted(request))
    if form.is_valid():
        with form_pages.refusal_shown_on(form):
            answer_finding(finding=finding, officer=access.signed_in(request), **form.cleaned_data)
            messages.success(request, _("Your answer is now on record."))
            return redirect("audit:audit", election.pk)
    context = {"finding": finding, "form": form}
    return render(request, "outcome/audit/answer.html", context)
