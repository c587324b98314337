"""Each person's way through the stages, in the words that this reader may be told."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from counting.composition.outcome import Cause, How, Kind, Move, Placement
from counting.composition.rules import Composition
from counting.composition.words import kind_to_tell
from counting.result import Result
from listbuilder.outcome.results.sight import Sight
from listbuilder.setup.balance.sentences import rule_sentence


@dataclass(frozen=True)
class Entry:
    """Places are None at a stage where this person has none."""

    person: int
    name: str
    won: int | None  # in the count
    guarded: int | None
    counted: int | None  # on the counted list, once others have left or stepped down
    final: int | None
    reasons: list[str]
    by_lot: bool
    photo_url: str

    @property
    def moved_by_guard(self) -> bool:
        return self.guarded is not None and self.guarded != self.won

    @property
    def rise(self) -> int:
        return self.won - self.final if self.won and self.final else 0


def entries(sight: Sight) -> list[Entry]:
    """The final list, then those whom a rule or their own choice kept off it."""
    result = sight.version.result
    won = {person: place for place, person in enumerate(result.counted, 1)}
    candidates = sight.version.election.candidates.exclude(photo=None).defer("statement")
    photos = {candidate.name: candidate.photo_url for candidate in candidates}
    found = []
    for move in _moves(result):
        final = move.final if move.final and move.final <= len(result.listed) else None
        reasons = _guard_reasons(won.get(move.person), move.elected)
        reasons += cause_sentences(move.causes, sight)
        within_reach = min(won.get(move.person, 0), move.counted or 0) <= len(result.listed)
        if final is None and not (reasons and within_reach):
            continue
        name = result.people[move.person]
        found.append(
            Entry(
                person=move.person,
                name=name,
                won=won.get(move.person),
                guarded=move.elected,
                counted=move.counted,
                final=final,
                reasons=reasons,
                by_lot=final is not None and _by_lot(sight, final, won.get(move.person)),
                photo_url=photos.get(name, ""),
            )
        )
    return found


def placement_of(result: Result, place: int) -> Placement:
    if result.composed:
        return result.composed.placements[place - 1]
    return Placement(place, result.listed[place - 1], How.COUNTED)


def cause_sentences(causes: Iterable[Cause], sight: Sight) -> list[str]:
    result = sight.version.result
    rules = result.composed.rules if result.composed else Composition()
    # Once each, so that the public cannot count the private rules behind one move.
    return list(dict.fromkeys(_cause(cause, rules, result.people, sight) for cause in causes))


def rule_in_words(rules: Composition, index: int, sight: Sight) -> str:
    rule = rules.rules[index]
    if sight.public and rules.is_private(rule):
        return _("A balance rule.")
    return rule_sentence(rule)


def _cause(cause: Cause, rules: Composition, people: Sequence[str], sight: Sight) -> str:
    if cause.kind == Kind.RULE:
        return rule_in_words(rules, cause.subject, sight)
    sentences = {
        Kind.FIXED: _("%(name)s has a fixed place."),
        Kind.STEP_DOWN: _("%(name)s asked for a lower place."),
        Kind.LEFT: _("%(name)s left the list."),
    }
    return sentences[kind_to_tell(cause, rules, people)] % {"name": people[cause.subject]}


def _moves(result: Result) -> Sequence[Move]:
    if result.composed:
        return result.composed.moves
    listed = [Move(person, n, n, n, ()) for n, person in enumerate(result.listed, 1)]
    displaced = [p for p in result.counted[: len(listed)] if p not in result.listed]
    return listed + [Move(person, None, None, None, ()) for person in displaced]


def _guard_reasons(won: int | None, guarded: int | None) -> list[str]:
    if won is None or guarded == won:
        return []
    if guarded is not None and guarded < won:
        return [_("The guard kept a higher place for this candidate’s voters.")]
    return [_("The guard made room for a candidate whose voters were owed a place.")]


def _by_lot(sight: Sight, final: int, won: int | None) -> bool:
    """Whether the lot settled the last round of the count that gave this place."""
    result = sight.version.result
    placement = placement_of(result, final)
    if placement.recount:
        return sight.recounts and bool(placement.recount.decisions[-1].tie)
    if won is None or placement.how not in (How.COUNTED, How.HIGHEST_ABLE):
        return False
    decisions = result.counts[won - 1].decisions
    return bool(decisions and decisions[-1].tie)
