"""A selection's rule across lists before the vote: whether it can be met, and freezing it."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from django.utils.translation import gettext as _

from counting.across.outlook import Field, Outlook, outlook
from counting.across.rule import Member, Person, Rule, as_data, from_data, rule_digest
from counting.balance import file
from counting.balance.solver import TooHardError
from counting.names import name_key
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.balance.events import AcrossFrozen
from listbuilder.setup.balance.models import AcrossRule, Settings, Tag
from listbuilder.setup.balance.selectors import balances_being_set
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.persons import is_one
from listbuilder.setup.elections.models import Election, Selection, draw_seed

FORMAT_VERSION = 1


def across_of(election: Election) -> AcrossRule | None:
    """A re-run is not under the rule, and nor is a list that was added after it froze."""
    row = AcrossRule.objects.filter(pk=election.selection_id).first() if election.is_joint else None
    return row if row and _covers(row, election) else None


def under_the_rule(lists: Sequence[Election]) -> list[Election]:
    """Those of one selection's lists that have an `across_of`, in one query."""
    row = AcrossRule.objects.filter(pk=lists[0].selection_id).first() if lists else None
    return [each for each in lists if row and each.is_joint and _covers(row, each)]


def _covers(row: AcrossRule, election: Election) -> bool:
    return not row.frozen or str(election.pk) in {each.id for each in frozen_rule(row).lists}


def frozen_rule(row: AcrossRule) -> Rule:
    assert row.frozen is not None
    if row.frozen["version"] > FORMAT_VERSION:
        raise Refusal(_("These rules were stored by a newer version of listbuilder."))
    return from_data(Rule, row.frozen["rule"])


def on_several_lists(candidates: Sequence[Candidate]) -> dict[str, dict[str, str]]:
    """For each `Candidate.person` with more than one list: their name by each list's id."""
    people: dict[str, dict[str, str]] = defaultdict(dict)
    for candidate in candidates:
        if candidate.person:
            people[str(candidate.person)][str(candidate.election_id)] = candidate.name
    return {person: names for person, names in people.items() if len(names) > 1}


def candidates_of(lists: Sequence[Election]) -> list[Candidate]:
    rows = Candidate.objects.filter(election__in=lists).order_by("election__position", "number")
    return list(rows.only("election", "name", "person", "withdrawn"))


@dataclass(frozen=True)
class Plan:
    """The rule as it stands, with what it is checked against. Keys are the lists' ids."""

    rule: Rule
    tags: dict[str, Tag]
    outlook: Outlook | None  # None if the solver needs longer than a page may wait
    problems: dict[str, list[str]]  # what keeps each list from opening

    @property
    def blockers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each for some in self.problems.values() for each in some))


def plan_of(row: AcrossRule) -> Plan:
    """It takes the same queries for any number of lists."""
    frozen = frozen_rule(row) if row.frozen else None
    lists = list(row.selection.joint_lists())
    if frozen:
        lists = [each for each in lists if str(each.pk) in {member.id for member in frozen.lists}]
    members = tuple(
        Member(str(each.pk), each.list_name, row.other_tops.get(str(each.pk), row.top))
        for each in lists
    )
    found = Tag.objects.filter(election__in=lists).prefetch_related("candidates", "outsiders")
    tags = {str(tag.election_id): tag for tag in found if name_key(tag.name) == name_key(row.tag)}
    candidates, counting = candidates_of(lists), {member.id for member in members if member.top}
    balances = balances_being_set(lists)
    rivals = [
        c
        for c in candidates
        if row.one_place
        and str(c.election_id) in counting
        and c.name != balances[c.election_id].reopen
    ]
    people = on_several_lists(rivals)
    rule = frozen or Rule(
        tag=row.tag,
        public=bool(tags) and all(tag.public for tag in tags.values()),
        at_least=None if row.is_percent else row.least,
        percent=row.least if row.is_percent else None,
        lists=members,
        one_place=row.one_place,
        people=tuple(
            Person(names, row.choices[person])
            for person, names in people.items()
            if row.choices.get(person) in names
        ),
    )

    fields = {}
    for pk, own in balances.items():
        theirs = [candidate for candidate in candidates if candidate.election_id == pk]
        own = replace(own, left=tuple(each.name for each in theirs if each.withdrawn))
        holders = tags[str(pk)].holders if str(pk) in tags else ()
        fields[str(pk)] = [each.name for each in theirs], file.as_data(own), holders
    prospect = _outlook(json.dumps([as_data(rule), fields]))

    shared = [*_unknown_people(row.selection, rivals)]
    if not frozen:
        shared += _problems_of_all(rule, members, tags, people, prospect)
    problems = {
        member.id: [*shared, *(_late_problems(rule, member, tags, people) if frozen else ())]
        for member, election in zip(members, lists, strict=True)
        if election.state == Election.State.SETUP
    }
    return Plan(rule, tags, prospect, problems)


