"""The members' part, from the invitation to the receipt, and how it is timed."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from listbuilder.hosting.rehearsal import encrypting
from listbuilder.hosting.rehearsal.browser import Browser, Page, Site, Submission
from listbuilder.hosting.rehearsal.journal import RehearsalError
from listbuilder.hosting.rehearsal.mail_server import Mail, MailServer
from listbuilder.hosting.rehearsal.script import Habit, Ranking, Voter

AT_A_TIME = 50
INVITATION = "Your vote"
NEXT_BALLOT = "Next ballot"

MOST_TIMED = 3000

# The two kinds of request take turns, so that a passing load on the machine slows both.
VOTERS_IN_A_ROUND = 500


@dataclass(frozen=True)
class Receipt:
    """A ballot that the server has acknowledged, as the voter saw it on the review page."""

    ranking: Ranking
    tracker: str


class OnlineVoter:
    def __init__(self, voter: Voter, site: Site, inbox: MailServer) -> None:
        self.voter, self._site, self._inbox = voter, site, inbox
        self._own_words = f"member number {voter.number}"
        self.receipts: list[Receipt] = []
        # In a selection the link leads to whichever ballot is left, so these say where to go.
        self.ballot_page = self.next_ballot = ""

    def vote(self) -> None:
        self.vote_in(Browser(self._site))

    def vote_in(self, browser: Browser) -> None:
        if self.voter.habit != Habit.VOTES_TWICE:
            self._cast(browser, self.voter.ranking)
            return
        first = self._cast(browser, self.voter.first_thought)
        self._cast(browser, self.voter.ranking)
        if browser.send(first).status != 409:
            raise RehearsalError("A replaced ballot was sent again, and was not refused.")

    def look_up_tracker(self, list_name: str = "") -> None:
        browser = Browser(self._site)
        browser.open(self.invitation().link)
        if list_name:
            browser.follow(list_name)
        browser.follow("tracker")
        browser.press("Look it up", tracker=self.receipts[-1].tracker).part("notice--success")

    def invitation(self) -> Mail:
        return self._inbox.wait_for(self.voter.email, INVITATION, containing=self._own_words)

    def is_invited(self) -> bool:
        return bool(self._inbox.look_for(self.voter.email, INVITATION, containing=self._own_words))

    def review(self, browser: Browser, ranking: Ranking) -> Submission:
        """Go as far as the review page, and return the form that would cast the ballot."""
        if self.ballot_page:
            browser.open(self.ballot_page)
        else:
            self._open_ballot(browser)
        if encrypting.is_encrypted(browser.page):
            if self.voter.habit != Habit.HAS_NO_JAVASCRIPT:
                return encrypting.encrypted_form(browser, ranking)
            encrypting.let_the_server_encrypt(browser)
        review = self._rank(browser, ranking)
        seen = tuple(name.text for name in review.root.find("bdi", class_="name__text"))
        if seen != ranking:
            raise RehearsalError(f"Ranked {ranking}, but the review page shows {seen}.")
        return review.form("Cast my ballot")

    def keep_receipt(self, ranking: Ranking, answers: Sequence[Page]) -> None:
        trackers = {_tracker(answer) for answer in answers}
        if len(trackers) != 1:
            raise RehearsalError("One ballot got two different trackers.")
        self.receipts.append(Receipt(ranking, trackers.pop()))
        self._site.journal.count("casts")

    def _cast(self, browser: Browser, ranking: Ranking) -> Submission:
        form = self.review(browser, ranking)
        answers = self._submit(browser, form)
        self.keep_receipt(ranking, answers)
        if NEXT_BALLOT in answers[0].text:
            self.ballot_page, self.next_ballot = browser.page.url, answers[0].link(NEXT_BALLOT)
        return form

    def _open_ballot(self, browser: Browser) -> None:
        mail = self.invitation()
        if self.voter.habit == Habit.HAS_A_MAIL_SCANNER:
            Browser(self._site).open(mail.link)
        if self.voter.habit == Habit.TYPES_THE_CODE:
            browser.open(mail.find(r"https?://\S+/vote/"))
            code = mail.find(r"^\s*[0-9A-Z]+([- ][0-9A-Z]+){2,}\s*$")
            browser.press("Continue", code=code.lower())
        else:
            browser.open(mail.link)

    def _rank(self, browser: Browser, ranking: Ranking) -> Page:
        if self.voter.habit == Habit.HAS_NO_JAVASCRIPT:
            for name in ranking:
                browser.press(name)
            return browser.press("Review")
        # The ballot's script writes the candidates' numbers into one hidden field.
        numbers = {
            next(row.find("bdi", class_="name__text")).text: row.attributes["data-number"]
            for row in browser.page.expect("Rank the candidates").root.find("li", class_="name")
        }
        if missing := set(ranking) - set(numbers):
            raise RehearsalError(f"The ballot lacks {sorted(missing)}.")
        return browser.press("Review", ranking=",".join(numbers[name] for name in ranking))

    def _submit(self, browser: Browser, form: Submission) -> list[Page]:
        if self.voter.habit == Habit.DOUBLE_CLICKS:
            with ThreadPoolExecutor(2) as clicks:
                return list(clicks.map(browser.send, [form, form]))
        times = 2 if self.voter.habit == Habit.LOSES_THE_ANSWER else 1
        return [browser.send(form) for _time in range(times)]


def _tracker(receipt: Page) -> str:
    return receipt.expect("Your ballot is cast").part("receipt__tracker").text


def hold_vote(voters: Sequence[OnlineVoter], site: Site, inbox: MailServer) -> None:
    in_parallel(((voter, voter.vote) for voter in _as_invited(voters, inbox)), site)


def _as_invited(voters: Sequence[OnlineVoter], inbox: MailServer) -> Iterator[OnlineVoter]:
    """In any other order, the crowd would fill with voters who wait for the mailing's end."""
    waiting: dict[str, list[OnlineVoter]] = {}
    for voter in voters:
        waiting.setdefault(voter.voter.email, []).append(voter)
    yield from waiting.pop("", [])
    arrivals = inbox.arrivals()
    while waiting and (address := next(arrivals, None)):
        for voter in waiting.pop(address, []):
            if voter.is_invited():
                yield voter
            else:
                waiting.setdefault(address, []).append(voter)
    if waiting:
        raise RehearsalError(
            f"No invitation came for {len(waiting)} addresses, such as {min(waiting)}."
        )


