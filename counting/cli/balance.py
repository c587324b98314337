"""A composed list in plain words. It shows private tags, since its reader holds the rules."""

from collections.abc import Iterable
from dataclasses import replace

from counting.balance.outcome import Balanced, Cause, Dropped, How, Placement, describe_cause
from counting.balance.rules import describe_rule
from counting.cli import report
from counting.cli.terminal import counted, heading, listed, say, table
from counting.result import Result

HOW = {
    How.COUNTED: "This place went to the highest name left on the counted list.",
    How.FIXED: "This place is fixed.",
    How.STEP_DOWN: "Its holder stepped down to this place.",
    How.HIGHEST_ABLE: "This place went to the highest on the counted list who was able to take it.",
    How.ONLY_ABLE: "Only one candidate was able to take this place.",
    How.RECOUNTED: "This place was counted again, among those who were able to take it.",
}


def print_balanced(result: Result, balanced: Balanced) -> None:
    people = result.people
    if balanced.reopen is not None:
        heading(people[balanced.reopen])
        for candidate, ballots in balanced.rejected:
            say(f"Rejected: {people[candidate]}, below it on {counted(ballots, 'valid ballot')}.")
        if not balanced.rejected:
            say("Nobody was rejected.")

    heading("The list, by top-down Phragmén and the composition rules")
    rows = []
    for placement, move in zip(
        balanced.placements[: len(result.listed)], balanced.moves, strict=False
    ):
        notes = ["recounted"] if placement.recount else []
        notes += [] if move.elected else ["not in the count"]
        notes += _causes(move.causes, result, balanced)
        rows.append([placement.place, people[move.person], move.elected or "-", "; ".join(notes)])
    if rows:
        table(["Place", "Candidate", "Counted", "Why"], rows, right={0, 2})
    else:
        say("Nobody is left for the list.")
    for move in balanced.moves[len(balanced.placements) :]:
        if move.causes:
            was = f", counted in place {move.elected}" if move.elected else ""
            why = "; ".join(_causes(move.causes, result, balanced))
            say(f"Not on the list: {people[move.person]}{was}: {why}.")
    if balanced.dropped:
        heading("Soft rules that could not be met in full")
        for dropped in balanced.dropped:
            rule = describe_rule(balanced.rules.rules[dropped.rule])
            say(f"Rule {dropped.rule + 1} ({rule}): {_dropped(dropped, result)}.")

    report.print_certificate(result.droop, people)
    if not set(result.listed) <= set(balanced.counted):
        say("Its places leave out the fixed names that are not in the count.")
    if balanced.count_droop.holds != result.droop.holds:
        verdict = "held" if balanced.count_droop.holds else "failed"
        say(f"Before the composition rules were applied, the certificate {verdict}.")
    count_alone = replace(result, listed=balanced.elected, droop=balanced.count_droop)
    report.print_guard(count_alone)
    if ties := list(balanced.ties()):
        heading("Ties in recounted places")
        for tie in ties[: report.MOST_SHOWN]:
            say(f"Place {tie.place}, {report.tie_words(tie, people)}")
        if more := len(ties[report.MOST_SHOWN :]):
            say(f"And {counted(more, 'more tie')}. --json lists them all.")
    if result.ties or not ties:
        report.print_ties(count_alone)
    else:
        say(f"Lot order, the winner of a tie first: {listed(result.names(result.lot))}.")


def print_placement(placement: Placement, result: Result, balanced: Balanced) -> None:
    moved_up = balanced.rules.moved_up(result.people[placement.person])
    say(HOW[How.FIXED if moved_up and placement.how == How.STEP_DOWN else placement.how])
    if placement.passed_over is not None:
        say(f"{result.people[placement.passed_over]} stood higher, but was not able to.")
    if placement.causes and placement.how not in (How.FIXED, How.STEP_DOWN):
        say(f"The cause: {'; '.join(_causes(placement.causes, result, balanced))}.")


def _causes(causes: Iterable[Cause], result: Result, balanced: Balanced) -> list[str]:
    return [describe_cause(cause, balanced.rules, result.people) for cause in causes]


def _dropped(dropped: Dropped, result: Result) -> str:
    if dropped.person is not None:
        return f"{result.people[dropped.person]} is not within the top {dropped.last}"
    return f"not met in {report.places_words(range(dropped.first, dropped.last + 1))}"
