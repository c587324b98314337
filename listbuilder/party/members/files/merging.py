"""What a file changes in the members that we have."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from counting.files.wording import quoted
from listbuilder.party.members.files.headings import NAME_PARTS, Field
from listbuilder.party.members.files.reading import Person, Problem, Reading
from listbuilder.party.members.identity import described, identity_keys, name_key, number_keys

# Answers say by `Doubt.key` whether a pair is one person. This key answers for all other pairs.
OTHER_DOUBTS = "others"

# Of many entries that are all alike, each is paired with only so many.
MOST_PAIRS = 3


@dataclass(frozen=True)
class Doubt:
    """Two entries that may be one person. The second is in the file; the first need not be."""

    first: Person
    second: Person
    presumed_one: bool  # A number has vanished, and a new one has the same name.

    @property
    def key(self) -> str:
        pair = sorted((each.number, name_key(each.name)) for each in (self.first, self.second))
        return hashlib.sha256(repr(pair).encode()).hexdigest()[:16]

    @property
    def if_one(self) -> str:
        """What is done if they are one person."""
        if self.first.line:
            return _("line %(line)d is left out") % {"line": self.second.line}
        return _("member %(old)s goes on under the number %(new)s") % {
            "old": quoted(self.first.number),
            "new": quoted(self.second.number),
        }

    def __str__(self) -> str:
        pair = {"first": described(self.first), "second": described(self.second)}
        return _("%(first)s and %(second)s may be one person.") % pair


@dataclass
class Changes:
    new: list[Person] = field(default_factory=list)
    updated: list[tuple[Person, Person]] = field(default_factory=list)  # before and after
    unchanged: list[Person] = field(default_factory=list)
    absent: list[Person] = field(default_factory=list)  # current members whom the file lacks
    untouched: list[Person] = field(default_factory=list)  # lapsed before, or on a faulty line
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    told_apart: list[str] = field(default_factory=list)  # keys of the pairs that are two people

    def counts(self) -> dict[str, int]:
        return {
            name: len(getattr(self, name)) for name in ("new", "updated", "unchanged", "absent")
        }

    def everybody(self, *, lapse: bool) -> list[Person]:
        updated = [after for _before, after in self.updated]
        absent = [replace(person, lapsed=lapse) for person in self.absent]
        return [*self.new, *updated, *self.unchanged, *absent, *self.untouched]


def compare(
    reading: Reading,
    members: Iterable[Person],
    told_apart: Collection[str] = (),
    answers: Mapping[str, bool] | None = None,
) -> Changes:
    """`told_apart` comes from earlier imports, whose questions are not asked again."""
    changes = Changes(told_apart=list(told_apart))
    known = {member.number: member for member in members}
    listed = {
        number: _merged(known[number], person, reading) if number in known else person
        for number, person in reading.people.items()
    }
    missing = {number: member for number, member in known.items() if number not in listed}
    on_faulty_line = _on_faulty_lines(reading.left_out, known.values())
    settled = set(told_apart)
    changes.doubts = [
        doubt for doubt in _doubts(listed, missing, known) if doubt.key not in settled
    ]

    for doubt in changes.doubts:
        if not _settle(doubt, answers or {}, changes):
            continue
        number = doubt.second.number
        if missing.pop(doubt.first.number, None) is None:
            listed.pop(number, None)
        elif number in listed and number not in known:
            known[number] = doubt.first
            listed[number] = _merged(doubt.first, doubt.second, reading)

    for number, person in listed.items():
        if number not in known:
            changes.new.append(person)
        elif person == known[number]:
            changes.unchanged.append(person)
        else:
            changes.updated.append((known[number], person))
    for number, member in missing.items():
        faulty = on_faulty_line.get(number)
        member.other = {k: v for k, v in member.other.items() if k not in reading.unticked}
        (changes.untouched if faulty or member.lapsed else changes.absent).append(member)
        if faulty and faulty.number != number and not member.lapsed:
            why = _("This may be %(member)s, who therefore stays a member.")
            changes.problems.append(Problem([faulty.line], why % {"member": described(member)}))
    return changes


def _on_faulty_lines(lines: list[Person], members: Iterable[Person]) -> dict[str, Person]:
    """By their numbers, the members whom a line that was left out may mean."""

    def clues(person: Person) -> list[str]:
        """The best first, so that a shared address counts only where nothing else fits."""
        found = [person.number, *sorted(number_keys(person.number)), name_key(person.name)]
        return [clue for clue in [*found, person.email] if clue]

    by_clue = defaultdict(list)
    for member in members if lines else ():
        for clue in clues(member):
            by_clue[clue].append(member.number)
    return {
        number: line
        for line in lines
        for number in next((by_clue[clue] for clue in clues(line) if clue in by_clue), [])
    }


def _doubts(
    listed: dict[str, Person], missing: dict[str, Person], known: dict[str, Person]
) -> Iterator[Doubt]:
    seen: dict[str, tuple[Person, ...]] = defaultdict(tuple)
    presumed: set[str] = set()
    newcomers_last = sorted(listed.values(), key=lambda person: person.number not in known)
    for second in [*missing.values(), *newcomers_last]:
        alike: dict[str, Person] = {}
        for key in sorted(identity_keys(second)):
            alike |= {first.number: first for first in seen[key]}
            seen[key] = (*seen[key], second)[:MOST_PAIRS]
        is_new = second.number not in known
        for first in alike.values() if second.line else ():
            same_name = bool(first.name) and name_key(first.name) == name_key(second.name)
            same_address = bool(first.email) and first.email == second.email
            if first.line and not (same_name or same_address):
                continue  # The file itself has 042 and 42 as people with nothing in common.
            if first.lapsed and not is_new:
                continue  # Only one of the two has a vote.
            pair = {first.number, second.number}
            presumed_one = same_name and is_new and not first.line and presumed.isdisjoint(pair)
            if presumed_one:
                presumed |= pair
            yield Doubt(first, second, presumed_one)


def _settle(doubt: Doubt, answers: Mapping[str, bool], changes: Changes) -> bool:
    """Whether the two are one person. Unless they were told apart, that is reported."""
    one = answers.get(doubt.key, doubt.presumed_one or answers.get(OTHER_DOUBTS))
    if one is False:
        changes.told_apart.append(doubt.key)
        return False
    if one:
        outcome = _("They are taken to be one, so %(result)s.") % {"result": doubt.if_one}
    else:
        outcome = _("If they are, and both stay members, that person gets two votes.")
    lines = sorted(person.line for person in (doubt.first, doubt.second) if person.line)
    changes.problems.append(Problem(lines, f"{doubt} {outcome}"))
    return bool(one)


def _merged(old: Person, new: Person, reading: Reading) -> Person:
    """The file's details, and the old ones for which it has no column."""
    columns = reading.matching.columns
    kept = {name: value for name, value in old.other.items() if name not in reading.headings}
    return Person(
        number=new.number,
        name=old.name if columns.keys().isdisjoint(NAME_PARTS) else new.name,
        email=new.email if Field.EMAIL in columns else old.email,
        region=new.region if Field.REGION in columns else old.region,
        joined=new.joined if Field.JOINED in columns else old.joined,
        other=kept | new.other,
        language=new.language if Field.LANGUAGE in columns else old.language,
        line=new.line,
    )


def differences(old: Person, new: Person) -> str:
    """In words. The values of a column that is no longer kept are not repeated."""
    details: list[tuple[str, object, object]] = [
        (_("Number"), old.number, new.number),
        (_("Name"), old.name, new.name),
        (_("E-mail address"), old.email, new.email),
        (_("Region"), old.region, new.region),
        (_("Joined"), old.joined, new.joined),
        (_("Language"), old.language, new.language),
        *((heading, old.other.get(heading, ""), value) for heading, value in new.other.items()),
    ]
    empty = _("(empty)")
    parts = [_("A member again")] if old.lapsed else []
    parts += [
        f"{name}: {was or empty} → {now or empty}" for name, was, now in details if was != now
    ]
    parts += [_("%s: no longer kept") % name for name in old.other if name not in new.other]
    return "; ".join(parts) or _("A new column, which is empty")
