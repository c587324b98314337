"""The settings that a selection's lists share.

A list obeys only its own settings, which its own services change. `Selection.shared` remembers
what was last set for all. A change goes to each list that still had the shared value, and a list
that differs keeps its own unless an officer says otherwise.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.errors import Refusal
from listbuilder.office.campaign.services import add_question, remove_question
from listbuilder.office.nominations.models import Call
from listbuilder.office.nominations.services.nominating import set_call
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.models import Question
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.rules import COMMON_RULES, RULES, rule_values
from listbuilder.setup.elections.services import (
    begin_selection_act,
    change_dates,
    change_rules,
    change_second_language,
)
from listbuilder.setup.rolls.conditions import OTHER
from listbuilder.setup.rolls.message_forms import TextsForm
from listbuilder.setup.rolls.models import Eligibility, Roll
from listbuilder.setup.rolls.services.drawing import choose_roll, selection_of
from listbuilder.setup.rolls.services.messages import SECOND_TEXTS, TEXTS, change_texts

# Values by their names, as JSON holds them. A name that is missing has the value None.
Values = dict[str, Any]

# Those of the shared rules that the selection also has as its own.
OWN_WORDS = ("title", "title_second", "language", "second_language")


@dataclass(frozen=True)
class Subject:
    """Settings that are changed together."""

    name: str
    # The lists' own values, with the same queries for any number of lists.
    read: Callable[[Selection, Sequence[Election]], dict[UUID, Values]]
    # Gets a list, the officer, the list's values so far and those that it is to have.
    write: Callable[[Election, User, Values, Values], None]
    label: Callable[[str], object]
    frozen_by_opening: bool = True

    def of(self, selection: Selection) -> Values:
        return dict(selection.shared.get(self.name, {}))

    def may_change(self, election: Election) -> bool:
        if self.frozen_by_opening:
            return election.state == Election.State.SETUP
        return election.purged_at is None


def differences(
    selection: Selection, subject: Subject, lists: Sequence[Election]
) -> dict[Election, list[str]]:
    """Those of the lists that differ from what is shared, each with the labels of what differs."""
    shared, own = subject.of(selection), subject.read(selection, lists)
    found = {
        election: [str(subject.label(k)) for k in shared if own[election.pk].get(k) != shared[k]]
        for election in lists
    }
    return {election: labels for election, labels in found.items() if labels}


@transaction.atomic
def share(
    *,
    selection: Selection,
    officer: User,
    subject: Subject,
    changes: Mapping[str, Any],
    overwrite: Collection[UUID] = (),
) -> dict[Election, list[str]]:
    """Set these values for all lists, or for none, and give the `differences` that remain.

    The lists in `overwrite` give up what they have of their own.
    """
    joint = [each for each in begin_selection_act(selection, officer) if each.is_joint]
    lists = [election for election in joint if subject.may_change(election)]
    if not lists:
        raise Refusal(_("It is too late to change this in any of the lists."))
    old, owns = subject.of(selection), subject.read(selection, lists)
    new = old | dict(changes)
    if subject is SHARED_RULES:
        _check_rules(old, new, all_in_setup=lists == joint)
        for name in OWN_WORDS:
            setattr(selection, name, new[name])
    selection.shared[subject.name] = new
    selection.save()
    for election in lists:
        own = owns[election.pk]
        follows = {
            name: value
            for name, value in new.items()
            if election.pk in overwrite or own.get(name) == old.get(name)
        }
        give(subject, election, officer, own, follows)
    return differences(selection, subject, list(selection.joint_lists()))


def give(subject: Subject, election: Election, officer: User, own: Values, new: Values) -> None:
    if all(own.get(name) == value for name, value in new.items()):
        return
    try:
        subject.write(election, officer, own, own | new)
    except Refusal as refusal:
        raise refusal_in(election, refusal) from refusal


def refusal_in(election: Election, problem: object) -> Refusal:
    text = _("Nothing was done in any list, because of “%(name)s”: %(problem)s")
    return Refusal(text % {"name": election.list_name, "problem": problem})


def _check_rules(old: Values, new: Values, *, all_in_setup: bool) -> None:
    for name in COMMON_RULES:
        if old[name] != new[name] and not all_in_setup:
            text = _("“%(rule)s” is the same for all lists, and one of them has opened.")
            raise Refusal(text % {"rule": RULES[name].label})


def list_title(title: str, name: str) -> str:
    return f"{title}: {name}"


def _read_rules(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    return {
        election.pk: {
            "title": election.title.removesuffix(list_title("", election.list_name)),
            "description": election.description,
            "language": election.language,
            "second_language": election.second_language,
            "title_second": election.title_second.removesuffix(list_title("", election.list_name)),
            "description_second": election.description_second,
            **rule_values(election),
        }
        for election in lists
    }


def _write_rules(election: Election, officer: User, own: Values, new: Values) -> None:
    renamed = new["title"] != own["title"]
    change_rules(
        election=election,
        officer=officer,
        title=list_title(new["title"], election.list_name) if renamed else election.title,
        description=new["description"],
        language=new["language"],
        rules={name: new[name] for name in RULES},
    )
    title = new["title_second"] and list_title(new["title_second"], election.list_name)
    change_second_language(
        election=election,
        officer=officer,
        language=new["second_language"],
        title=title if new["title_second"] != own["title_second"] else None,
        description=new["description_second"],
    )


def _rule_label(name: str) -> object:
    others = {"title": _("Title"), "description": _("Description"), "language": _("Language")}
    return RULES[name].label if name in RULES else others.get(name, _("Second language"))


def dump_time(moment: datetime | None) -> str | None:
    return moment.astimezone(UTC).isoformat() if moment else None


def load_time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def _read_dates(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    return {
        election.pk: {
            "time_zone": election.time_zone,
            "opens_at": dump_time(election.opens_at),
            "closes_at": dump_time(election.closes_at),
        }
        for election in lists
    }


def _write_dates(election: Election, officer: User, own: Values, new: Values) -> None:
    change_dates(
        election=election,
        officer=officer,
        time_zone=new["time_zone"],
        opens_at=load_time(new["opens_at"]),
        closes_at=load_time(new["closes_at"]),
    )


def _time_label(name: str) -> object:
    return {
        "time_zone": _("Time zone"),
        "opens_at": _("Opening time"),
        "closes_at": _("Closing time"),
        "seconders": _("Seconders that each nominee needs"),
    }[name]


def _read_texts(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    return {
        each.pk: {name: getattr(each, name) for name in (*TEXTS, *SECOND_TEXTS)} for each in lists
    }


def _write_texts(election: Election, officer: User, own: Values, new: Values) -> None:
    change_texts(election=election, officer=officer, **new)


def _text_label(name: str) -> object:
    return (
        _("Texts in the second language")
        if name in SECOND_TEXTS
        else TextsForm.base_fields[name].label
    )


def confined(eligibility: Values, column: str, values: list[str]) -> Values:
    """These conditions, with those on the selection's column replaced by `values`."""
    if column == "region":
        return eligibility | {"regions": values}
    heading = column.removeprefix(OTHER)
    others = {name: ok for name, ok in eligibility["columns"].items() if name != heading}
    return eligibility | {"columns": others | ({heading: values} if values else {})}


