"""Rules and causes in English, for the command line and for refusals."""

from collections.abc import Sequence
from typing import assert_never

from counting.composition.outcome import Cause, Kind
from counting.composition.rules import (
    Alternate,
    Block,
    Composition,
    MaxDrop,
    Percent,
    Places,
    Rule,
    Top,
)


def describe_rule(rule: Rule) -> str:
    match rule:
        case Top():
            return f"{_bounds(rule)} “{rule.tag}” in the top {rule.top}"
        case Block():
            return f"{_bounds(rule)} “{rule.tag}” in each block of {rule.block}"
        case Places(places=str()):
            return f"“{rule.tag}” in the {rule.places} places"
        case Places():
            places = "places" if len(rule.places) > 1 else "place"
            return f"“{rule.tag}” in {places} {', '.join(map(str, rule.places))}"
        case Percent():
            return f"at least {rule.percent} percent “{rule.tag}” from place {rule.start} on"
        case Alternate():
            return f"“{rule.tag}” and others alternate"
        case MaxDrop():
            return f"max_drop = {rule.max_drop}"
        case _:
            assert_never(rule)


def describe_cause(cause: Cause, rules: Composition, names: Sequence[str]) -> str:
    if cause.kind == Kind.RULE:
        return f"rule {cause.subject + 1} ({describe_rule(rules.rules[cause.subject])})"
    what = {Kind.FIXED: "has a fixed place", Kind.STEP_DOWN: "stepped down", Kind.LEFT: "left"}
    return f"{names[cause.subject]} {what[kind_to_tell(cause, rules, names)]}"


def kind_to_tell(cause: Cause, rules: Composition, names: Sequence[str]) -> Kind:
    """A fixed place that moved up is recorded as a step down, but nobody asked for it."""
    unasked = cause.kind == Kind.STEP_DOWN and rules.moved_up(names[cause.subject])
    return Kind.FIXED if unasked else cause.kind


def _bounds(rule: Top | Block) -> str:
    bounds = {"at least": rule.at_least, "at most": rule.at_most}
    return " and ".join(f"{word} {bound}" for word, bound in bounds.items() if bound is not None)
