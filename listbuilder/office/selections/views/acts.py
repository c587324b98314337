"""The page of an act on all or some of the lists."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from counting.balance.rules import Balance
from counting.result import load_result
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.mail.services import server_status
from listbuilder.office.selections import shared
from listbuilder.office.selections.acts import ACTS, act_on
from listbuilder.office.selections.status import Row, rows_of
from listbuilder.office.selections.steps import steps_of
from listbuilder.outcome.results.explanations import verdicts
from listbuilder.outcome.results.models import ListVersion, VersionFiles
from listbuilder.setup.balance.across import sentences_of
from listbuilder.setup.balance.sentences import all_sentences
from listbuilder.setup.elections.access import OFFICER, selection_view, signed_in
from listbuilder.setup.elections.models import Election, Selection, date_sentences
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.rolls.mails import notice_letter
from listbuilder.setup.rolls.message_views import preview_of
from listbuilder.setup.rolls.models import Notice, PlannedReminder
from listbuilder.vote.verifiable.services.freezing import make_credentials


@form_page
@selection_view(OFFICER)
def act(request: HttpRequest, selection: Selection, name: str) -> HttpResponseBase:
    if name == "open" and request.method == "POST":  # before `once` begins its transaction
        for election in selection.joint_lists():
            make_credentials(election)
    return _act(request, selection, name)


@once
def _act(request: HttpRequest, selection: Selection, name: str) -> HttpResponse:
    """The page shows each list that it offers, and its form holds only for what it showed."""
    chosen, officer = ACTS[name], signed_in(request)

    def read() -> dict[str, object]:
        rows = rows_of(list(selection.all_lists()))
        offered = (row for row in rows if chosen.offered(row, officer))
        return {
            f"“{row.election.list_name}”": [row.election.pk, chosen.shown(row)] for row in offered
        }

    reviewed = Reviewed(request, read, required=True)
    form = chosen.form(posted(request), election=_for_the_form(selection))
    ticked = request.POST.getlist("lists")
    if form.is_valid() and "preview" not in request.POST:
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            ids = [each.pk for each in selection.all_lists() if str(each.pk) in ticked]
            done = act_on(
                selection=selection,
                officer=officer,
                act=chosen,
                list_ids=ids,
                data=form.cleaned_data,
            )
            names = "; ".join(election.list_name for election in done)
            if len(done) == selection.lists.count():
                names = _("all the lists")
            messages.success(request, chosen.done % {"names": names})
            return redirect(selection)
    lists = list(selection.all_lists())
    rows = rows_of(lists)
    offered = [row for row in rows if chosen.offered(row, officer)]
    context = {
        "act": chosen,
        "form": form,
        "reviewed": reviewed,
        "rows": offered,
        "others": [row for row in rows if row not in offered],
        "ticked": ticked if form.is_bound else [str(row.election.pk) for row in offered],
        "zone": shared.timetable(selection).time_zone,
        "server": server_status(),
    }
    if name == "notice" and form.is_valid() and offered:
        first = next((row for row in offered if str(row.election.pk) in ticked), offered[0])
        draft = Notice(election=first.election, **form.cleaned_data)
        context["letters"] = preview_of(first.election, lambda entry: notice_letter(draft, entry))
    context |= _details(name, selection, lists, offered)
    return render(request, f"office/selections/acts/{name.replace('-', '_')}.html", context)


def _for_the_form(selection: Selection) -> Election:
    """The shared time zone, and the latest deadline."""
    election = shared.timetable(selection)
    election.language, election.second_language = selection.language, selection.second_language
    deadlines = selection.lists.exclude(closes_at=None).order_by("closes_at")
    election.closes_at = deadlines.values_list("closes_at", flat=True).last()
    return election


def _details(
    name: str, selection: Selection, lists: list[Election], rows: list[Row]
) -> dict[str, Any]:
    """What the act's page shows besides the rows."""
    if name == "open":
        blocked = [step for step in steps_of(selection, lists) if step.blockers]
        return {"blocked": blocked} | (_rules_of(rows) if rows else {})
    if name in ("sign", "publish"):
        versions = [row.version if name == "sign" else row.certified for row in rows]
        return {"details": list(zip(rows, _counted([v for v in versions if v]), strict=True))}
    if name == "plan-reminder":
        planned = PlannedReminder.objects.filter(
            election__selection=selection, state=PlannedReminder.State.WAITING
        )
        times = list(planned.order_by("at").values_list("election", "at"))
        return {"details": [(r, [at for pk, at in times if pk == r.election.pk]) for r in rows]}
    return {"details": [(row, None) for row in rows]}


def _rules_of(rows: list[Row]) -> dict[str, Any]:
    """Those that most lists have are told once, and each list tells only how it differs."""
    told = [_to_be_frozen(row) for row in rows]
    usual = max(told, key=told.count)
    differences = [
        [sentence for sentence in own if sentence not in usual]
        + [_("Not on this list: %s") % sentence for sentence in usual if sentence not in own]
        for own in told
    ]
    return {
        "common": [*usual, *sentences_of(rows[0].election)],
        "differs": any(differences),
        "details": list(zip(rows, differences, strict=True)),
    }


def _to_be_frozen(row: Row) -> list[str]:
    balance = None if row.balance == Balance() else row.balance
    closing = date_sentences(row.election)[1]
    return [closing, *rule_sentences(row.election), *all_sentences(balance, public=False)]


def _counted(versions: list[ListVersion]) -> list[dict[str, object]]:
    records = dict(VersionFiles.objects.filter(pk__in=versions).values_list("pk", "record"))
    results = [load_result(bytes(records[version.pk])) for version in versions]
    return [
        {"version": version, "result": result, "falls_short": not verdicts(result)[0].holds}
        for version, result in zip(versions, results, strict=True)
    ]
