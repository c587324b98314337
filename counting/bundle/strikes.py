"""Holds the voters whom a log strikes from the roll against its other figures."""

from collections.abc import Sequence

from counting.bundle.archive import BundleError
from counting.chain import Link

_CLOSINGS = ("voting_closed", "voting_closed_early")


def check_strikes(links: Sequence[Link], ballots: int) -> tuple[int, int]:
    """How many voters were struck, and how many of them had voted.

    The figures of the close, less those struck since, must be those of the box's opening.
    """
    entries = [entry for entry, _hash in links]
    struck = [e for e in entries if e.event == "voter_struck" and e.data.get("was_entitled")]
    if not struck:
        return 0, 0
    closings = [entry for entry in entries if entry.event in _CLOSINGS]
    opened = next((entry for entry in entries if entry.event == "box_opened"), None)
    if not closings or opened is None or opened.number < struck[-1].number:
        raise BundleError(f"Entry {struck[-1].number} of the log strikes a voter out of time.")
    closed = closings[-1]
    since = [entry for entry in struck if entry.number > closed.number]
    taken = {"roll": len(since), "voted": sum(bool(e.data.get("had_voted")) for e in since)}
    # Postal envelopes are checked off after the close too, and damage can hide a vote until then.
    if opened.data.get("set_aside") or any("paper_ballots" in entry.data for entry in entries):
        del taken["voted"]
    left = {key: opened.data.get(key) for key in taken}
    if opened.data.get("ballots") != ballots or any(
        not isinstance(figure, int) or figure + taken[key] != closed.data.get(key)
        for key, figure in left.items()
    ):
        raise BundleError(
            f"The figures in entries {closed.number} and {opened.number} of the log do not agree"
            " with the ballots and the voters who were struck."
        )
    return len(struck), sum(bool(entry.data.get("had_voted")) for entry in struck)
