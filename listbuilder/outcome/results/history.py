"""A list's rules and its versions, in the words that this reader may be told."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from counting.composition.outcome import Dropped
from counting.composition.rules import Composition
from listbuilder.outcome.results.entries import rule_in_words
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.sight import Sight
from listbuilder.setup.balance.sentences import all_sentences, rule_sentence

OWN_WISH = gettext_noop("%(name)s asked for this through their personal link.")


class Chapter(NamedTuple):
    version: ListVersion
    changes: list[str]
    reasons: list[str]


def history(sight: Sight) -> list[Chapter]:
    """The versions, newest first, each with what changed since the last that this reader sees."""
    versions = {each.pk: each for each in sight.version.election.versions.exclude(counted_at=None)}
    visible = [
        each
        for each in versions.values()
        if not sight.public or each.published_at or each == sight.version
    ]
    chapters = []
    for version in visible:
        reasons = [_reason(version)]
        before = versions[version.based_on_id] if version.based_on_id else None
        while before is not None and before not in visible:
            reasons.insert(0, _reason(before))
            before = versions[before.based_on_id] if before.based_on_id else None
        changes = _changes(_composition(before), _composition(version), sight)
        chapters.append(Chapter(version, list(dict.fromkeys(changes)), [*filter(None, reasons)]))
    return chapters


def rule_sentences(sight: Sight) -> list[str]:
    """The rules, then each soft or waived one that this version does not meet."""
    composed = sight.version.result.composed
    if composed is None:
        return []
    rules = composed.rules
    sentences = all_sentences(rules, public=sight.public)
    for index, rule in enumerate(rules.rules):
        unmet = [_where(each, sight) for each in composed.dropped if each.rule == index]
        if unmet and sight.public and rules.is_private(rule):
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


def _reason(version: ListVersion) -> str:
    rules = _composition(version)
    for name in (*rules.left, *rules.step_down):
        if version.reason == own_wish(name):
            return _(OWN_WISH) % {"name": name}
    return version.reason


def _where(condition: Dropped, sight: Sight) -> str:
    if condition.person is not None:
        return sight.version.result.people[condition.person]
    if condition.first == condition.last:
        return _("place %(first)d") % vars(condition)
    return _("places %(first)d to %(last)d") % vars(condition)


def _composition(version: ListVersion | None) -> Composition:
    return (version.rules.composition if version else None) or Composition()


def _changes(before: Composition, after: Composition, sight: Sight) -> Iterator[str]:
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
            yield _("Waived: %(rule)s") % {"rule": rule_in_words(after, index, sight)}
