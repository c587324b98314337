"""A result in plain words."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from counting.balance.outcome import Balanced, Cause, Dropped, How, Placement, describe_cause
from counting.balance.rules import describe_rule
from counting.ballots import Ballots, Tidying
from counting.cli.terminal import counted, heading, listed, say, table
from counting.droop import Certificate, Coalition, Gap, Protection, Shortfall
from counting.figures import Figures
from counting.record import Tie
from counting.result import Result
from counting.rounds import rounded

# More than this many ties, shortfalls or rows are summed up. The JSON has them all.
MOST_SHOWN = 10

NO_TIES = "None: the lot decided nothing."
BY_PARTS = {
    True: "This is also the list of top-down-by-parts.",
    False: "Top-down-by-parts gives another list: see --method top-down-by-parts.",
    None: "Count every place to learn whether top-down-by-parts gives this list too.",
}
TIDIED = {
    Tidying.WITHDRAWN: "a withdrawn candidate was passed over",
    Tidying.SKIPPED: "a skipped rank was closed up",
    Tidying.REPEATED: "a candidate was ranked again, and the first mention counted",
    Tidying.EQUAL_RANKS: "counted only above a rank that several candidates shared",
    Tidying.BLANK: "no candidate left to count for, so not valid",
}


def print_ballots(ballots: Ballots, valid: int, tidied: Mapping[Tidying, int]) -> None:
    if ballots.title:
        say(ballots.title)
    say(
        f"{counted(ballots.total, 'ballot')}, {valid:,} valid. "
        f"{counted(len(ballots.standing), 'candidate')} standing."
    )
    if ballots.withdrawn:
        say(f"Withdrawn: {listed([ballots.candidates[c] for c in sorted(ballots.withdrawn)])}")
    if tidied:
        heading("What was tidied")
        for tidying, number in tidied.items():
            say(f"{counted(number, 'ballot')}: {TIDIED[tidying]}.")


def print_list(result: Result) -> None:
    heading("The list, by top-down Phragmén")
    rows = []
    for place, candidate in enumerate(result.listed, 1):
        count = result.counts[result.counted.index(candidate)]
        notes = []
        if count.place != place:
            notes.append(f"moved by the guard from place {count.place}")
        if count.decisions and count.decisions[-1].tie:
            notes.append("last round decided by lot")
        rows.append([place, result.candidates[candidate], "; ".join(notes)])
    columns = 3 if any(note for _, _, note in rows) else 2
    table(["Place", "Candidate", "Note"][:columns], [row[:columns] for row in rows], right={0})


def print_certificate(
    certificate: Certificate, names: Sequence[str], *, seats: bool = False
) -> None:
    """`seats` says that it is the certificate of an elected set, for that one size alone."""
    heading("Droop certificate")
    if certificate.holds:
        if seats:
            where = f"of {counted(certificate.places, 'seat')}"
        elif certificate.places == 1:
            where = "of the top place"
        else:
            where = f"of the top N places, for every N up to {certificate.places}"
        say(
            "Holds: the result is Droop proportional. Every group of voters who rank the same "
            f"candidates above all others has its share {where}."
        )
        return
    say("FAILS: a group of voters has less than the share that the Droop criterion owes it.")
    print_shortfalls(certificate.shortfalls, names, seats=seats)


def print_figures(result: Result) -> None:
    """It goes on from the certificate's verdict."""
    if figures := result.figures:
        print_required(figures, result.people)
        say(BY_PARTS[figures.by_parts])
        print_represented(figures, result.people, result.standing)


