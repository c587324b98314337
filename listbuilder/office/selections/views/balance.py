"""The balance rules and tags of all the lists. A rule is named by its number, from 1."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.office.selections import shared, shared_balance
from listbuilder.office.selections.forms import SharedTagForm
from listbuilder.office.selections.people import candidates_of
from listbuilder.office.selections.shared_balance import (
    SHARED_BALANCE,
    TAG,
    new_tags,
    spelt,
    tags_in,
)
from listbuilder.office.selections.views.settings import edit, tell_saved
from listbuilder.setup.balance.forms import PRESETS, RuleForm, SettingsForm
from listbuilder.setup.balance.models import BalanceRule, Settings, Tag
from listbuilder.setup.balance.sentences import rule_sentence
from listbuilder.setup.elections.access import OFFICER, selection_view, signed_in
from listbuilder.setup.elections.models import Election, Selection


def _rules(selection: Selection) -> list[Any]:
    return list(SHARED_BALANCE.of(selection)["rules"])


def _home(selection: Selection) -> str:
    return reverse("selections:balance", args=[selection.pk])


def _tag_page(selection: Selection, name: str) -> str:
    return f"{reverse('selections:tag', args=[selection.pk])}?{urlencode({'name': name})}"


@form_page
@selection_view(OFFICER)
@once
def balance(request: HttpRequest, selection: Selection) -> HttpResponse:
    """Its form removes a rule or a tag, or moves a rule up."""
    form = forms.Form(posted(request))
    reviewed = Reviewed(request, lambda: {_("the balance rules"): _rules(selection)}, required=True)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            tell_saved(request, _change(request, selection))
            return redirect(_home(selection))
        selection.refresh_from_db()
    values, lists = SHARED_BALANCE.of(selection), list(selection.joint_lists())
    rows = [BalanceRule(tag=Tag(name=t) if t else None, keys=keys) for t, keys in values["rules"]]
    used = {tag for tag, _keys in values["rules"]}
    context = {
        "form": form,
        "reviewed": reviewed,
        "values": values,
        "rules": [(rule_sentence(row.rule), row.rule.hard) for row in rows],
        "tags": [
            (name, public, name in used, _tag_page(selection, name))
            for name, public in tags_in(values).items()
        ],
        "presets": PRESETS,
        "choose": Settings.Choose(values["choose"]).label,
        "on_leaving": Settings.OnLeaving(values["on_leaving"]).label,
        "differing": shared.differences(selection, SHARED_BALANCE, lists),
    }
    return render(request, "office/selections/balance.html", context)


def _change(request: HttpRequest, selection: Selection) -> dict[Election, list[str]]:
    officer, rules = signed_in(request), _rules(selection)
    if (name := request.POST.get("remove_tag")) in tags_in(SHARED_BALANCE.of(selection)):
        return shared_balance.remove_tag(selection=selection, officer=officer, name=name)
    for index in range(len(rules)):
        if request.POST.get("remove") == str(index + 1):
            del rules[index]
        elif request.POST.get("raise") == str(index + 1) and index:
            rules.insert(index - 1, rules.pop(index))
    return shared.share(
        selection=selection, officer=officer, subject=SHARED_BALANCE, changes={"rules": rules}
    )


@form_page
@selection_view(OFFICER)
@once
def rule(
    request: HttpRequest, selection: Selection, shape: str = "", number: int = 0
) -> HttpResponse:
    def stored() -> tuple[str, dict[str, Any]]:
        if not 1 <= number <= len(_rules(selection)):
            raise Refusal(_("Another officer has removed this in the meantime."))
        tag, keys = _rules(selection)[number - 1]
        return tag, keys

    if not shape:
        shape = next(key for key in PRESETS if key in stored()[1])
    if shape not in PRESETS:
        raise Http404
    known = tags_in(SHARED_BALANCE.of(selection))

    def new_form(data: QueryDict | None) -> RuleForm:
        tag, keys = stored() if number else ("", PRESETS[shape].keys)
        return RuleForm(data, shape=shape, keys=keys, tag=tag)

    def changes(form: RuleForm) -> shared.Values:
        tag = spelt(form.cleaned_data.get("tag", ""), tags_in(SHARED_BALANCE.of(selection)))
        rules, saved = _rules(selection), [tag, form.keys()]
        if saved not in rules:
            rules[number - 1 if number else len(rules) : number or None] = [saved]
        return {"rules": rules, **new_tags(selection, [tag])}

    def onward(form: RuleForm) -> str:
        tag = spelt(form.cleaned_data.get("tag", ""), known)
        return _tag_page(selection, tag) if tag and tag not in known else _home(selection)

    context = {"preset": PRESETS[shape], "tags": known}
    return edit(
        request, selection, SHARED_BALANCE, "rule", new_form, changes, then=onward, **context
    )


@form_page
@selection_view(OFFICER)
@once
def settings(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> SettingsForm:
        form = SettingsForm(data, election=Election(source=Election.Source.VOTE))
        form.initial = SHARED_BALANCE.of(selection)
        return form

    def changes(form: SettingsForm) -> shared.Values:
        return form.cleaned_data | {"reopen": bool(form.cleaned_data["reopen"])}

    return edit(
        request,
        selection,
        SHARED_BALANCE,
        "balance_settings",
        new_form,
        changes,
        then=lambda form: _home(selection),
    )


@form_page
@selection_view(OFFICER)
@once
def tag(request: HttpRequest, selection: Selection) -> HttpResponse:
    """Without a known `name` in its address, it makes a new tag."""
    name = request.GET.get("name", "")
    name = name if name in tags_in(SHARED_BALANCE.of(selection)) else ""

    def new_form(data: QueryDict | None) -> SharedTagForm:
        candidates = [c for c in candidates_of(selection) if SHARED_BALANCE.may_change(c.election)]
        held = Tag.objects.filter(candidates__in=candidates).values_list("name", "candidates")
        initial = {
            "name": name,
            "public": bool(SHARED_BALANCE.of(selection).get(TAG + name)),
            "holders": sorted(pk for each, pk in held if name_key(each) == name_key(name)),
        }
        return SharedTagForm(data, initial=initial, candidates=candidates)

    def changes(form: SharedTagForm) -> shared.Values:
        typed = form.cleaned_data["name"]
        if not name and not new_tags(selection, [typed]):
            raise Refusal(_("There is a tag “%(name)s” already.") % {"name": typed})
        return {TAG + typed: form.cleaned_data["public"]}

    def set_holders(form: SharedTagForm) -> str:
        typed, holders = form.cleaned_data["name"], form.cleaned_data.get("holders", [])
        if not name:  # A list may have a tag of this name already, whose holders keep it.
            tags = Tag.objects.filter(election__selection=selection).exclude(candidates=None)
            held = tags.values_list("name", "candidates")
            holders += [pk for each, pk in held if name_key(each) == name_key(typed)]
        officer = signed_in(request)
        shared_balance.set_holders(
            selection=selection, officer=officer, name=typed, holders=holders
        )
        if "across" in request.GET:
            return reverse("across:overview", args=[selection.pk])
        return _home(selection)

    return edit(request, selection, SHARED_BALANCE, "tag", new_form, changes, then=set_holders)
