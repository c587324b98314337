"""A list's places, rules and history, in the words that a reader may be told."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from counting.across.rule import own_rules
from counting.balance.outcome import Cause, Dropped, How, Kind, Move, Placement, kind_to_tell
from counting.balance.rules import Balance
from counting.droop import Certificate, Gap
from counting.result import Result
from listbuilder.outcome.results import across
from listbuilder.outcome.results.contests import COUNT, RECOUNT, Contest
from listbuilder.outcome.results.figures import visible_figures
from listbuilder.outcome.results.models import ListRules, ListVersion
from listbuilder.outcome.results.reader import Reader
from listbuilder.setup.balance.sentences import all_sentences, rule_sentence

OWN_WISH = gettext_noop("%(name)s asked for this through their personal link.")


@dataclass(frozen=True)
class ListEntry:
    """One person's place at each stage from the count to the list, or None where they have none."""

    person: int
    name: str
    won: int | None  # in the count
    guarded: int | None
    counted: int | None  # on the counted list, once others have left or stepped down
    final: int | None
    reasons: list[str]
    by_lot: bool
    photo_url: str
    first_choices: int | None  # None too where this reader is not told them

    @property
    def moved_by_guard(self) -> bool:
        return self.guarded is not None and self.guarded != self.won

    @property
    def rise(self) -> int:
        return self.won - self.final if self.won and self.final else 0


def entries(reader: Reader) -> list[ListEntry]:
    """The final list, then those whom a rule or their own choice kept off it."""
    result = reader.version.result
    won = {person: place for place, person in enumerate(result.counted, 1)}
    candidates = reader.version.election.candidates.all()
    photos = {candidate.name: candidate.photo_url for candidate in candidates}
    figures = visible_figures(reader)
    first_choices = {c: figures.first_choices[c] for c in result.standing} if figures else {}
    found, by_lot = [], lot_places(reader)
    for move in _moves(result):
        final = move.final if move.final and move.final <= len(result.listed) else None
        reasons = _guard_reasons(won.get(move.person), move.elected)
        name = result.people[move.person]
        from_across = across.reasons_of(name, reader)
        reasons = list(
            dict.fromkeys([*reasons, *from_across, *cause_sentences(move.causes, reader)])
        )
        within_reach = min(won.get(move.person, 0), move.counted or 0) <= len(result.listed)
        if final is None and not (from_across or (reasons and within_reach)):
            continue
        found.append(
            ListEntry(
                person=move.person,
                name=name,
                won=won.get(move.person),
                guarded=move.elected,
                counted=move.counted,
                final=final,
                reasons=reasons,
                by_lot=final is not None and final in by_lot,
                photo_url=photos.get(name, ""),
                first_choices=first_choices.get(move.person),
            )
        )
    return found


class Unplaced(NamedTuple):
    """Somebody for whom the list was too short."""

    person: int
    name: str
    won: int | None  # None where the count stopped at the list's end
    came_next: int | None  # the lowest place for which they did
    first_choices: int | None


def below_the_end(reader: Reader, told: Sequence[ListEntry]) -> list[Unplaced]:
    """Those in the running of whom `told`, this reader's `entries`, says nothing."""
    result, figures = reader.version.result, visible_figures(reader)
    won = {person: place for place, person in enumerate(result.counted, 1)}
    came_next = {
        contest.count.decisions[-1].candidate: entry.final
        for entry in told
        if (contest := contest_behind(entry, reader)) and contest.rounds
    }
    found = [
        Unplaced(
            person,
            result.people[person],
            won.get(person),
            came_next.get(person),
            figures.first_choices[person] if figures else None,
        )
        for person in set(result.standing) - {entry.person for entry in told}
    ]
    return sorted(found, key=lambda each: (each.won or 0, -(each.first_choices or 0), each.name))


def contest_behind(entry: ListEntry, reader: Reader) -> Contest | None:
    """The count that a place's page tells of."""
    if entry.final is None:
        return None
    if reader.recounts and placement_of(reader.version.result, entry.final).recount:
        return Contest(reader.version, RECOUNT, entry.final)
    return Contest(reader.version, COUNT, entry.won) if entry.won else None