def print_represented(figures: Figures, names: Sequence[str], lot: Sequence[int]) -> None:
    if not figures.representation or not figures.ballots:
        return

    def share(ballots: int) -> str:
        return f"{ballots:,} ({ballots / figures.ballots:.0%})"

    heading("Who is represented")
    by_votes = sorted(lot, key=lambda c: -figures.first_choices[c])
    say(f"First choices: {listed([f'{names[c]} {figures.first_choices[c]:,}' for c in by_votes])}.")
    rows = [
        [
            row.places,
            share(row.first_choice),
            share(row.first_three),
            "nobody"
            if row.passed_over is None
            else f"{names[row.passed_over]}, by {share(row.passed_over_ballots)}",
        ]
        for row in figures.representation[:MOST_SHOWN]
    ]
    headers = ["Top", "Has first choice", "Has one of first three", "Most preferred to all of them"]
    table(headers, rows, right={0, 1, 2})
    if len(figures.representation) > MOST_SHOWN:
        say(f"--json goes on to the top {len(figures.representation)}.")
    over = figures.over_quota()
    for places, _, _, passed_over, ballots in over[:MOST_SHOWN]:
        assert passed_over is not None
        say(
            f"{names[passed_over]} is not in the top {places}, yet is preferred to everybody in it "
            f"by {counted(ballots, 'ballot')}: more than the quota of "
            f"{rounded(figures.quota(places))}."
        )
    if more := len(over[MOST_SHOWN:]):
        say(f"The same is true at {counted(more, 'more length')} of the list.")
    if not over:
        say("Nobody outside any top was preferred to all in it by more ballots than a place takes.")


def print_required(figures: Figures, names: Sequence[str]) -> None:
    """What the certificate asked of the list, to follow its verdict."""
    if not figures.required:
        say("It required nothing here: any list of this length would have passed.")
        return
    if free := figures.required[0].places - 1:
        top = "first place: anybody" if free == 1 else f"top {free}: any names in any order"
        say(f"It required nothing of the {top} would have passed there.")
    say("It required:")
    for places, owed, coalition in figures.required[:MOST_SHOWN]:
        inside = [names[c] for c in coalition.candidates]
        who = listed(inside, MOST_SHOWN)
        say(
            f"{who if owed == len(inside) else f'{owed} of {who}'} in the top {places}, "
            f"ranked above all others by {counted(coalition.ballots, 'ballot')}.",
            indent=2,
        )
    if more := len(figures.required[MOST_SHOWN:]):
        say(f"And {more:,} more. --json lists them all.", indent=2)


def print_shortfalls(shortfalls: Sequence[Shortfall], names: Sequence[str], *, seats: bool) -> None:
    for shortfall in shortfalls[:MOST_SHOWN]:
        gaps = "; ".join(_gap(gap, seats) for gap in shortfall.gaps[:3])
        if more := len(shortfall.gaps[3:]):
            gaps += f"; and short at {counted(more, 'more length')} of the list"
        say(f"{coalition_words(shortfall.coalition, names)}: {gaps}.", indent=2)
    if more := len(shortfalls[MOST_SHOWN:]):
        say(f"And {counted(more, 'more group')}. --json lists them all.", indent=2)


def _gap(gap: Gap, seats: bool) -> str:
    among = counted(gap.places, "seat") if seats else f"the top {gap.places}"
    return f"owed {gap.owed} of {among}, given {gap.has}"


def coalition_words(coalition: Coalition, names: Sequence[str]) -> str:
    inside = listed([names[c] for c in coalition.candidates])
    verb = "ranks" if coalition.ballots == 1 else "rank"
    return f"{counted(coalition.ballots, 'ballot')} {verb} {inside} above all others"


def print_guard(result: Result) -> None:
    if not result.guard:
        if not result.droop.holds:
            heading("The guard")
            say("Count with --guard for a list that gives every such group its share.")
        return
    heading("The guard")
    moved = [
        f"{result.candidates[c]} moved from place {result.counted.index(c) + 1} to place {place}."
        for place, c in enumerate(result.listed, 1)
        if result.counted[place - 1] != c
    ]
    for line in moved or ["The guard moved nobody: the list stands as it was counted."]:
        say(line)
    for protection in result.protections if moved else ():
        say(protection_words(protection, result.candidates))


def protection_words(protection: Protection, names: Sequence[str]) -> str:
    return (
        f"{names[protection.candidate]} had to stay above place {protection.place}: "
        f"{coalition_words(protection.coalition, names)}, which earns {protection.owed} of the "
        f"top {protection.place - 1}."
    )


