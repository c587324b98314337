"""Measures casting against a minimal POST, on the same server and under the same load."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.journal import Mishap
from listbuilder.hosting.rehearsal.page import Page, Submission
from listbuilder.hosting.rehearsal.script import Habit
from listbuilder.hosting.rehearsal.voting import OnlineVoter, in_a_crowd

MOST_VOTERS = 3000

# The two kinds of request take turns, so that a passing load on the machine slows both.
VOTERS_IN_A_ROUND = 500


def choose(voters: Sequence[OnlineVoter]) -> tuple[list[OnlineVoter], list[OnlineVoter]]:
    """Those who vote as their mail comes, and those who wait for the rush."""
    late = [voter for voter in voters if voter.voter.habit == Habit.PLAIN][-MOST_VOTERS:]
    waiting = set(late)
    return [voter for voter in voters if voter not in waiting], late


@dataclass
class _Turn:
    voter: OnlineVoter
    browser: Browser
    form: Submission | None = None
    answer: Page | None = None


def hold_rush(voters: Sequence[OnlineVoter], site: Site) -> None:
    seconds: Counter[str] = Counter()

    def timed(name: str, act: Callable[[_Turn], None], turns: Sequence[_Turn]) -> None:
        started = time.perf_counter()
        in_a_crowd([(turn.voter, partial(act, turn)) for turn in turns], site)
        seconds.update({name: time.perf_counter() - started})

    # No mail is on its way while the time runs.
    in_a_crowd([(voter, voter.invitation) for voter in voters], site)
    for first in range(0, len(voters), VOTERS_IN_A_ROUND):
        turns = [_Turn(voter, Browser(site)) for voter in voters[first:][:VOTERS_IN_A_ROUND]]
        timed("ranking", _rank, turns)
        timed("minimal_post", _post_minimal, turns)
        timed("cast", _cast, turns)
        in_a_crowd([(turn.voter, partial(_read_receipt, turn)) for turn in turns], site)
    if voters and all(voter.receipts for voter in voters):
        site.journal.facts |= {
            "timed_casts": len(voters),
            "casts_per_second": round(len(voters) / seconds["cast"], 1),
            "minimal_posts_per_second": round(len(voters) / seconds["minimal_post"], 1),
            "journeys_per_second": round(len(voters) / (seconds["ranking"] + seconds["cast"]), 1),
        }


def _rank(turn: _Turn) -> None:
    turn.form = turn.voter.review(turn.browser, turn.voter.voter.ranking)
    turn.browser.page = Page("", 0, b"")  # Hundreds of parsed pages would only take memory.


def _post_minimal(turn: _Turn) -> None:
    if turn.form:
        form = replace(turn.form, url=f"{turn.browser.site.url}/rehearsal/minimal/")
        if _send("minimal_post", turn.browser, form).content != b"ok":
            raise Mishap("The minimal POST was refused.")


def _cast(turn: _Turn) -> None:
    if turn.form:
        turn.answer = _send("cast", turn.browser, turn.form)


def _read_receipt(turn: _Turn) -> None:
    if turn.answer:
        turn.voter.keep_receipt(turn.voter.voter.ranking, [turn.answer])
        turn.answer = None


def _send(name: str, browser: Browser, form: Submission) -> Page:
    started = time.perf_counter()
    answer = browser.send(form)
    browser.site.journal.latencies[name].append(time.perf_counter() - started)
    return answer