def placement_of(result: Result, place: int) -> Placement:
    if result.balanced:
        return result.balanced.placements[place - 1]
    return Placement(place, result.listed[place - 1], How.COUNTED)


def cause_sentences(causes: Iterable[Cause], reader: Reader) -> list[str]:
    result = reader.version.result
    rules = result.balanced.rules if result.balanced else Balance()
    sentences = []
    for cause in causes:
        sentences += _across(cause, reader) or [_cause(cause, rules, result.people, reader)]
    # Once each, so that the public cannot count the private rules behind one move.
    return list(dict.fromkeys(sentences))


def _across(cause: Cause, reader: Reader) -> list[str]:
    """Nothing, unless the rule across lists is behind this cause."""
    settled, people = reader.version.rules.across, reader.version.result.people
    if settled is None:
        return []
    if cause.kind == Kind.RULE and cause.subject < len(settled.requirements):
        return across.reasons(settled, settled.requirements[cause.subject], reader)
    for change in settled.changes if cause.kind == Kind.LEFT else ():
        if change.kind == "leaves" and change.name == people[cause.subject]:
            return across.reasons(settled, change, reader)
    return []


def rule_in_words(rules: Balance, index: int, reader: Reader) -> str:
    rule = rules.rules[index]
    if reader.public and rules.is_private(rule):
        return _("A balance rule.")
    return rule_sentence(rule)


def _cause(cause: Cause, rules: Balance, people: Sequence[str], reader: Reader) -> str:
    if cause.kind == Kind.RULE:
        return rule_in_words(rules, cause.subject, reader)
    sentences = {
        Kind.FIXED: _("%(name)s has a fixed place."),
        Kind.STEP_DOWN: _("%(name)s asked for a lower place."),
        Kind.LEFT: _("%(name)s left the list."),
    }
    return sentences[kind_to_tell(cause, rules, people)] % {"name": people[cause.subject]}


def _moves(result: Result) -> Sequence[Move]:
    if result.balanced:
        return result.balanced.moves
    listed = [Move(person, n, n, n, ()) for n, person in enumerate(result.listed, 1)]
    displaced = [p for p in result.counted[: len(listed)] if p not in result.listed]
    return listed + [Move(person, None, None, None, ()) for person in displaced]


def _guard_reasons(won: int | None, guarded: int | None) -> list[str]:
    if won is None or guarded == won:
        return []
    if guarded is not None and guarded < won:
        return [_("The guard kept a higher place for this candidate’s voters.")]
    return [_("The guard made room for a candidate whose voters were owed a place.")]


def lot_places(reader: Reader) -> list[int]:
    """The places whose last two were level, in the counts that this reader may see."""
    result = reader.version.result
    return [
        place
        for place in result.level_at_the_end
        if reader.recounts or not placement_of(result, place).recount
    ]


class Change(NamedTuple):
    sentences: list[str]
    reason: str


class VersionHistory(NamedTuple):
    version: ListVersion
    changes: list[Change]


def history(reader: Reader) -> list[VersionHistory]:
    """The versions, newest first, each with what changed since the last that this reader sees."""
    versions = {each.pk: each for each in reader.version.election.versions.all() if each.counted_at}
    visible = [
        each
        for each in versions.values()
        if not reader.public or each.published_at or each == reader.version
    ]

    def changes(version: ListVersion) -> Iterator[Change]:
        parent = versions[version.based_on_id] if version.based_on_id else None
        if parent and parent not in visible:
            yield from changes(parent)
        before = parent.rules.own_balance if parent else Balance()
        if (settled := version.rules.across) and not (parent and parent.rules.across):
            yield Change(across.all_reasons(settled, reader), "")
            leavers = (change.name for change in settled.changes if change.kind == "leaves")
            before = replace(before, left=(*before.left, *leavers))
        for rules, reason in [*version.earlier_changes, (version.stored_rules, version.reason)]:
            after = ListRules.from_json(rules).own_balance
            sentences = list(dict.fromkeys(_differences(before, after, reader)))
            if sentences or reason:
                yield Change(sentences, _translated(reason, after))
            before = after

    return [VersionHistory(version, list(changes(version))) for version in visible]