@lru_cache(maxsize=16)
def _outlook(question: str) -> Outlook | None:
    """Remembered, since every list's task list and opening asks the same again."""
    rule, lists = json.loads(question)
    fields = {
        key: Field(tuple(names), file.from_data(own), tuple(holders))
        for key, (names, own, holders) in lists.items()
    }
    try:
        return outlook(from_data(Rule, rule), fields)
    except TooHardError:
        return None


def _unknown_people(selection: Selection, candidates: Sequence[Candidate]) -> Iterator[str]:
    alike = defaultdict(list)
    for candidate in candidates:
        alike[name_key(candidate.name)].append(candidate)
    for same in alike.values():
        if is_one(selection, same) is None:
            yield _("“%(name)s” stands on several lists. Say whether that is one person.") % {
                "name": same[0].name
            }


def _problems_of_all(
    rule: Rule,
    members: Sequence[Member],
    tags: dict[str, Tag],
    people: dict[str, dict[str, str]],
    prospect: Outlook | None,
) -> Iterator[str]:
    for member in members:
        yield from _lacks_tag(rule, member, tags)
    for names in people.values():
        if not any(person.names == names for person in rule.people):
            sentence = _("Under “Balance across lists”, say which list “%(name)s” would keep.")
            yield sentence % {"name": next(iter(names.values()))}
    if prospect and prospect.most < prospect.needed:
        yield _(
            "The rule across lists cannot be met. It needs %(needed)d of the top places for"
            " “%(tag)s”, and these candidates and the lists’ own rules allow at most %(most)d."
        ) % {"needed": prospect.needed, "most": prospect.most, "tag": rule.tag}


def _late_problems(
    rule: Rule, member: Member, tags: dict[str, Tag], people: dict[str, dict[str, str]]
) -> Iterator[str]:
    """Of a list that opens after the first, and may have changed since the rule froze."""
    yield from _lacks_tag(rule, member, tags)
    if rule.public and member.id in tags and not tags[member.id].public:
        sentence = _("The rule across lists names “%(tag)s” in public. Make that tag public.")
        yield sentence % {"tag": rule.tag}
    for names in people.values():
        if member.id in names and not any(names.items() <= p.names.items() for p in rule.people):
            yield _(
                "“%(name)s” stands on several lists, but not as when the rule across lists was"
                " frozen. Undo that change on “%(list)s”."
            ) % {"name": names[member.id], "list": member.name}


def _lacks_tag(rule: Rule, member: Member, tags: dict[str, Tag]) -> Iterator[str]:
    if member.top and member.id not in tags:
        sentence = _("The rule across lists needs a tag “%(tag)s” on the list “%(list)s”.")
        yield sentence % {"tag": rule.tag, "list": member.name}


def freeze_across(*, election: Election, actor: User | None) -> None:
    """In the transaction that opens a list. The first to open draws the lot for them all."""
    if (row := across_of(election)) is None:
        return
    row = AcrossRule.objects.select_for_update().get(pk=row.pk)  # Two lists may open at once.
    plan, key = plan_of(row), str(election.pk)
    if key not in plan.problems:
        return  # It was added in the moment in which another list opened.
    if plan.problems[key]:
        raise Refusal(" ".join(plan.problems[key]))
    if row.frozen is None:
        rule = replace(plan.rule, seed=draw_seed())
        row.frozen = {"version": FORMAT_VERSION, "rule": as_data(rule)}
        row.save(update_fields=["frozen"])
    rule, holders = frozen_rule(row), plan.tags[key].holders if key in plan.tags else ()
    Settings.objects.filter(election=election).update(across_holders=list(holders))
    event = AcrossFrozen(rule.seed, rule_digest(rule, holders), " ".join(in_full(rule)))
    record(election.pk, event, actor=actor)


def sentences_of(election: Election) -> list[str]:
    """The rule that this list is under, if any, for its officers and auditors."""
    if (row := across_of(election)) is None:
        return []
    return in_full(frozen_rule(row) if row.frozen else plan_of(row).rule)


def in_full(rule: Rule) -> list[str]:
    """The whole rule for officers and auditors. It names the tag, private or not."""
    least = str(rule.at_least) if rule.percent is None else f"{rule.percent}%"
    tops = {member.top for member in rule.lists}
    sentences = [
        _("Candidates tagged “%(tag)s” get at least %(least)s of all the lists’ top places.")
        % {"tag": rule.tag, "least": least},
        _("Top places on each list: %(tops)s.")
        % {
            "tops": max(tops)
            if len(tops) == 1
            else "; ".join(f"{member.name} {member.top}" for member in rule.lists)
        },
    ]
    if rule.one_place:
        sentences.append(_("Nobody may have more than one of those places."))
    return sentences + [
        _("%(name)s would keep “%(list)s”.")
        % {"name": person.name, "list": rule.member(person.chosen).name}
        for person in rule.people
    ]
