"""Checks the bundles of a selection together, by settling its rule across lists again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from counting.across.rule import Settled, as_data, own_rules
from counting.across.settling import Inputs, Settlement, settle
from counting.balance.file import from_data
from counting.balance.rules import Balance
from counting.bundle import balance_digest, rules_digest
from counting.bundle.archive import BundleError
from counting.bundle.verify import Verified, differences
from counting.listing import Progress, count


class Named(NamedTuple):
    """A bundle that holds by itself, and what the reader calls its file."""

    file: str
    found: Verified


def verify_together(bundles: Sequence[Named], progress: Progress | None = None) -> Settlement:
    """Raises a CountingError that names the first list that is missing, foreign or wrong."""
    records = _one_for_each_list(bundles)
    inputs = {key: _inputs(bundle, record, progress) for key, (bundle, record) in records.items()}
    rule = next(iter(records.values()))[1].rule
    settlement = settle(rule, inputs, progress)
    for key, (bundle, record) in records.items():
        expected = settlement.records[key]
        if _choices(record) != _choices(expected):
            raise BundleError(
                f"The choice is wrong. For “{rule.member(key).name}”, {bundle.file} states:"
                f" {_choices(record)}. The rule gives: {_choices(expected)}."
            )
    for key, (bundle, record) in records.items():
        stated, found = as_data(record), as_data(settlement.records[key])
        for path, said, right in differences(stated, found, "across"):
            raise BundleError(f"{bundle.file} gives {said} for “{path}”; the rule gives {right}.")
    return settlement


def _one_for_each_list(bundles: Sequence[Named]) -> dict[str, tuple[Named, Settled]]:
    records: dict[str, tuple[Named, Settled]] = {}
    for bundle in bundles:
        record = bundle.found.across
        if record is None:
            raise BundleError(
                f"{bundle.file} was counted before the rule across lists was settled. Give a later"
                " version of that list, or leave it out if it was annulled before then."
                if bundle.found.awaits_across
                else f"{bundle.file} is not under a rule across lists. Verify it by itself."
            )
        first, agreed = next(iter(records.values()), (bundle, record))
        if record.rule != agreed.rule:
            raise BundleError(f"{bundle.file} and {first.file} are not under the same rule.")
        if record.list in records:
            name, other = record.rule.member(record.list).name, records[record.list][0]
            raise BundleError(f"{other.file} and {bundle.file} are both the list “{name}”.")
        records[record.list] = bundle, record
    for _, record in records.values():
        known = {*records, *record.outcome.without}
        if missing := [f"“{each.name}”" for each in record.rule.lists if each.id not in known]:
            raise BundleError(f"These lists are missing: {', '.join(missing)}. Give every bundle.")
    return records


def _inputs(bundle: Named, record: Settled, progress: Progress | None) -> Inputs:
    """The list as it was before the rule, which its log must have recorded as counted."""
    ballots, result = bundle.found.ballots, bundle.found.result
    inputs = Inputs(
        ballots=ballots,
        holders=record.holders,
        balance=None if record.before is None else from_data(record.before),
        guard=result.guard,
        seed=result.seed,
    )
    withdrawn = {*result.names(result.withdrawn)}
    now = own_rules(result.balanced.rules, record) if result.balanced else Balance()
    if now.on_leaving == "recount":
        withdrawn -= set(now.left) - set(inputs.balance.left if inputs.balance else ())
    inputs = replace(inputs, withdraw=tuple(sorted(withdrawn)))
    before = count(
        ballots,
        guard=inputs.guard,
        seed=inputs.seed,
        withdraw=inputs.withdraw,
        balance=inputs.balance,
        progress=progress,
    )
    parts = {key: part for key, part in bundle.found.parts.items() if key != "across"}
    logged = rules_digest(ballots, before, parts=parts) in bundle.found.counted_by
    if not logged or balance_digest(inputs.balance) != balance_digest(now):
        raise BundleError(f"{bundle.file} starts from a list that its log does not record.")
    return inputs


def _choices(record: Settled) -> str:
    return ", then ".join(map(str, record.changes)) or "no change"
