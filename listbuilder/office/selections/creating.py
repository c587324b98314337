"""Making a selection, and adding lists to it."""

from collections import Counter
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.office.selections import shared
from listbuilder.office.selections.shared_balance import SHARED_BALANCE
from listbuilder.party.members.identity import fold
from listbuilder.party.members.models import Register, User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import (
    begin_selection_act,
    create_election,
    join_selection,
)
from listbuilder.setup.rolls.conditions import OTHER
from listbuilder.setup.rolls.models import Eligibility
from listbuilder.setup.rolls.services.drawing import choose_roll

MAX_LISTS = 100
# Together they fit an election's title.
MAX_TITLE_LENGTH = 98
MAX_NAME_LENGTH = 100

# What a new list takes over, in this order. Its roll is drawn first.
SUBJECTS = [
    shared.SHARED_RULES,
    shared.SHARED_DATES,
    shared.SHARED_TEXTS,
    shared.SHARED_QUESTIONS,
    SHARED_BALANCE,
    shared.SHARED_CALL,
]


def columns_of(register: Register) -> dict[str, dict[str, int]]:
    """The columns by which lists can be made, each with its values and their numbers of members.

    As for a roll, “north” and “North” are one value, in the commoner spelling.
    """
    columns = {"region": register.regions, **{OTHER + h: c for h, c in register.groups.items()}}
    found = {}
    for column, counts in columns.items():
        spellings: dict[str, str] = {}
        totals: Counter[str] = Counter()
        for value in sorted(filter(None, counts), key=lambda value: (-counts[value], value)):
            totals[spellings.setdefault(value.casefold(), value)] += counts[value]
        if totals:
            found[column] = {value: totals[value] for value in sorted(totals, key=fold)}
    return found


@transaction.atomic
def create_selection(
    *,
    title: str,
    creator: User,
    column: str,
    values: Sequence[str],
    for_everybody: Sequence[str] = (),
    description: str = "",
    language: str = "",
    time_zone: str = "",
) -> Selection:
    """A list for everybody by each of these names, and one for each value of the column."""
    if not (values or for_everybody):
        raise Refusal(_("A selection needs a list."))
    usual = Election(title=title, description=description, guard=True)
    usual.language, usual.time_zone = language or usual.language, time_zone or usual.time_zone
    selection = start_selection(usual, column=column)
    _add(selection, [], creator, values, for_everybody)
    return selection


def start_selection(usual: Election, *, column: str) -> Selection:
    """It has no list yet, and shares the settings of this unsaved election."""
    words = {name: getattr(usual, name) for name in shared.OWN_WORDS}
    selection = Selection.objects.create(column=column, **words)
    for subject in (*SUBJECTS, shared.SHARED_ROLL):
        selection.shared[subject.name] = subject.read(selection, [usual])[usual.pk]
    selection.save()
    return selection


def may_add_to(lists: Sequence[Election]) -> bool:
    return all(each.state == Election.State.SETUP for each in lists if each.is_joint)


def require_room(lists: Sequence[Election]) -> None:
    if not may_add_to(lists):
        raise Refusal(_("No list can be added once voting has opened on one, as they share a key."))


@transaction.atomic
def add_lists(
    *, selection: Selection, officer: User, values: Sequence[str], for_everybody: Sequence[str]
) -> None:
    """They get all that is shared, and every national role."""
    lists = begin_selection_act(selection, officer)
    require_room(lists)
    _add(selection, lists, officer, values, for_everybody)


def _add(
    selection: Selection,
    lists: list[Election],
    officer: User,
    values: Sequence[str],
    for_everybody: Sequence[str],
) -> None:
    wanted = [*((name, []) for name in for_everybody), *((value, [value]) for value in values)]
    if len(lists) + len(wanted) > MAX_LISTS:
        raise Refusal(_("A selection can have at most %(limit)d lists.") % {"limit": MAX_LISTS})
    taken = {name_key(election.list_name) for election in lists}
    for whole_name, own_values in wanted:
        name = whole_name[:MAX_NAME_LENGTH]
        if name_key(name) in taken:
            raise Refusal(_("There would be two lists called “%(name)s”.") % {"name": name})
        taken.add(name_key(name))
        _add_one(selection, officer, name, own_values)


def _add_one(selection: Selection, officer: User, name: str, values: list[str]) -> None:
    rules, is_first = shared.SHARED_RULES.of(selection), not selection.lists.exists()
    election = create_election(
        title=shared.list_title(selection.title, name),
        source=Election.Source.VOTE,
        creator=officer,
        description=rules["description"],
        language=rules["language"],
        time_zone=shared.SHARED_DATES.of(selection)["time_zone"],
        within=selection,
    )
    join_selection(election=election, selection=selection, name=name, officer=officer)
    if is_first:
        election.roles.update(national=True)
    who = shared.confined(shared.SHARED_ROLL.of(selection), selection.column, values)
    choose_roll(election=election, selection=Eligibility.load(who), officer=officer)
    call_closes = shared.load_time(shared.SHARED_CALL.of(selection).get("closes_at"))
    for subject in SUBJECTS:
        if subject is shared.SHARED_CALL and call_closes and call_closes <= timezone.now():
            continue
        own = subject.read(selection, [election])[election.pk]
        shared.give(subject, election, officer, own, subject.of(selection))
