"""The tasks of setting up a selection, which are done once for all its lists.

Each gets the joint lists that are still being set up, and takes no query for each of them.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.office.officers import steps
from listbuilder.office.officers.facts import Facts
from listbuilder.office.officers.steps import Status, Step
from listbuilder.office.selections import shared
from listbuilder.office.selections.people import unsettled_names
from listbuilder.office.selections.shared_balance import SHARED_BALANCE
from listbuilder.setup.balance.across import in_full, plan_of
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election, Invitation, Selection, date_sentences
from listbuilder.setup.rolls.models import Eligibility


def _url(route: str, selection: Selection) -> str:
    return reverse(f"selections:{route}", args=[selection.pk])


def _hint(text: str, selection: Selection, subject: shared.Subject, lists: list[Election]) -> str:
    if differing := shared.differences(selection, subject, lists):
        names = "; ".join(election.list_name for election in differing)
        return f"{text} {_('These lists differ: %(names)s.') % {'names': names}}"
    return text


def _done_if(done: object) -> Status:
    return Status.DONE if done else Status.OPTIONAL


def rules(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    checked = all(election.rules_checked for election in lists)
    text = (
        _("You can change them until voting opens.")
        if checked
        else _("The usual rules are set. Check them against your party’s statutes.")
    )
    hint = _hint(text, selection, shared.SHARED_RULES, lists)
    yield Step(_("Title and rules"), _url("rules", selection), _done_if(checked), hint)


def dates(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    plan = shared.timetable(selection)
    hint = _hint(" ".join(date_sentences(plan)), selection, shared.SHARED_DATES, lists)
    status = _done_if(plan.opens_at or plan.closes_at)
    yield Step(_("Dates"), _url("dates", selection), status, hint)


def roll(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    who = Eligibility.load(shared.SHARED_ROLL.of(selection))
    text = _("%(who)s, each on the lists that are theirs.") % {"who": who}
    hint = _hint(text, selection, shared.SHARED_ROLL, lists)
    yield Step(_("Choose who may vote"), _url("roll", selection), Status.DONE, hint)


def balance(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    values = SHARED_BALANCE.of(selection)
    text = _("Quotas within or across the lists, Re-Open Nominations and the length of the lists.")
    status = _done_if(values["rules"] or values["length"] or values["reopen"])
    hint = _hint(text, selection, SHARED_BALANCE, lists)
    yield Step(_("Balance rules"), _url("balance", selection), status, hint)


def across_lists(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    if row := AcrossRule.objects.filter(pk=selection.pk).first():
        plan, url = plan_of(row), reverse("across:overview", args=[selection.pk])
        status, hint = Status.TO_DO if plan.blockers else Status.DONE, in_full(plan.rule)[0]
        yield Step(_("Balance across lists"), url, status, hint, plan.blockers)


def questions(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    text = _("What you ask everybody who stands.")
    status = _done_if(any(shared.SHARED_QUESTIONS.of(selection).values()))
    hint = _hint(text, selection, shared.SHARED_QUESTIONS, lists)
    yield Step(_("Questions to the candidates"), _url("questions", selection), status, hint)


def nominations(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    closes_at = shared.load_time(shared.SHARED_CALL.of(selection).get("closes_at"))
    status, text = Status.OPTIONAL, _("Let members stand for the lists of their choice.")
    if closes_at and closes_at > timezone.now():
        text = _("Voting cannot open until nominations close on %(time)s.")
        status, text = Status.WAITING, text % {"time": lists[0].local_time(closes_at)}
    elif closes_at:
        status, text = Status.DONE, _("Nominations have closed.")
    hint = _hint(text, selection, shared.SHARED_CALL, lists)
    yield Step(_("Nominations"), _url("nominations", selection), status, hint)


def candidates(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    facts = Facts(lists)
    enough = not any(step.blockers for each in lists for step in steps.candidates(each, facts))
    hint = _("One spreadsheet can fill all the lists.")
    if count := sum(map(len, facts.candidates.values())):
        hint = _("On all the lists together: %(count)d.") % {"count": count}
    status = Status.DONE if enough else Status.TO_DO
    yield Step(_("Candidates"), _url("spreadsheet", selection), status, hint)
    if names := unsettled_names(selection):
        hint = _("These names are on several lists: %(names)s.") % {"names": "; ".join(names)}
        yield Step(_("Say who is one person"), _url("persons", selection), Status.TO_DO, hint)


def people(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    first = lists[0]
    held = Counter(first.roles.filter(national=True).values_list("kind", flat=True))
    invited = Invitation.objects.filter(
        election__selection=selection, national=True, expires_at__gt=timezone.now()
    ).count()
    status = Status.DONE
    hint = _("Officers: %(officers)d. Auditors: %(auditors)d.")
    hint %= {"officers": held[OFFICER], "auditors": held[AUDITOR]}
    if invited:
        status = Status.WAITING
        hint = _("Invitations that are not yet accepted: %(count)d.") % {"count": invited}
    elif first.key_holder != Election.KeyHolder.SERVER and held[TRUSTEE] <= first.threshold:
        status, hint = Status.TO_DO, _("Invite the trustees who will share the key.")
    elif held[OFFICER] < 2 and not all(election.one_officer_certifies for election in lists):
        status = Status.OPTIONAL
        hint = _("A second officer, or a list’s deputy, must certify each list with you.")
    yield Step(_("National officers and auditors"), _url("people", selection), status, hint)


def key(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    for step in steps.key(lists[-1], Facts(lists)):
        yield replace(step, url=_url("key", selection))


def texts(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    text = _("Tell members how to reach you, in your own words.")
    status = _done_if(any(shared.SHARED_TEXTS.of(selection).values()))
    hint = _hint(text, selection, shared.SHARED_TEXTS, lists)
    yield Step(_("Contact and mail texts"), _url("texts", selection), status, hint)


def hall(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    """The table shows how many each list has checked in."""
    yield from steps.hall_address(lists[0], Facts(lists))


def test_mail(selection: Selection, lists: list[Election]) -> Iterator[Step]:
    yield from steps.test_mail(lists[0], Facts(lists))


# The task list, in its order. No list is called ready while any of these yields a blocker.
SELECTION_STEPS: list[Callable[[Selection, list[Election]], Iterator[Step]]] = [
    rules,
    dates,
    roll,
    balance,
    across_lists,
    questions,
    nominations,
    candidates,
    people,
    key,
    hall,
    texts,
    test_mail,
]


def steps_of(selection: Selection, lists: list[Election]) -> list[Step]:
    waiting = [each for each in lists if each.is_joint and each.state == Election.State.SETUP]
    return (
        [step for task in SELECTION_STEPS for step in task(selection, waiting)] if waiting else []
    )
