"""The forms of a single election, filled in once for all the lists."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.languages.bilingual import add_second_fields
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.services import server_status
from listbuilder.office.campaign.forms import QuestionForm
from listbuilder.office.nominations.forms import CallForm
from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.office.selections import calls, shared
from listbuilder.office.selections.forms import SharedRulesForm
from listbuilder.party.members.models import Register
from listbuilder.setup.candidates.models import Question
from listbuilder.setup.elections.access import AUDITOR, OFFICER, selection_view, signed_in
from listbuilder.setup.elections.forms import DatesForm, ReasonForm
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.rolls.condition_forms import RollForm
from listbuilder.setup.rolls.conditions import OTHER
from listbuilder.setup.rolls.message_forms import TextsForm
from listbuilder.setup.rolls.models import Eligibility

Form = TypeVar("Form", bound=forms.Form)


def edit(
    request: HttpRequest,
    selection: Selection,
    subject: shared.Subject,
    page: str,
    new_form: Callable[[QueryDict | None], Form],
    changes: Callable[[Form], Mapping[str, Any]],
    *,
    then: Callable[[Form], str] | None = None,
    **context: object,
) -> HttpResponse:
    """`new_form` reads `selection.shared` each time, to find a stale page.

    `then` finishes the change in the same transaction, and gives the address to go on to.
    """

    def stored() -> dict[str, object]:
        return {field.name: field.initial for field in new_form(None)}

    reviewed, form = Reviewed(request, stored), new_form(posted(request))
    ticked = request.POST.getlist("overwrite")
    lists = [election for election in selection.joint_lists() if subject.may_change(election)]
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            differing = shared.share(
                selection=selection,
                officer=signed_in(request),
                subject=subject,
                changes=changes(form),
                overwrite=[election.pk for election in lists if str(election.pk) in ticked],
            )
            address = then(form) if then else selection.get_absolute_url()
            tell_saved(request, differing)
            return redirect(address)
        selection.refresh_from_db()
    if not lists:
        raise Refusal(_("It is too late to change this in any of the lists."))
    differing = shared.differences(selection, subject, lists)
    context |= {"form": form, "reviewed": reviewed, "differing": differing, "ticked": ticked}
    return render(request, f"office/selections/settings/{page}.html", context)


def tell_saved(request: HttpRequest, differing: Mapping[Election, list[str]]) -> None:
    if not differing:
        messages.success(request, _("Saved for all lists."))
        return
    names = "; ".join(f"{e.list_name} ({', '.join(labels)})" for e, labels in differing.items())
    text = _("Saved. These lists keep what they have of their own: %(names)s.")
    messages.warning(request, text % {"names": names})


@form_page
@selection_view(OFFICER)
@once
def rules(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> SharedRulesForm:
        return SharedRulesForm(data, values=shared.SHARED_RULES.of(selection))

    def changes(form: SharedRulesForm) -> shared.Values:
        old = shared.SHARED_RULES.of(selection)
        return form.cleaned_data | {"language": form.cleaned_data["language"] or old["language"]}

    def mark_checked(form: SharedRulesForm) -> str:
        selection.joint_lists().filter(state=Election.State.SETUP).update(rules_checked=True)
        if selection.second_language and "title_second" not in form.fields:
            return request.path  # It now has the second fields.
        return selection.get_absolute_url()

    subject = shared.SHARED_RULES
    return edit(request, selection, subject, "rules", new_form, changes, then=mark_checked)


@form_page
@selection_view(OFFICER)
@once
def dates(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> DatesForm:
        return DatesForm(data, election=shared.timetable(selection))

    def changes(form: DatesForm) -> shared.Values:
        times = {n: shared.dump_time(form.cleaned_data[n]) for n in ("opens_at", "closes_at")}
        return form.cleaned_data | times

    return edit(request, selection, shared.SHARED_DATES, "dates", new_form, changes)


@form_page
@selection_view(OFFICER)
@once
def texts(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> TextsForm:
        form = TextsForm(data, initial=shared.SHARED_TEXTS.of(selection))
        add_second_fields(form, selection, "invitation_text", "reminder_text")
        return form

    subject = shared.SHARED_TEXTS
    return edit(request, selection, subject, "texts", new_form, lambda form: form.cleaned_data)


@form_page
@selection_view(OFFICER)
@once
def roll(request: HttpRequest, selection: Selection) -> HttpResponse:
    register = Register.current()
    if register is None:
        raise Refusal(_("No members have been imported yet."))

    def new_form(data: QueryDict | None) -> RollForm:
        who = Eligibility.load(shared.SHARED_ROLL.of(selection))
        form = RollForm(data, register=register, selection=who)
        # Each list has its own value of the selection's column.
        own = [
            name for name, heading in form.columns.items() if OTHER + heading == selection.column
        ]
        for name in ["regions"] if selection.column == "region" else own:
            form.fields.pop(name, None)
            form.columns.pop(name, None)
        return form

    def warn(form: RollForm) -> str:
        for warning in form.warnings:
            messages.warning(request, warning)
        return selection.get_absolute_url()

    def changes(form: RollForm) -> shared.Values:
        return form.selection().dump()

    return edit(request, selection, shared.SHARED_ROLL, "roll", new_form, changes, then=warn)


@form_page
@selection_view(OFFICER)
@once
def questions(request: HttpRequest, selection: Selection) -> HttpResponse:
    subject = shared.SHARED_QUESTIONS

    def changes(form: QuestionForm) -> shared.Values:
        data = form.cleaned_data
        if subject.of(selection).get(data["text"]):
            raise Refusal(_("This question is asked already."))
        return {data["text"]: [data["audience"] == "public", data["required"]]}

    texts = [text for text, asked in subject.of(selection).items() if asked]
    everywhere = Question.objects.filter(election__in=selection.joint_lists(), text__in=texts)
    asked = list({question.text: question for question in everywhere}.values())
    context = {"questions": asked, "asks_places": "" in texts}
    return edit(
        request,
        selection,
        subject,
        "questions",
        QuestionForm,
        changes,
        then=lambda form: request.path,
        **context,
    )


@form_page
@selection_view(OFFICER)
@once
def remove_question(request: HttpRequest, selection: Selection) -> HttpResponse:
    """The question is named by its text, which is all that the lists' questions have in common."""
    subject, text = shared.SHARED_QUESTIONS, request.GET.get("text", "")
    if not subject.of(selection).get(text):
        return redirect("selections:questions", selection.pk)
    if request.method == "POST":
        officer, changes = signed_in(request), {text: None}
        differing = shared.share(
            selection=selection, officer=officer, subject=subject, changes=changes
        )
        tell_saved(request, differing)
        return redirect("selections:questions", selection.pk)
    context = {"question": Question(text=text)}
    return render(request, "office/selections/settings/remove_question.html", context)