def in_parallel(acts: Iterable[tuple[OnlineVoter, Callable[[], object]]], site: Site) -> None:
    """One voter's failure stops nobody else."""

    def play(part: tuple[OnlineVoter, Callable[[], object]]) -> None:
        voter, act = part
        try:
            act()
        except RehearsalError as failure:
            site.journal.error(f"Member {voter.voter.number} ({voter.voter.habit}): {failure}")

    with ThreadPoolExecutor(AT_A_TIME) as crowd:
        try:
            list(crowd.map(play, acts))
        except BaseException:
            site.journal.stopped.set()  # or the crowd would wait for a server that is stopping
            raise


def untimed_and_timed(voters: Sequence[OnlineVoter]) -> tuple[list[OnlineVoter], list[OnlineVoter]]:
    """Those who vote as their mail comes, and those who are timed once all mail has gone."""
    late = [voter for voter in voters if voter.voter.habit == Habit.PLAIN][-MOST_TIMED:]
    waiting = set(late)
    return [voter for voter in voters if voter not in waiting], late


@dataclass
class _Turn:
    voter: OnlineVoter
    browser: Browser
    form: Submission | None = None
    answer: Page | None = None


def hold_timed_vote(voters: Sequence[OnlineVoter], site: Site) -> None:
    """Measure casting against a minimal POST, on the same server and under the same load."""
    seconds: Counter[str] = Counter()

    def timed(name: str, act: Callable[[_Turn], None], turns: Sequence[_Turn]) -> None:
        started = time.perf_counter()
        in_parallel([(turn.voter, partial(act, turn)) for turn in turns], site)
        seconds.update({name: time.perf_counter() - started})

    # No mail is on its way while the time runs.
    in_parallel([(voter, voter.invitation) for voter in voters], site)
    for first in range(0, len(voters), VOTERS_IN_A_ROUND):
        turns = [_Turn(voter, Browser(site)) for voter in voters[first:][:VOTERS_IN_A_ROUND]]
        timed("ranking", _rank, turns)
        timed("minimal_post", _post_minimal, turns)
        timed("cast", _cast, turns)
        in_parallel([(turn.voter, partial(_read_receipt, turn)) for turn in turns], site)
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
            raise RehearsalError("The minimal POST was refused.")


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
