"""Applies a rule across lists, one function to a step of docs/auditors/across-lists.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from counting.across.rule import (
    Change,
    Member,
    Outcome,
    Person,
    Rule,
    Settled,
    Stuck,
    Trial,
    requirements,
    with_requirements,
)
from counting.balance.file import as_data
from counting.balance.rules import Balance, shrunk
from counting.balance.solver import TooHardError
from counting.ballots import Ballots, ticket
from counting.errors import CountingError
from counting.listing import Progress, count
from counting.result import Result


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """What one list is made from, and who on it holds the rule's tag."""

    ballots: Ballots
    holders: tuple[str, ...]
    balance: Balance | None = None
    guard: bool = False
    seed: str | None = None
    withdraw: tuple[str, ...] = ()


@dataclass(frozen=True)
class Made:
    """A list as it stands after its changes so far."""

    member: Member
    inputs: Inputs  # its `balance` has those who left
    changes: tuple[Change, ...]
    result: Result

    @property
    def top(self) -> list[str]:
        return self.result.order[: self.member.top]

    @property
    def held(self) -> int:
        return sum(name in self.inputs.holders for name in self.top)


@dataclass(frozen=True)
class Settlement:
    """By each list's id: its record, and the list after it."""

    records: dict[str, Settled]
    lists: dict[str, Made]


def settle(
    rule: Rule, inputs: Mapping[str, Inputs], progress: Progress | None = None
) -> Settlement:
    """`inputs` has every vote that gave a list. `progress` hears of each count in turn."""
    lists = {m.id: _make(m, inputs[m.id], (), progress) for m in rule.lists if m.id in inputs}
    stuck = _settle_double_winners(rule, lists, progress)
    places = sum(len(made.top) for made in lists.values())
    needed = rule.needed(places)
    last_round = _add_holders(rule, lists, needed, progress)
    outcome = Outcome(
        without=tuple(member.id for member in rule.lists if member.id not in inputs),
        places=places,
        needed=needed,
        reached=_held(lists),
        trials=last_round,
        stuck=tuple(each for each in stuck if _is_still_double(rule, lists, each)),
    )
    records = {
        key: Settled(
            rule=rule,
            list=key,
            holders=inputs[key].holders,
            before=as_data(own) if (own := inputs[key].balance) else None,
            changes=made.changes,
            outcome=outcome,
        )
        for key, made in lists.items()
    }
    return Settlement(records, lists)


def _settle_double_winners(
    rule: Rule, lists: dict[str, Made], progress: Progress | None
) -> list[Stuck]:
    """Step 1. Each departure may make a new double winner, so it looks again from the start."""
    stuck: list[Stuck] = []
    while double := next(_double_winners(rule, lists, stuck), None):
        person, kept, other = double
        if not _keeps(lists[kept], person):
            keeps = Change(kind="keeps", name=person.names[kept])
            lists[kept] = _changed(lists[kept], keeps, progress) or lists[kept]
        leaves = Change(kind="leaves", name=person.names[other], kept=kept)
        if without_them := _changed(lists[other], leaves, progress):
            lists[other] = without_them
        else:
            stuck.append(Stuck(other, leaves.name))
    return stuck


def _double_winners(
    rule: Rule, lists: Mapping[str, Made], stuck: Sequence[Stuck]
) -> Iterator[tuple[Person, str, str]]:
    """In lot order: the person, the list that they keep, and one that they must leave."""
    for person in sorted(rule.people, key=lambda person: ticket(rule.seed, person.name)):
        won = _won(person, lists)
        kept_before = [key for key in won if _keeps(lists[key], person)]
        chosen = [key for key in won if key == person.chosen]
        for other in won:
            kept = [*kept_before, *chosen, *won][0]
            if other != kept and Stuck(other, person.names[other]) not in stuck:
                yield person, kept, other


