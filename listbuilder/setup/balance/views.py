from collections.abc import Callable
from functools import partial
from typing import TypeVar

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from counting.balance.file import as_toml
from listbuilder.core import form_pages
from listbuilder.setup.balance import selectors, services
from listbuilder.setup.balance.across import sentences_of
from listbuilder.setup.balance.forms import (
    PRESETS,
    Data,
    FixedPlaceForm,
    RuleForm,
    SettingsForm,
    TagForm,
)
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.balance.sentences import fixed_sentences, rule_sentence
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, roles_of, signed_in
from listbuilder.setup.elections.models import Election

Form = TypeVar("Form", bound=forms.Form)


@require_safe
@election_view(OFFICER, AUDITOR)
def rules(request: HttpRequest, election: Election) -> HttpResponse:
    found = selectors.balance_of(election)
    balance = selectors.balance_in_force(election)
    may_change = selectors.rules_may_change(election)
    editing = may_change and OFFICER in roles_of(request.user, election)
    # What is shown is what the count takes. The rows only add the links that change it.
    rule_ids = list(election.balance_rules.values_list("pk", flat=True)) if editing else []
    tags = [
        {"name": name, "holders": holders, "public": name in balance.public_tags}
        for name, holders in balance.tags.items()
    ]
    holders = {place: name for name, place in balance.fixed.items()}
    context = {
        "balance": balance,
        "across": sentences_of(election),
        "has_rules": found is not None,
        "may_change": may_change,
        "editing": editing,
        "verdict": selectors.verdict_on(found, election) if found and may_change else None,
        "rules": [
            {"sentence": rule_sentence(rule), "hard": rule.hard, "waived": rule.waived, "pk": pk}
            for rule, pk in zip(balance.rules, rule_ids + [0] * len(balance.rules), strict=False)
        ],
        "tags": election.tags.prefetch_related("candidates", "outsiders") if editing else tags,
        "fixed": [
            (n, holders.get(n), sentence) for n, sentence in fixed_sentences(balance).items()
        ],
        "choose": Settings.Choose(balance.choose).label,
        "on_leaving": Settings.OnLeaving(balance.on_leaving).label,
    }
    return render(request, "setup/balance/rules.html", context)


@require_safe
@election_view(OFFICER, AUDITOR)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    content = as_toml(selectors.balance_in_force(election))
    return form_pages.attachment("rules.toml", content, "application/toml; charset=utf-8")


@require_safe
@election_view(OFFICER)
def presets(request: HttpRequest, election: Election) -> HttpResponse:
    services.require_changeable(election)
    return render(request, "setup/balance/presets.html", {"presets": PRESETS})


@form_pages.form_page
@election_view(OFFICER)
@form_pages.once
def rule(
    request: HttpRequest, election: Election, shape: str = "", rule_id: int | None = None
) -> HttpResponse:
    row = None if rule_id is None else get_object_or_404(election.balance_rules, pk=rule_id)
    shape = next(key for key in PRESETS if key in row.keys) if row else shape
    if shape not in PRESETS:
        raise Http404

    def new_form(data: Data) -> RuleForm:
        stored = election.balance_rules.filter(pk=rule_id).first() if rule_id else None
        keys, tag = (stored.keys, str(stored.tag or "")) if stored else (PRESETS[shape].keys, "")
        return RuleForm(data, shape=shape, keys=keys, tag=tag)

    def save(form: RuleForm) -> HttpResponse:
        saved = services.save_rule(
            election=election,
            officer=signed_in(request),
            keys=form.keys(),
            tag_name=form.cleaned_data.get("tag", ""),
            row=row,
        )
        if saved.tag and not saved.tag.holders:
            messages.success(request, _("The rule was saved. Now say who holds its tag."))
            return redirect("balance:tag", election.pk, saved.tag.pk)
        return _done(request, election, _("The rule was saved."))

    tags = election.tags.values_list("name", flat=True)
    return _edit(request, election, "rule", new_form, save, preset=PRESETS[shape], tags=tags)


