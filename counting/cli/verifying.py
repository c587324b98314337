"""The command `verify`: one bundle, perhaps with its proofs, or all those of a selection."""

from collections.abc import Sequence
from pathlib import Path

import click

from counting.across.settling import Settlement
from counting.bundle.across import Named, verify_together
from counting.bundle.archive import BundleError, unpack
from counting.bundle.proofs import Proved, verify_proofs
from counting.bundle.verify import Verified, fingerprint, require_fingerprint, verify
from counting.cli.options import Command
from counting.cli.terminal import counted, heading, listed, progress_bar, say, table
from counting.errors import CountingError
from counting.proofs.archive import MAX_ARCHIVE_BYTES


@click.command("verify", cls=Command)
@click.argument(
    "bundles",
    metavar="BUNDLE...",
    nargs=-1,
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
)
@click.option(
    "--fingerprint",
    "published",
    metavar="HEX",
    help="Insist on this fingerprint. Take it from the published list or its declaration.",
)
@click.option("--reference", is_flag=True, help="Recount with the literal count, which is slow.")
@click.option(
    "--proofs",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="ELECTION.bel",
    help="After a verifiable vote: prove from this archive that the ballots are those in the box.",
)
def verify_command(
    bundles: tuple[Path, ...], published: str | None, reference: bool, proofs: Path | None
) -> None:
    """Check an audit bundle by making its list again.

    Give all the bundles of a selection together to check its balance across lists too.
    """
    if len(bundles) > 1:
        if published is not None or proofs:
            raise click.UsageError("--fingerprint and --proofs go with one bundle at a time.")
        _verify_several(bundles, reference)
        return
    with bundles[0].open("rb") as file:
        files = unpack(file)
    if published is not None:
        require_fingerprint(files, published)
    with progress_bar("Counting again") as progress:
        found = verify(files, reference=reference, progress=progress)
    proved = None
    if proofs:
        with proofs.open("rb") as file, progress_bar("Checking the proofs") as progress:
            proved = verify_proofs(files, found, file.read(MAX_ARCHIVE_BYTES + 1), progress)

    _print_verified(found, reference)
    if "proofs" in found.parts:
        _print_proofs(proved)
    if found.across and len(found.across.rule.lists) == len(found.across.outcome.without) + 1:
        alone = [Named(str(bundles[0]), found)]  # No other vote gave a list.
        _print_settlement(verify_together(alone), alone)
    else:
        _print_unchecked(found)
    heading("Fingerprint")
    click.echo(fingerprint(files))
    if published is None:
        say(
            "So far this shows only that the bundle agrees with itself. Compare the fingerprint "
            "with the published one, or give that with --fingerprint."
        )
    else:
        say("That is the fingerprint that you gave.")


def _print_verified(found: Verified, reference: bool) -> None:
    result = found.result
    if found.ballots.title:
        say(found.ballots.title)
    table(["Place", "Candidate"], enumerate(result.order, 1), right={0})
    heading("Verified")
    say("Every file has the sum that the manifest gives.")
    say(
        f"{counted(result.total, 'ballot')}, counted again by the "
        f"{'reference count' if reference else 'engine'}, give the same "
        f"{counted(found.decisions, 'decision')} and the same "
        f"{counted(len(result.listed), 'place')}."
    )
    say(f"The list's Droop certificate {'holds' if result.droop.holds else 'FAILS'}, as stated.")
    if found.trackers:
        say(f"It lists {counted(found.trackers, 'tracker')}.")
    if found.on_paper is not None:
        say(f"As the log says, {found.trackers:,} voted online and {found.on_paper:,} on paper.")
    struck, unread = found.struck
    if struck:
        say(
            f"The log strikes {counted(struck, 'voter')} from the roll, with "
            f"{counted(unread, 'ballot')} unread, and its figures agree."
        )
    if not found.log_entries:
        say("It has no log.")
    else:
        say(f"The log's chain holds over {counted(found.log_entries, 'entry', 'entries')}.")
        if found.logged:
            say(f"The log records these, and they agree: {listed(found.logged)}.")
        else:
            say("The log records neither the ballots nor the rules, so it does not vouch for them.")


def _print_proofs(proved: Proved | None) -> None:
    heading("Proofs")
    if proved is None:
        say("The proofs were not checked. To check them, add --proofs election.bel.")
        return
    tally = proved.tally
    say(
        f"Every proof and signature holds: {counted(len(tally.trackers), 'ballot')} in the box,"
        f" {counted(len(tally.shuffled_by), 'shuffle')}, and decryptions by"
        f" {len(tally.decrypted_by)} of {counted(tally.key.size, 'trustee')}."
    )
    say("The box's trackers and decrypted ballots are those of the bundle.")
    if proved.spoilt:
        say(f"Spoilt, and counted as blank: {proved.spoilt:,}.")
    if proved.on_paper:
        say(f"The proofs do not cover the {counted(proved.on_paper, 'ballot')} on paper.")
    say("Compare these with an invitation, and with what the trustees noted:")
    click.echo(f"Election  {tally.election.fingerprint}")
    click.echo(f"Key       {tally.key.fingerprint}")
    click.echo(f"Box       {tally.box}")


def _print_unchecked(found: Verified) -> None:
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


def _verify_several(paths: Sequence[Path], reference: bool) -> None:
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
        _print_settlement(settlement, bundles)
    else:
        say("None of them is under a rule across lists.")
    heading("Fingerprints")
    for bundle, found_print in zip(bundles, fingerprints, strict=True):
        click.echo(f"{found_print}  {bundle.file}")
    say("Compare each with the published one.")


def _print_settlement(settlement: Settlement, bundles: Sequence[Named]) -> None:
    first = next(iter(settlement.records.values()))
    rule, outcome = first.rule, first.outcome
    heading("Across lists")
    say("The choice across lists was checked: settling the rule again gives the same changes.")
    rows = [
        (rule.member(key).name, str(change))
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