def values_in(eligibility: Eligibility, column: str) -> list[str]:
    """The values of the selection's column that a list is for. A list for everybody has none."""
    if column == "region":
        return eligibility.regions
    return eligibility.columns.get(column.removeprefix(OTHER), [])


def eligibilities(lists: Sequence[Election]) -> dict[UUID, Eligibility]:
    rolls = Roll.objects.filter(election__in=lists).order_by("pk")
    latest = {roll.election_id: Eligibility.load(roll.selection) for roll in rolls}
    return {election.pk: latest.get(election.pk, Eligibility()) for election in lists}


def _read_roll(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    return {
        pk: confined(who.dump(), selection.column, []) for pk, who in eligibilities(lists).items()
    }


def _write_roll(election: Election, officer: User, own: Values, new: Values) -> None:
    assert election.selection is not None
    column = election.selection.column
    who = Eligibility.load(confined(new, column, values_in(selection_of(election), column)))
    choose_roll(election=election, selection=who, officer=officer)


def _roll_label(name: str) -> object:
    labels = {"regions": _("Region"), "joined_by": _("Joining date"), "columns": _("Other columns")}
    return labels.get(name, _("Dates, tags and exceptions"))


def _read_questions(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    """Each question's text is its name."""
    found: dict[UUID, Values] = defaultdict(dict)
    for question in Question.objects.filter(election__in=lists):
        found[question.election_id][question.text] = [question.public, question.required]
    return found


def _write_questions(election: Election, officer: User, own: Values, new: Values) -> None:
    asked = Question.objects.filter(election__selection=election.selection_id)
    for text in dict.fromkeys([*asked.values_list("text", flat=True), *new]):
        if new.get(text) == own.get(text):
            continue
        if new[text] is None:
            remove_question(question=election.questions.get(text=text), officer=officer)
        else:
            public, required = new[text]
            add_question(
                election=election, officer=officer, text=text, public=public, required=required
            )


def _read_call(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    """A call that has opened keeps that time, and one that was ended for all is as good as none."""
    shared = SHARED_CALL.of(selection)
    found: dict[UUID, Values] = defaultdict(dict)
    for call in Call.objects.filter(election__in=lists):
        if shared or not call.has_closed:
            found[call.pk] = {
                "opens_at": shared.get("opens_at") if call.has_opened else dump_time(call.opens_at),
                "closes_at": dump_time(call.closes_at),
                "seconders": call.seconders,
            }
    return found


def _write_call(election: Election, officer: User, own: Values, new: Values) -> None:
    closes_at = load_time(new.get("closes_at"))
    if closes_at is None or new.get("seconders") is None:
        return  # This list has ended its nominations.
    set_call(
        election=election,
        officer=officer,
        opens_at=load_time(new.get("opens_at")),
        closes_at=closes_at,
        seconders=new["seconders"],
    )


SHARED_RULES = Subject("rules", _read_rules, _write_rules, _rule_label)
SHARED_DATES = Subject("dates", _read_dates, _write_dates, _time_label)
SHARED_TEXTS = Subject("texts", _read_texts, _write_texts, _text_label, frozen_by_opening=False)
SHARED_ROLL = Subject("roll", _read_roll, _write_roll, _roll_label)
SHARED_CALL = Subject("call", _read_call, _write_call, _time_label)
SHARED_QUESTIONS = Subject(
    "questions", _read_questions, _write_questions, lambda text: Question(text=text)
)


def timetable(selection: Selection) -> Election:
    """An unsaved election with the shared dates, for the forms and sentences of a single one."""
    dates = SHARED_DATES.of(selection)
    opens_at, closes_at = load_time(dates["opens_at"]), load_time(dates["closes_at"])
    return Election(time_zone=dates["time_zone"], opens_at=opens_at, closes_at=closes_at)
