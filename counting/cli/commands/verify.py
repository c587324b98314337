from pathlib import Path

import click

from counting.bundle.archive import unpack
from counting.bundle.verify import fingerprint, require_fingerprint, verify
from counting.cli.terminal import counted, heading, listed, progress_bar, say, table


@click.command()
@click.argument("bundle", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--fingerprint",
    "published",
    metavar="HEX",
    help="Insist on this fingerprint. Take it from the published list or its declaration.",
)
@click.option("--reference", is_flag=True, help="Recount with the literal count, which is slow.")
def command(bundle: Path, published: str | None, reference: bool) -> None:
    """Check an audit bundle by making its list again."""
    with bundle.open("rb") as file:
        files = unpack(file)
    if published is not None:
        require_fingerprint(files, published)
    with progress_bar("Counting again") as progress:
        found = verify(files, reference=reference, progress=progress)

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
    if not found.log_entries:
        say("It has no log.")
    else:
        say(f"The log's chain holds over {counted(found.log_entries, 'entry', 'entries')}.")
        if found.logged:
            say(f"The log records these, and they agree: {listed(found.logged)}.")
        else:
            say("The log records neither the ballots nor the rules, so it does not vouch for them.")
    heading("Fingerprint")
    click.echo(fingerprint(files))
    if published is None:
        say(
            "So far this shows only that the bundle agrees with itself. Compare the fingerprint "
            "with the published one, or give that with --fingerprint."
        )
    else:
        say("That is the fingerprint that you gave.")
