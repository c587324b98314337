"""Several ballot sets as one, such as branches, or online and postal votes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from counting.ballots import Ballots, BallotTally, Tidying, name_order
from counting.files.names import MOST_NOTES, check_candidates, near_note, near_pairs
from counting.files.wording import quoted, some
from counting.names import name_key

# The name of a file or sheet, and its ballots.
Part = tuple[str, Ballots]


def merge(parts: Sequence[Part]) -> Ballots:
    """Candidates are matched by name, whatever the case, spacing or Unicode normal form."""
    if len(parts) == 1:
        return parts[0][1]
    notes = [f"{source}: {note}" for source, ballots in parts for note in ballots.notes]
    names, matched = _match(parts, notes)
    check_candidates(len(names), None)
    # Where no file has an order of its own, splitting a file must not change the lot.
    if all(list(b.candidates) == sorted(b.candidates, key=name_order) for _, b in parts):
        names.sort(key=name_order)
    index = {name: number for number, name in enumerate(names)}
    tally = BallotTally()
    tidied = Counter[Tidying]()
    withdrawn: set[int] = set()
    sources: list[set[int]] = [set() for _ in names]
    for part, ((_, ballots), own) in enumerate(zip(parts, matched, strict=True)):
        new = [index[name] for name in own]
        for weight, ranking in ballots.lines:
            ranks = [new[r] if isinstance(r, int) else tuple(new[c] for c in r) for r in ranking]
            tally.add(weight, ranks)
        tidied.update(ballots.tidied)
        withdrawn.update(new[c] for c in ballots.withdrawn)
        for candidate in new:
            sources[candidate].add(part)
    notes = [*_differences(parts, names, sources), *notes]
    for (source, ballots), own in zip(parts, matched, strict=True):
        notes += [
            f"{quoted(own[c])} is not withdrawn in {source}, but is elsewhere, and so in the count."
            for c in ballots.standing
            if index[own[c]] in withdrawn
        ]
    title = next((ballots.title for _, ballots in parts if ballots.title), "")
    seats = next((ballots.seats for _, ballots in parts if ballots.seats), None)
    merged = tally.finish(names, withdrawn=withdrawn, title=title, notes=notes, seats=seats)
    return replace(merged, tidied=dict(tidied))


def _match(parts: Sequence[Part], notes: list[str]) -> tuple[list[str], list[list[str]]]:
    """All the names, and for each part what its candidates are called among them."""
    # If one file tells "Ann Lee" from "ANN LEE", only the exact spelling can match them.
    exact = {
        key
        for _, ballots in parts
        for key, times in Counter(map(name_key, ballots.candidates)).items()
        if times > 1
    }
    names: dict[tuple[str, str], str] = {}
    matched = []
    for source, ballots in parts:
        own = []
        for name in ballots.candidates:
            key = name_key(name)
            own.append(names.setdefault((key, name if key in exact else ""), name))
            if own[-1] != name:
                notes.append(f"{source}: {quoted(name)} was matched with {quoted(own[-1])}.")
            if f"{name} (2)" in ballots.candidates:
                notes.append(f"{source}: check that the right {quoted(name)} of two was matched.")
        matched.append(own)
    return list(names.values()), matched


def _differences(parts: Sequence[Part], names: list[str], sources: list[set[int]]) -> list[str]:
    def placed(candidate: int) -> str:
        return f"{quoted(names[candidate])} in {parts[min(sources[candidate])][0]}"

    near = near_pairs(names, lambda a, b: sources[a].isdisjoint(sources[b]))
    notes = [near_note(placed(a), placed(b)) for a, b in islice(near, MOST_NOTES)]
    for part, (source, ballots) in enumerate(parts):
        missing = [quoted(name) for c, name in enumerate(names) if part not in sources[c]]
        if missing:
            notes.append(f"{source} does not name {some(missing)}.")
        if twin := next((other for other, same in parts[:part] if same == ballots), None):
            notes.append(f"{source} holds the very same ballots as {twin}. Both were counted.")
    return notes