def _shared_call(selection: Selection) -> Call | None:
    values = shared.SHARED_CALL.of(selection)
    times = {name: shared.load_time(values.get(name)) for name in ("opens_at", "closes_at")}
    return Call(**values | times) if values else None


@require_safe
@selection_view(OFFICER, AUDITOR)
def nominations(request: HttpRequest, selection: Selection) -> HttpResponse:
    found = Nomination.objects.filter(participant__election__in=selection.joint_lists())
    context = {
        "call": _shared_call(selection),
        "timetable": shared.timetable(selection),
        "setting_up": selection.joint_lists().filter(state=Election.State.SETUP).exists(),
        "nominations": found.select_related("participant__election")
        .defer("statement")
        .order_by("participant__election__position", "created_at"),
        "mailed": calls.calls_mailed(selection),
        "share_url": public_url("nominations:ask"),
        "server": server_status(),
    }
    return render(request, "office/selections/nominations.html", context)


@form_page
@selection_view(OFFICER)
@once
def call(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> CallForm:
        return CallForm(data, election=shared.timetable(selection), call=_shared_call(selection))

    def changes(form: CallForm) -> shared.Values:
        before, data = _shared_call(selection), form.cleaned_data
        opens_at = before.opens_at if before and before.has_opened else data["opens_at"]
        return {
            "opens_at": shared.dump_time(opens_at or timezone.now()),
            "closes_at": shared.dump_time(data["closes_at"]),
            "seconders": data["seconders"],
        }

    return edit(
        request,
        selection,
        shared.SHARED_CALL,
        "call",
        new_form,
        changes,
        then=lambda form: reverse("selections:nominations", args=[selection.pk]),
        zone=shared.timetable(selection).time_zone,
    )


@require_POST
@selection_view(OFFICER)
@once
def mail_call(request: HttpRequest, selection: Selection) -> HttpResponse:
    seen = request.POST.get("mailed", "")
    sent_before = int(seen) if seen.isdecimal() and len(seen) < 9 else 0
    calls.mail_call(selection=selection, officer=signed_in(request), sent_before=sent_before)
    messages.success(request, _("The members’ links are on their way."))
    return redirect("selections:nominations", selection.pk)


@form_page
@selection_view(OFFICER)
@once
def end_call(request: HttpRequest, selection: Selection) -> HttpResponse:
    form = ReasonForm(posted(request))
    if form.is_valid():
        calls.end_calls(selection=selection, officer=signed_in(request), **form.cleaned_data)
        messages.success(request, _("Nominations have ended."))
        return redirect("selections:nominations", selection.pk)
    return render(request, "office/selections/end_call.html", {"form": form})