def print_ties(result: Result) -> None:
    heading("Ties")
    ties = result.ties
    recounted = list(result.balanced.ties()) if result.balanced else []
    if not ties and not recounted:
        say(NO_TIES)
        return
    last = places_words(result.decided_by_lot) if result.decided_by_lot else "no place"
    say(f"The lot decided the last round for {last}. Ties in earlier rounds may matter too.")
    if len(ties) <= MOST_SHOWN:
        for tie in ties:
            say(f"Place {tie.place}, {tie_words(tie, result.candidates)}")
    else:
        rounds: defaultdict[int, int] = defaultdict(int)
        for tie in ties:
            rounds[tie.place] += len(tie.rounds)
        say(
            f"The lot chose the lowest hopeful in {counted(sum(rounds.values()), 'round')}, "
            f"in the count for {places_words(list(rounds))}."
        )
        say("--explain PLACE shows the ties of one place, and --json lists them all.")
    print_lot(result.lot, result.candidates)
    if recounted:
        heading("Ties in recounted places")
        for tie in recounted[:MOST_SHOWN]:
            say(f"Place {tie.place}, {tie_words(tie, result.people)}")
        if more := len(recounted[MOST_SHOWN:]):
            say(f"And {counted(more, 'more tie')}. --json lists them all.")


def print_lot(lot: Sequence[int], names: Sequence[str]) -> None:
    say(f"Lot order, the winner of a tie first: {listed([names[c] for c in lot])}")


def tie_words(tie: Tie, names: Sequence[str]) -> str:
    excluded = [names[d.candidate] for d in tie.decisions if d.excluded]
    reduced = dict.fromkeys(names[d.candidate] for d in tie.decisions if not d.excluded)
    acts = [f"reduced {listed(list(reduced), MOST_SHOWN)}"] if reduced else []
    acts += [f"excluded {listed(excluded, MOST_SHOWN)}"] if excluded else []
    level = listed([names[c] for c in tie.tied], MOST_SHOWN)
    word = "round" if len(tie.rounds) == 1 else "rounds"
    return f"{word} {span(tie.rounds)}: {level} were level. The lot {', and '.join(acts)}."


def span(numbers: range) -> str:
    return f"{numbers[0]}-{numbers[-1]}" if len(numbers) > 1 else str(numbers[0])


def spans(numbers: Sequence[int]) -> str:
    """As in "2, 5-9 and 12"."""
    runs: list[range] = []
    for number in numbers:
        start = runs.pop().start if runs and runs[-1].stop == number else number
        runs.append(range(start, number + 1))
    return listed(list(map(span, runs)))


def places_words(places: Sequence[int]) -> str:
    return f"{'place' if len(places) == 1 else 'places'} {spans(places)}"


HOW = {
    How.COUNTED: "This place went to the highest name left on the counted list.",
    How.FIXED: "This place is fixed.",
    How.STEP_DOWN: "Its holder stepped down to this place.",
    How.HIGHEST_ABLE: "This place went to the highest on the counted list who was able to take it.",
    How.ONLY_ABLE: "Only one candidate was able to take this place.",
    How.RECOUNTED: "This place was counted again, among those who were able to take it.",
}


def print_balanced(result: Result, balanced: Balanced) -> None:
    """It shows private tags, since whoever runs the command holds the rules."""
    people = result.people
    if balanced.reopen is not None:
        heading(people[balanced.reopen])
        for candidate, ballots in balanced.rejected:
            say(f"Rejected: {people[candidate]}, below it on {counted(ballots, 'valid ballot')}.")
        if not balanced.rejected:
            say("Nobody was rejected.")

    heading("The list, by top-down Phragmén and the balance rules")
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

    print_certificate(result.droop, people)
    if not set(result.listed) <= set(balanced.counted):
        say("Its places leave out the fixed names that are not in the count.")
    if balanced.count_droop.holds != result.droop.holds:
        verdict = "held" if balanced.count_droop.holds else "failed"
        say(f"Before the balance rules were applied, the certificate {verdict}.")
    print_figures(result)
    print_guard(replace(result, listed=balanced.elected, droop=balanced.count_droop))
    print_ties(result)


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
    return f"not met in {places_words(range(dropped.first, dropped.last + 1))}"
