"""The officers' acts: count, change, sign, publish and mail."""

from uuid import UUID

from django.contrib import messages
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import Reviewed, form_page, posted, refusal_shown_on
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.letters import public_url
from listbuilder.outcome.results import certifying, forms, services
from listbuilder.outcome.results.explanations import history
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.views.lists import list_context, list_page
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.elections.access import (
    AUDITOR,
    OBSERVER,
    OFFICER,
    election_view,
    roles_of,
    signed_in,
)
from listbuilder.setup.elections.models import Election


@require_safe
@election_view(OFFICER, AUDITOR, OBSERVER)
def current_list(request: HttpRequest, election: Election) -> HttpResponse:
    version = current_version(election)
    roles: frozenset[str] = request.roles  # type: ignore[attr-defined]
    if version is not None and version.counted_at is not None:
        return list_page(request, Reader.of(version, roles))
    if roles.isdisjoint([OFFICER, AUDITOR]):
        return redirect("disputes:observe", election.pk)
    refused = bool(version and version.job and version.job.failure == Job.Failure.REFUSED)
    context = {
        "version": version,
        "is_officer": OFFICER in roles,
        "rules_are_open": services.rules_are_open(election),
        "history": history(Reader(version, roles)) if version else [],
        "refused": refused,
        "no_list": version is not None and refused and services.nothing_to_count(version),
        "can_waive": version is not None and bool(services.waivable(version)),
    }
    return render(request, "outcome/results/uncounted.html", context)


@form_page
@election_view(OFFICER)
def choose_rules(request: HttpRequest, election: Election) -> HttpResponse:
    services.require_open_rules(election)
    election.require(Election.State.FROZEN)
    ballots = election.ballot_set.load()
    reviewed = Reviewed(request, lambda: forms.RulesForm.stored_values(election))
    form = forms.RulesForm(
        posted(request), ballots=ballots, initial=forms.RulesForm.stored_values(election)
    )
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.start_count(
                election=election,
                actor=signed_in(request),
                rules=form.rules(),
                saw_length=reviewed.sent,
            )
            return redirect("results:list", election.pk)
    context = {
        "form": form,
        "reviewed": reviewed,
        "version": current_version(election),
        "balance": balance_of(election),
        "standing": len(ballots.standing),
        "withdrawn_in_file": [ballots.candidates[c] for c in sorted(ballots.withdrawn)],
    }
    return render(request, "outcome/results/rules.html", context)


@require_POST
@election_view(OFFICER)
def start(request: HttpRequest, election: Election) -> HttpResponse:
    services.start_count(election=election, actor=signed_in(request))
    return redirect("results:list", election.pk)


FORMS: dict[str, type[forms.ChangeForm]] = {
    "withdrawal": forms.WithdrawForm,
    "step-down": forms.StepDownForm,
    "waiver": forms.WaiveForm,
}


@form_page
@election_view(OFFICER)
def change(request: HttpRequest, election: Election, version_id: UUID, kind: str) -> HttpResponse:
    if kind not in FORMS:
        raise Http404
    version = current_version(election)
    if version is None or version.pk != version_id:
        return _out_of_date(request, election)
    form = FORMS[kind](posted(request), version=version)
    if form.is_valid():
        with refusal_shown_on(form):
            form.save(signed_in(request))
            return redirect("results:list", election.pk)
    context = {"version": version, "form": form, "kind": kind}
    return render(request, "outcome/results/change.html", context)


@require_POST
@election_view(OFFICER)
def set_aside(request: HttpRequest, election: Election, version_id: UUID) -> HttpResponse:
    version = current_version(election)
    if version is None or version.pk != version_id:
        return _out_of_date(request, election)
    services.set_aside(version=version, officer=signed_in(request))
    messages.success(request, _("The change was set aside."))
    return redirect("results:list", election.pk)


def _out_of_date(request: HttpRequest, election: Election) -> HttpResponse:
    messages.warning(
        request,
        _("The list has changed since you opened that page. Check whether your change is in it."),
    )
    return redirect("results:list", election.pk)


@form_page
@election_view(OFFICER)
def sign(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version, officer = _counted(election, number), signed_in(request)
    form, reviewed = Form(posted(request)), _reviewed(request, election)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            fingerprint = request.POST.get("fingerprint", "")
            certifying.sign(version=version, officer=officer, fingerprint=fingerprint)
            if version.certified_at:
                messages.success(request, _("The list is certified."))
            else:
                messages.success(request, _("You have signed. A second officer must sign too."))
    signatures = version.valid_signatures()
    if version.certified_at or signatures.filter(officer=officer).exists():
        return redirect(version)
    reader = Reader(version, roles_of(officer, election))
    context = list_context(reader) | {
        "form": form,
        "reviewed": reviewed,
        "obstacle": certifying.signing_obstacle(version),
        "certifies": signatures.count() + 1 >= version.rules.signatures_needed,
    }
    return reader.render(request, "outcome/results/sign.html", context, 409 if form.errors else 200)


@form_page
@election_view(OFFICER)
def publish(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version, officer = _counted(election, number), signed_in(request)
    form, reviewed = Form(posted(request)), _reviewed(request, election)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            certifying.publish(version=version, officer=officer)
            messages.success(request, _("The list is published."))
    if version.published_at:
        return redirect(version)
    context = {
        "form": form,
        "reviewed": reviewed,
        "obstacle": certifying.publishing_obstacle(version),
        "address": public_url("results:public", election.pk),
        "public": Reader(version),
        "history": history(Reader(version)),
    }
    reader = Reader(version, roles_of(officer, election))
    return reader.render(
        request, "outcome/results/publish.html", context, 409 if form.errors else 200
    )


def _reviewed(request: HttpRequest, election: Election) -> Reviewed:
    """Nobody signs or publishes without having seen a new finding, or a later change."""
    findings = election.findings.filter(kind="finding")
    return Reviewed(
        request,
        lambda: {
            _("the auditors’ findings"): findings.count(),
            _("the current version of the list"): getattr(current_version(election), "pk", None),
        },
    )


@require_POST
@election_view(OFFICER)
def mail(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version = _counted(election, number)
    certifying.mail_result(version=version, officer=signed_in(request))
    messages.success(request, _("The result is being mailed to the members."))
    return redirect(version)


def _counted(election: Election, number: int) -> ListVersion:
    return get_object_or_404(election.versions.exclude(counted_at=None), number=number)
