"""What a file changes in the members that we have."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from counting.files.text import quoted
from listbuilder.party.members.files.headings import Field
from listbuilder.party.members.files.reading import NAME_PARTS, Person, Problem, Reading


@dataclass
class Changes:
    new: list[Person] = field(default_factory=list)
    updated: list[Person] = field(default_factory=list)
    unchanged: list[Person] = field(default_factory=list)
    absent: list[Person] = field(default_factory=list)  # current members whom the file lacks
    untouched: list[Person] = field(default_factory=list)  # lapsed before, or on a faulty line
    problems: list[Problem] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        return {
            name: len(getattr(self, name)) for name in ("new", "updated", "unchanged", "absent")
        }

    def everybody(self, *, lapse: bool) -> list[Person]:
        absent = [replace(person, lapsed=lapse) for person in self.absent]
        return [*self.new, *self.updated, *self.unchanged, *absent, *self.untouched]


def compare(reading: Reading, members: Iterable[Person]) -> Changes:
    changes = Changes()
    known = {member.number: member for member in members}
    missing = known.keys() - reading.people.keys() - reading.doubtful
    # A spreadsheet turns 0042 into 42, and a new system gives new numbers: still one member.
    renumbered = {mark: number for number in sorted(missing) for mark in _marks(known[number])}
    for person in reading.people.values():
        old = known.pop(person.number, None)
        if old is None and (old := _under_old_number(person, renumbered, known)):
            why = _("This is taken to be member %(old)s, under the new number %(new)s.")
            numbers = {"old": quoted(old.number), "new": quoted(person.number)}
            changes.problems.append(Problem([person.line], why % numbers))
        if old is None:
            changes.new.append(person)
        elif (merged := _merged(old, person, reading)) == old:
            changes.unchanged.append(old)
        else:
            changes.updated.append(merged)
    for member in known.values():
        gone = member.number in missing and not member.lapsed
        (changes.absent if gone else changes.untouched).append(member)
    return changes


def _marks(person: Person) -> list[tuple[str, str]]:
    details = (person.email, re.sub(r"^0+|\W", "", person.number.casefold()))
    return [(person.name.casefold(), detail) for detail in details if detail and person.name]


def _under_old_number(
    person: Person, renumbered: dict[tuple[str, str], str], known: dict[str, Person]
) -> Person | None:
    for mark in _marks(person) if renumbered else ():
        if renumbered.get(mark) in known:
            return known.pop(renumbered[mark])
    return None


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
    )
