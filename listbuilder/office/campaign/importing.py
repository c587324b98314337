"""What the rows of a spreadsheet would do to one election's candidates, and doing it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _

from counting.limits import MAX_CANDIDATES
from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.office.campaign.services import set_advice
from listbuilder.office.campaign.spreadsheet import Person
from listbuilder.office.nominations.models import Participant
from listbuilder.office.nominations.services.linking import give_links
from listbuilder.party.members.models import User
from listbuilder.setup.balance.models import Settings, Tag
from listbuilder.setup.balance.services import save_tag
from listbuilder.setup.candidates.models import Adviser, Candidate
from listbuilder.setup.candidates.services import MAX_NAME_LENGTH, add_candidates, change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act


@dataclass
class Line:
    person: Person
    candidate: Candidate | None  # who is on the ballot under this name
    problems: list[str]
    changes: list[str] = field(default_factory=list)  # of that candidate
    new_address: bool = False


@dataclass(frozen=True)
class Plan:
    lines: list[Line]
    new_tags: list[str]

    @property
    def problems(self) -> list[str]:
        return [
            _("Row %(row)d: %(problem)s") % {"row": line.person.row, "problem": problem}
            for line in self.lines
            for problem in line.problems
        ]

    @property
    def added(self) -> int:
        return sum(line.candidate is None for line in self.lines)

    @property
    def changed(self) -> int:
        return sum(bool(line.changes) for line in self.lines)

    @property
    def advises(self) -> bool:
        return any(line.person.advised_place for line in self.lines)

    @property
    def addresses(self) -> int:
        return sum(line.new_address for line in self.lines)


def plan_import(election: Election, people: Sequence[Person]) -> Plan:
    return plan_imports({election: people})[0]


def plan_imports(rows: Mapping[Election, Sequence[Person]]) -> list[Plan]:
    """A plan for each election, with the same queries for any number of them."""
    candidates = list(
        Candidate.objects.filter(election__in=rows).prefetch_related("tags", "answers")
    )
    participants = Participant.objects.filter(election__in=rows).exclude(candidate=None)
    addresses = dict(participants.values_list("candidate", "email"))
    reopen = set(Settings.objects.filter(election__in=rows).values_list("reopen", flat=True))
    tags = list(Tag.objects.filter(election__in=rows))
    plans = []
    for election, people in rows.items():
        present = {name_key(c.name): c for c in candidates if c.election_id == election.pk}
        known = {name_key(tag.name) for tag in tags if tag.election_id == election.pk}
        named = {name_key(tag): tag for person in reversed(people) for tag in person.tags}
        new_tags = sorted(tag for key, tag in named.items() if key not in known)
        plans.append(Plan(_lines(people, present, addresses, reopen), new_tags))
    return plans


def _lines(
    people: Sequence[Person],
    present: Mapping[str, Candidate],
    addresses: Mapping[int, str],
    reopen: Collection[int | None],
) -> list[Line]:
    """`present` is by `name_key`, and the other two go by candidates' ids."""
    placed = {name_key(person.name) for person in people if person.advised_place}
    places = {c.advised_place: c.name for key, c in present.items() if key not in placed}
    room = MAX_CANDIDATES - len(present)
    rows: dict[str, int] = {}
    lines = []
    for person in people:
        key, place = name_key(person.name), person.advised_place
        line = Line(person, candidate := present.get(key), list(person.problems))
        line.new_address = person.email not in ("", addresses.get(candidate.pk if candidate else 0))
        if candidate:
            line.changes = _changes(line, candidate)
        elif (room := room - 1) == -1:
            limit = _("An election can have at most %(limit)d candidates.")
            line.problems.append(limit % {"limit": MAX_CANDIDATES})
        if len(person.name) > MAX_NAME_LENGTH:
            line.problems.append(_("A name may have %(n)d characters.") % {"n": MAX_NAME_LENGTH})
        if key and rows.setdefault(key, person.row) != person.row:
            twice = _("Row %(row)d has the same name. Add something that tells them apart.")
            line.problems.append(twice % {"row": rows[key]})
        if candidate and candidate.pk in reopen:
            line.problems.append(_("This is the name of Re-Open Nominations."))
        if place and places.setdefault(place, person.name) != person.name:
            taken = _("Place %(place)d is advised for %(name)s already.")
            line.problems.append(taken % {"place": place, "name": places[place]})
        lines.append(line)
    return lines


def _changes(line: Line, candidate: Candidate) -> list[str]:
    person, held = line.person, {name_key(tag.name) for tag in candidate.tags.all()}
    differs = {
        _("statement"): person.statement not in ("", candidate.statement)
        or person.statement_second not in ("", candidate.statement_second),
        _("address"): line.new_address,
        _("tags"): not held.issuperset(map(name_key, person.tags)),
        _("advised place"): person.advised_place not in (None, candidate.advised_place),
        _("answers"): not person.answers.items() <= candidate.given_answers().items(),
    }
    return [label for label, changed in differs.items() if changed]


@transaction.atomic
def import_candidates(
    *, election: Election, officer: User, people: Sequence[Person], send_links: bool
) -> Plan:
    """All of the rows, or none. Nothing is removed, and the same rows again change nothing."""
    begin_act(election, officer, Election.State.SETUP)
    plan = plan_import(election, people)
    if plan.problems:
        raise Refusal(" ".join(plan.problems[:5]))
    names = [line.person.name for line in plan.lines if line.candidate is None]
    added = iter(add_candidates(election=election, officer=officer, names=names) if names else [])
    pairs = [(line, line.candidate or next(added)) for line in plan.lines]
    for line, candidate in pairs:
        if line.person.statement or line.person.statement_second or line.person.answers:
            change_candidate(
                candidate=candidate,
                officer=officer,
                name=candidate.name,
                statement=line.person.statement or candidate.statement,
                statement_second=line.person.statement_second or None,
                answers=line.person.answers,
            )
    _add_tags(election, officer, pairs, plan.new_tags)
    advice = {
        c.pk: (line.person.advised_place, c.advice_note)
        for line, c in pairs
        if line.person.advised_place not in (None, c.advised_place)
    }
    if advice:
        adviser = Adviser.objects.filter(election=election).first() or _("The party")
        set_advice(election=election, officer=officer, adviser=str(adviser), advice=advice)
    addresses = {c.pk: line.person.email for line, c in pairs if line.new_address}
    give_links(election=election, officer=officer, addresses=addresses, send=send_links)
    return plan


def _add_tags(
    election: Election, officer: User, pairs: list[tuple[Line, Candidate]], new: list[str]
) -> None:
    """A new tag is private until an officer says otherwise."""

    def holders(tag: str) -> set[int]:
        return {c.pk for line, c in pairs if name_key(tag) in map(name_key, line.person.tags)}

    for tag in election.tags.prefetch_related("candidates", "outsiders"):
        before = {candidate.pk for candidate in tag.candidates.all()}
        if joining := holders(tag.name) - before:
            save_tag(
                election=election,
                officer=officer,
                tag=tag,
                name=tag.name,
                public=tag.public,
                candidates=before | joining,
                outsiders=[row.pk for row in tag.outsiders.all()],
            )
    for name in new:
        held = holders(name)
        save_tag(election=election, officer=officer, name=name, public=False, candidates=held)