def _add_holders(
    rule: Rule, lists: dict[str, Made], needed: int, progress: Progress | None
) -> tuple[Trial, ...]:
    """Steps 2 to 4. Returns the round in which every trial was skipped, if it came to that."""
    tried: dict[str, Made | None] = {}  # A list's trial stays the same until that list changes.
    while _held(lists) < needed:
        for key, made in lists.items():
            if key not in tried:
                tried[key] = _with_one_more(made, progress)
        trials = tuple(_judge(rule, lists, key, tried[key]) for key in lists)
        able = [trial for trial in trials if not trial.skipped]
        if not able:
            return trials
        key = min(able, key=lambda trial: (trial.margin, ticket(rule.seed, trial.list))).list
        taken = tried.pop(key)
        assert taken is not None
        displaced, entering = _exchange(lists[key], taken)
        change = replace(taken.changes[-1], name=entering, displaced=displaced, trials=trials)
        lists[key] = replace(taken, changes=(*taken.changes[:-1], change))
    return ()


def _with_one_more(made: Made, progress: Progress | None) -> Made | None:
    if made.held == len(made.top):
        return None
    return _changed(made, Change(kind="holder", name="", at_least=made.held + 1), progress)


def _judge(rule: Rule, lists: Mapping[str, Made], key: str, tried: Made | None) -> Trial:
    made = lists[key]
    if tried is None:
        return Trial(key, "full" if made.held == len(made.top) else "fails")
    entering = set(tried.top) - set(made.top)
    if any(person.names.get(key) in entering and _won(person, lists) for person in rule.people):
        return Trial(key, "double")
    first, second = _exchange(made, tried)
    return Trial(key, "", _lead(made, first, second), made.result.valid)


def _exchange(made: Made, tried: Made) -> tuple[str, str]:
    """The highest who drops out of the top places, and the lowest who enters them."""
    dropping = [name for name in made.top if name not in tried.top]
    entering = [name for name in tried.top if name not in made.top]
    return dropping[0], entering[-1]


def _lead(made: Made, first: str, second: str) -> int:
    """The ballots that prefer the first, less those that prefer the second."""
    ballots = replace(made.inputs.ballots, withdrawn=frozenset(made.result.withdrawn))
    sign = {made.result.people.index(first): 1, made.result.people.index(second): -1}
    return sum(
        weight * next((sign[candidate] for candidate in ranking if candidate in sign), 0)
        for weight, ranking in ballots.read().profile
    )


def _changed(made: Made, change: Change, progress: Progress | None) -> Made | None:
    """The list with this change. None if it cannot keep its hard rules and every requirement."""
    inputs = _leaving(made, change.name) if change.kind == "leaves" else made.inputs
    changes = (*made.changes, change)
    try:
        new = _make(made.member, inputs, changes, progress)
    except TooHardError:
        raise  # Another machine might find the answer, so this decides nothing.
    except CountingError:
        return None
    assert new.result.balanced is not None
    if any(dropped.rule < len(requirements(changes)) for dropped in new.result.balanced.dropped):
        return None
    before, after = made.result.order, new.result.order
    stayed = {old for old, now in zip(before, after, strict=False) if old == now}
    moved = tuple(name for name in dict.fromkeys([*before, *after]) if name not in stayed)
    return replace(new, changes=(*made.changes, replace(change, moved=moved)))


def _leaving(made: Made, name: str) -> Inputs:
    own = made.inputs.balance or Balance()
    left = (*own.left, name)
    remaining = {*made.result.names(made.result.standing), *own.fixed}.difference(left)
    return replace(made.inputs, balance=shrunk(replace(own, left=left), people=len(remaining)))


def _make(
    member: Member, inputs: Inputs, changes: tuple[Change, ...], progress: Progress | None
) -> Made:
    result = count(
        inputs.ballots,
        guard=inputs.guard,
        seed=inputs.seed,
        withdraw=inputs.withdraw,
        balance=with_requirements(inputs.balance, changes, member.top, inputs.holders),
        progress=progress,
    )
    return Made(member, inputs, changes, result)


def _won(person: Person, lists: Mapping[str, Made]) -> list[str]:
    return [key for key, made in lists.items() if person.names.get(key) in made.top]


def _keeps(made: Made, person: Person) -> bool:
    name = person.names[made.member.id]
    return any(change.kind == "keeps" and change.name == name for change in made.changes)


def _is_still_double(rule: Rule, lists: Mapping[str, Made], stuck: Stuck) -> bool:
    person = next(each for each in rule.people if each.names.get(stuck.list) == stuck.name)
    return stuck.list in (won := _won(person, lists)) and len(won) > 1


def _held(lists: Mapping[str, Made]) -> int:
    return sum(made.held for made in lists.values())