def rule_sentences(reader: Reader) -> list[str]:
    """The rules, then each soft or waived one that this version does not meet."""
    balanced = reader.version.result.balanced
    settled = reader.version.rules.across
    sentences = across.rule_sentences(settled, reader) if settled else []
    if balanced is None:
        return sentences
    rules = own_rules(balanced.rules, settled) if settled else balanced.rules
    sentences += all_sentences(rules, public=reader.public)
    added = len(balanced.rules.rules) - len(rules.rules)
    if any(each.rule < added for each in balanced.dropped):
        sentences.append(
            _("Since a later change, this list falls short of the rule across the lists.")
        )
    for index, rule in enumerate(rules.rules, added):
        unmet = [_where(each, reader) for each in balanced.dropped if each.rule == index]
        if unmet and reader.public and rules.is_private(rule):
            # Where a rule failed would tell who lacks its tag.
            sentences.append(_("A balance rule could not be met in full."))
        elif unmet:
            values = {"where": ", ".join(unmet), "rule": rule_sentence(rule)}
            sentences.append(_("Not met for %(where)s: %(rule)s") % values)
    return list(dict.fromkeys(sentences))


def own_wish(name: str) -> str:
    """The reason for a change that a candidate made. It is stored in English."""
    return OWN_WISH % {"name": name}


def moved_up_sentence(name: str, place: int) -> str:
    sentence = _("The list became shorter, so the place kept for %(name)s is now place %(place)d.")
    return sentence % {"name": name, "place": place}


def _translated(reason: str, rules: Balance) -> str:
    for name in (*rules.left, *rules.step_down):
        if reason == own_wish(name):
            return _(OWN_WISH) % {"name": name}
    return reason


def _where(condition: Dropped, reader: Reader) -> str:
    if condition.person is not None:
        return reader.version.result.people[condition.person]
    if condition.first == condition.last:
        return _("place %(first)d") % vars(condition)
    return _("places %(first)d to %(last)d") % vars(condition)


def _differences(before: Balance, after: Balance, reader: Reader) -> Iterator[str]:
    for name in after.left:
        if name not in before.left:
            yield _("%(name)s left the list.") % {"name": name}
    for name, place in after.step_down.items():
        held = before.step_down.get(name, after.fixed.get(name, 0))
        if place < held:
            yield moved_up_sentence(name, place)
        elif place > held:
            yield _("%(name)s stepped down to place %(place)d.") % {"name": name, "place": place}
    for index, rule in enumerate(after.rules):
        if rule.waived and not (before.rules and before.rules[index].waived):
            yield _("Waived: %(rule)s") % {"rule": rule_in_words(after, index, reader)}


class Shortfall(NamedTuple):
    names: list[str]
    ballots: int
    gaps: tuple[Gap, ...]


class Verdict(NamedTuple):
    """A Droop certificate, with names in place of numbers."""

    stage: str  # "list" or "count"
    holds: bool
    places: int
    valid: int
    shortfalls: list[Shortfall]


def verdicts(result: Result) -> list[Verdict]:
    """The final list's certificate, then the count's if the list differs from the count."""
    balanced = result.balanced
    if balanced is None:
        return [_verdict("list", result.droop, result.valid, result)]
    found = [_verdict("list", result.droop, balanced.final_ballots, result)]
    if result.listed != balanced.elected[: len(result.listed)]:
        found.append(_verdict("count", balanced.count_droop, balanced.count_ballots, result))
    return found


def _verdict(stage: str, certificate: Certificate, valid: int, result: Result) -> Verdict:
    shortfalls = [
        Shortfall(result.names(each.coalition.candidates), each.coalition.ballots, each.gaps)
        for each in certificate.shortfalls
    ]
    shortfalls.sort(key=lambda shortfall: (shortfall.gaps[0].places, len(shortfall.names)))
    return Verdict(stage, certificate.holds, certificate.places, valid, shortfalls)
