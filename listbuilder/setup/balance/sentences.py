"""Composition rules read back as whole sentences, in the reader's language."""

from typing import assert_never

from django.utils import translation
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from counting.balance import rules as kinds
from counting.balance.conditions import ConflictError
from listbuilder.core.full_stops import fill


def rule_sentence(rule: kinds.Rule) -> str:
    """It names the rule's tag, so ask `Balance.is_private` before showing it in public."""
    values = vars(rule)
    match rule:
        case kinds.Top():
            return " ".join(sentence % values for sentence in _top(rule))
        case kinds.Block():
            return " ".join(sentence % values for sentence in _block(rule))
        case kinds.Places(places="odd"):
            return _("Every odd place goes to a candidate tagged “%(tag)s”.") % values
        case kinds.Places(places="even"):
            return _("Every even place goes to a candidate tagged “%(tag)s”.") % values
        case kinds.Places():
            return ngettext(
                "Place %(places)s goes to a candidate tagged “%(tag)s”.",
                "Places %(places)s go to candidates tagged “%(tag)s”.",
                len(rule.places),
            ) % {"tag": rule.tag, "places": ", ".join(map(str, rule.places))}
        case kinds.Percent():
            return _(
                "From place %(start)d on, at least %(percent)s%% of the places so far go to "
                "candidates tagged “%(tag)s”."
            ) % {**values, "percent": number_format(rule.percent)}
        case kinds.Alternate():
            return _("Candidates with and without the tag “%(tag)s” take turns.") % values
        case kinds.MaxDrop(max_drop=0):
            return _("Nobody ends below their counted place.")
        case kinds.MaxDrop():
            sentence = ngettext(
                "Nobody ends more than %(max_drop)d place below their counted place.",
                "Nobody ends more than %(max_drop)d places below their counted place.",
                rule.max_drop,
            )
            return sentence % values
        case _:
            assert_never(rule)


def all_sentences(balance: kinds.Balance | None, *, public: bool) -> list[str]:
    """The rules as they stand before the count. In public, one on a private tag says no more."""
    rules = balance or kinds.Balance()
    sentences = []
    for rule in rules.rules:
        hidden = public and rules.is_private(rule)
        sentence = _("A balance rule applies.") if hidden else rule_sentence(rule)
        if rule.waived:
            sentence += " " + _("This rule was waived, and is met as far as it can be.")
        elif rule.soft:
            sentence += " " + _("This rule is met as far as it can be.")
        sentences.append(sentence)
    sentences += fixed_sentences(rules).values()
    if rules.rules or rules.fixed:
        sentences.append(
            _("Where the next name cannot have a place, it goes to the highest who can.")
            if rules.choose == "reorder"
            else _("Where the next name cannot have a place, that place is counted again.")
        )
    if rules.length:
        sentences.append(_("The list ends at place %(length)d.") % {"length": rules.length})
    if rules.reopen:
        sentence = _("Whoever is below “%(name)s” on over half of the valid ballots is left off.")
        sentences.append(sentence % {"name": rules.reopen})
    sentences.append(
        _("If somebody leaves the list, the ballots are counted again without them.")
        if rules.on_leaving == "recount"
        else _("If somebody leaves the list, those below move up.")
    )
    return sentences


def reopen_name(language: str) -> str:
    """It stands among the candidates, so it has one name for every reader."""
    with translation.override(language):
        return _("Re-Open Nominations")


def fixed_sentence(name: str, place: int) -> str:
    return fill(_("Place %(place)d is fixed for %(name)s."), {"name": name, "place": place})


def fixed_sentences(rules: kinds.Balance) -> dict[int, str]:
    """For each fixed place from the top: whose it is, or why it is no longer theirs."""
    sentences = {}
    for name, place in sorted(rules.fixed.items(), key=lambda fixed: fixed[1]):
        values = {"name": name, "place": place, "now": rules.step_down.get(name)}
        if name in rules.left:
            sentences[place] = (
                _("Place %(place)d was fixed for %(name)s, who has left the list.") % values
            )
        elif name in rules.step_down:
            sentences[place] = (
                _("Place %(place)d was fixed for %(name)s, who has moved to place %(now)d.")
                % values
            )
        else:
            sentences[place] = fixed_sentence(name, place)
    return sentences


def conflict_sentences(balance: kinds.Balance, conflict: ConflictError) -> list[str]:
    """The things that cannot all be met, one sentence each. They name private tags."""
    return [
        *(rule_sentence(balance.rules[index]) for index in conflict.rules),
        *(fixed_sentence(name, place) for name, place in conflict.fixed.items()),
        *(
            fixed_sentence(name, place)
            if balance.moved_up(name)
            else _("%(name)s steps down to place %(place)d.") % {"name": name, "place": place}
            for name, place in conflict.step_down.items()
        ),
    ]


def _top(rule: kinds.Top) -> list[str]:
    sentences = []
    if rule.at_least is not None:
        sentences.append(
            ngettext(
                "At least %(at_least)d place in the top %(top)d goes to a candidate tagged "
                "“%(tag)s”.",
                "At least %(at_least)d places in the top %(top)d go to candidates tagged "
                "“%(tag)s”.",
                rule.at_least,
            )
        )
    if rule.at_most is not None:
        sentences.append(
            ngettext(
                "At most %(at_most)d place in the top %(top)d goes to a candidate tagged "
                "“%(tag)s”.",
                "At most %(at_most)d places in the top %(top)d go to candidates tagged “%(tag)s”.",
                rule.at_most,
            )
        )
    return sentences


def _block(rule: kinds.Block) -> list[str]:
    sentences = []
    if rule.at_least is not None:
        sentences.append(
            ngettext(
                "At least %(at_least)d place in each block of %(block)d goes to a candidate tagged "
                "“%(tag)s”.",
                "At least %(at_least)d places in each block of %(block)d go to candidates tagged "
                "“%(tag)s”.",
                rule.at_least,
            )
        )
    if rule.at_most is not None:
        sentences.append(
            ngettext(
                "At most %(at_most)d place in each block of %(block)d goes to a candidate tagged "
                "“%(tag)s”.",
                "At most %(at_most)d places in each block of %(block)d go to candidates tagged "
                "“%(tag)s”.",
                rule.at_most,
            )
        )
    return sentences
