"""The members' part: from the invitation to the receipt."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.journal import Mishap
from listbuilder.hosting.rehearsal.page import Page, Submission
from listbuilder.hosting.rehearsal.post import Letter, PostOffice
from listbuilder.hosting.rehearsal.script import Habit, Ranking, Voter

AT_A_TIME = 50
INVITATION = "Your vote"


@dataclass(frozen=True)
class Receipt:
    """A ballot that the server has acknowledged, as the voter saw it on the review page."""

    ranking: Ranking
    tracker: str


class OnlineVoter:
    def __init__(self, voter: Voter, site: Site, post: PostOffice) -> None:
        self.voter, self._site, self._post = voter, site, post
        self._own_words = f"member number {voter.number}"
        self.receipts: list[Receipt] = []

    def vote(self) -> None:
        browser = Browser(self._site)
        if self.voter.habit != Habit.VOTES_TWICE:
            self._cast(browser, self.voter.ranking)
            return
        first = self._cast(browser, self.voter.first_thought)
        self._cast(browser, self.voter.ranking)
        if browser.send(first).status != 409:
            raise Mishap("A replaced ballot was sent again, and was not refused.")

    def look_up_tracker(self) -> None:
        browser = Browser(self._site)
        browser.open(self.invitation().link)
        browser.follow("tracker")
        browser.press("Look it up", tracker=self.receipts[-1].tracker).expect("was in the box")

    def invitation(self) -> Letter:
        return self._post.wait_for(self.voter.email, INVITATION, containing=self._own_words)

    def is_invited(self) -> bool:
        return bool(self._post.look_for(self.voter.email, INVITATION, containing=self._own_words))

    def review(self, browser: Browser, ranking: Ranking) -> Submission:
        """Go as far as the review page, and return the form that would cast the ballot."""
        self._open_ballot(browser)
        review = self._rank(browser, ranking)
        seen = tuple(name.text for name in review.root.find("bdi", class_="name__text"))
        if seen != ranking:
            raise Mishap(f"Ranked {ranking}, but the review page shows {seen}.")
        return review.form("Cast my ballot")

    def keep_receipt(self, ranking: Ranking, answers: Sequence[Page]) -> None:
        trackers = {_tracker(answer) for answer in answers}
        if len(trackers) != 1:
            raise Mishap("One ballot got two different trackers.")
        self.receipts.append(Receipt(ranking, trackers.pop()))
        self._site.journal.count("casts")

    def _cast(self, browser: Browser, ranking: Ranking) -> Submission:
        form = self.review(browser, ranking)
        self.keep_receipt(ranking, self._submit(browser, form))
        return form

    def _open_ballot(self, browser: Browser) -> None:
        letter = self.invitation()
        if self.voter.habit == Habit.HAS_A_MAIL_SCANNER:
            Browser(self._site).open(letter.link)
        if self.voter.habit == Habit.TYPES_THE_CODE:
            browser.open(letter.find(r"https?://\S+/vote/"))
            code = letter.find(r"^\s*[0-9A-Z]+([- ][0-9A-Z]+){2,}\s*$")
            browser.press("Continue", code=code.lower())
        else:
            browser.open(letter.link)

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
            raise Mishap(f"The ballot lacks {sorted(missing)}.")
        return browser.press("Review", ranking=",".join(numbers[name] for name in ranking))

    def _submit(self, browser: Browser, form: Submission) -> list[Page]:
        if self.voter.habit == Habit.DOUBLE_CLICKS:
            with ThreadPoolExecutor(2) as clicks:
                return list(clicks.map(browser.send, [form, form]))
        times = 2 if self.voter.habit == Habit.LOSES_THE_ANSWER else 1
        return [browser.send(form) for _time in range(times)]


def _tracker(receipt: Page) -> str:
    return receipt.expect("Your ballot is cast").part("receipt__tracker").text


def hold_vote(voters: Sequence[OnlineVoter], site: Site, post: PostOffice) -> None:
    in_a_crowd(((voter, voter.vote) for voter in _as_invited(voters, post)), site)


def _as_invited(voters: Sequence[OnlineVoter], post: PostOffice) -> Iterator[OnlineVoter]:
    """In any other order, the crowd would fill with voters who wait for the mailing's end."""
    waiting: dict[str, list[OnlineVoter]] = {}
    for voter in voters:
        waiting.setdefault(voter.voter.email, []).append(voter)
    yield from waiting.pop("", [])
    arrivals = post.arrivals()
    while waiting and (address := next(arrivals, None)):
        for voter in waiting.pop(address, []):
            if voter.is_invited():
                yield voter
            else:
                waiting.setdefault(address, []).append(voter)
    if waiting:
        raise Mishap(f"No invitation came for {len(waiting)} addresses, such as {min(waiting)}.")


def in_a_crowd(acts: Iterable[tuple[OnlineVoter, Callable[[], object]]], site: Site) -> None:
    """One voter's mishap stops nobody else."""

    def play(part: tuple[OnlineVoter, Callable[[], object]]) -> None:
        voter, act = part
        try:
            act()
        except Mishap as mishap:
            site.journal.error(f"Member {voter.voter.number} ({voter.voter.habit}): {mishap}")

    with ThreadPoolExecutor(AT_A_TIME) as crowd:
        try:
            list(crowd.map(play, acts))
        except BaseException:
            site.journal.stopped.set()  # or the crowd would wait for a server that is stopping
            raise
