"""What `verify` says of a rule across lists."""

from collections.abc import Sequence
from pathlib import Path

import click

from counting.across.settling import Settlement
from counting.bundle.across import Named, verify_together
from counting.bundle.archive import BundleError, unpack
from counting.bundle.verify import Verified, fingerprint, verify
from counting.cli.terminal import counted, heading, listed, progress_bar, say, table
from counting.errors import CountingError


def print_unchecked(found: Verified) -> None:
    if found.across:
        heading("Across lists")
        lists = len(found.across.rule.lists) - len(found.across.outcome.without)
        say(
            "The choice across lists was not checked: one bundle cannot show which lists had to"
            f" change. To check it, give the bundles of all {lists} lists together."
        )
    elif found.awaits_across:
        heading("Across lists")
        say(
            "The log records a rule across lists, which this draft does not apply yet. It was not"
            " checked, and this is not the final list."
        )


def verify_several(paths: Sequence[Path], reference: bool) -> None:
    bundles, fingerprints = [], []
    for path in paths:
        try:
            with path.open("rb") as file, progress_bar(f"Counting {path} again") as progress:
                files = unpack(file)
                found = verify(files, reference=reference, progress=progress)
        except CountingError as error:
            raise BundleError(f"{path}: {error}") from None
        bundles.append(Named(str(path), found))
        fingerprints.append(fingerprint(files))
    settlement = None
    if any(found.across or found.awaits_across for _, found in bundles):
        with progress_bar("Settling the rule across lists again") as progress:
            settlement = verify_together(bundles, progress)

    heading("Verified")
    say(f"Each of the {len(bundles)} bundles, counted again, gives the list that it states.")
    if failing := [file for file, found in bundles if not found.result.droop.holds]:
        say(f"The Droop certificate FAILS, as stated, in {listed(failing)}.")
    if any("proofs" in found.parts for _, found in bundles):
        say("The proofs were not checked. To check them, give one bundle with --proofs.")
    if settlement:
        print_settlement(settlement, bundles)
    else:
        say("None of them is under a rule across lists.")
    heading("Fingerprints")
    for bundle, found_print in zip(bundles, fingerprints, strict=True):
        click.echo(f"{found_print}  {bundle.file}")
    say("Compare each with the published one.")


def print_settlement(settlement: Settlement, bundles: Sequence[Named]) -> None:
    first = next(iter(settlement.records.values()))
    rule, outcome = first.rule, first.outcome
    heading("Across lists")
    say("The choice across lists was checked: settling the rule again gives the same changes.")
    rows = [
        (
            rule.member(key).name,
            f"{change.name} in place of {change.displaced}"
            if change.kind == "holder"
            else f"{change.name} {change.kind} this list",
        )
        for key, record in settlement.records.items()
        for change in record.changes
    ]
    if rows:
        table(["List", "Change"], rows)
    say(
        f"The rule is {'met' if outcome.met else 'NOT met, as stated'}: “{rule.tag}” has"
        f" {outcome.reached} of {counted(outcome.places, 'top place')}, and needs {outcome.needed}."
    )
    for stuck in outcome.stuck:
        say(f"{stuck.name} has two top places, as “{rule.member(stuck.list).name}” needs them.")
    if without := [f"“{rule.member(key).name}”" for key in outcome.without]:
        say(f"Stated to have given no list, which no bundle can show: {listed(without)}.")
    for file, found in bundles:
        if found.across and found.result.order != settlement.lists[found.across.list].result.order:
            say(f"{file} was changed again afterwards, which changes no other list.")