@require_POST
@election_view(OFFICER)
@form_pages.once
def raise_rule(request: HttpRequest, election: Election, rule_id: int) -> HttpResponse:
    row = get_object_or_404(election.balance_rules, pk=rule_id)
    services.raise_rule(row=row, officer=signed_in(request))
    return _done(request, election, _("The rule was moved up."))


@require_POST
@election_view(OFFICER)
@form_pages.once
def remove_rule(request: HttpRequest, election: Election, rule_id: int) -> HttpResponse:
    row = get_object_or_404(election.balance_rules, pk=rule_id)
    services.remove_rule(row=row, officer=signed_in(request))
    return _done(request, election, _("The rule was removed."))


@form_pages.form_page
@election_view(OFFICER)
@form_pages.once
def tag(request: HttpRequest, election: Election, tag_id: int | None = None) -> HttpResponse:
    row = None if tag_id is None else get_object_or_404(election.tags, pk=tag_id)

    def new_form(data: Data) -> TagForm:
        stored = election.tags.filter(pk=tag_id).first() if tag_id else None
        return TagForm(data, election=election, tag=stored)

    def save(form: TagForm) -> HttpResponse:
        officer = signed_in(request)
        services.save_tag(election=election, officer=officer, tag=row, **form.cleaned_data)
        return _done(request, election, _("The tag was saved."))

    return _edit(request, election, "tag", new_form, save, tag=row)


@require_POST
@election_view(OFFICER)
@form_pages.once
def remove_tag(request: HttpRequest, election: Election, tag_id: int) -> HttpResponse:
    services.remove_tag(tag=get_object_or_404(election.tags, pk=tag_id), officer=signed_in(request))
    return _done(request, election, _("The tag was removed."))


@form_pages.form_page
@election_view(OFFICER)
@form_pages.once
def fix_place(request: HttpRequest, election: Election) -> HttpResponse:
    def save(form: FixedPlaceForm) -> HttpResponse:
        place = form.cleaned_data["place"]
        row = services.fix_place(
            election=election, officer=signed_in(request), name=form.name(), place=place
        )
        if row.outsider and election.tags.exists():
            message = _("The place was fixed. If %(name)s holds a tag, add them to it.")
            return _done(request, election, message % {"name": row})
        return _done(request, election, _("The place was fixed."))

    return _edit(request, election, "fixed", partial(FixedPlaceForm, election=election), save)


@require_POST
@election_view(OFFICER)
@form_pages.once
def free_place(request: HttpRequest, election: Election, place: int) -> HttpResponse:
    row = get_object_or_404(election.fixed_places, place=place)
    services.free_place(row=row, officer=signed_in(request), name=request.POST.get("holder"))
    return _done(request, election, _("The place is no longer fixed."))


@form_pages.form_page
@election_view(OFFICER)
@form_pages.once
def settings(request: HttpRequest, election: Election) -> HttpResponse:
    def save(form: SettingsForm) -> HttpResponse:
        services.save_settings(election=election, officer=signed_in(request), **form.cleaned_data)
        return _done(request, election, _("The settings were saved."))

    return _edit(request, election, "settings", partial(SettingsForm, election=election), save)


def _edit(
    request: HttpRequest,
    election: Election,
    page: str,
    new_form: Callable[[Data], Form],
    save: Callable[[Form], HttpResponse],
    **context: object,
) -> HttpResponse:
    """`new_form` reads its initial values from the database each time, to find a stale page."""
    services.require_changeable(election)
    reviewed = form_pages.Reviewed(
        request, lambda: {field.name: field.initial for field in new_form(None)}
    )
    form = new_form(form_pages.posted(request))
    if form.is_valid():
        with form_pages.refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            return save(form)
    context |= {"election": election, "form": form, "reviewed": reviewed}
    return render(request, f"setup/balance/{page}.html", context)


def _done(request: HttpRequest, election: Election, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("balance:rules", election.pk)
