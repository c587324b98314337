"""The postal vote: letters, envelopes, and two officers who type the papers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from counting import Ballots
from counting.files.blt import write_blt
from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.mail_server import MailServer
from listbuilder.hosting.rehearsal.script import Habit, Ranking, Script, Voter
from listbuilder.hosting.rehearsal.voting import OnlineVoter, Receipt

BATCH = 25
LARGEST_FILE = 1000


class LetterVoter(OnlineVoter):
    """Has no e-mail address, and types the code of their letter."""

    code_page = code = ""

    def _open_ballot(self, browser: Browser) -> None:
        browser.open(self.code_page)
        browser.press("Continue", code=self.code)


class PostalVote:
    def __init__(self, script: Script, site: Site, inbox: MailServer) -> None:
        self._script = script
        self._voters = [voter for voter in script.voters if voter.habit in Habit.postal()]
        # What does not count is the voter's first thought, so that counting it would show.
        self.also_online = [
            (OnlineVoter if voter.email else LetterVoter)(
                replace(voter, ranking=voter.first_thought) if script.paper_wins else voter,
                site,
                inbox,
            )
            for voter in self._voters
            if voter.habit == Habit.VOTES_BOTH_WAYS
        ]
        self._page = ""
        self._letters: dict[str, str] = {}

    def counted(self) -> list[Receipt]:
        """The ballot that should count for each of these voters. A paper has no tracker."""
        online = [] if self._script.paper_wins else self.also_online
        papers = [Receipt(voter.ranking, "") for voter in self._to_open()]
        return papers + [voter.receipts[-1] for voter in online if voter.receipts]

    def send_out(self, officer: Browser) -> None:
        self._page = officer.follow("Paper").url
        lines = officer.follow("Print ballot papers").part("lines").find("li")
        self._letters = {next(li.find("bdi")).text: next(li.find("span")).text for li in lines}
        officer.open(self._page)
        form = officer.follow("Print letters")
        waiting = [voter for voter in self.also_online if isinstance(voter, LetterVoter)]
        by_number = {voter.voter.number: voter for voter in waiting}
        for button in form.root.find("button"):
            if "Make letters" in button.text:
                for letter in officer.send(form.form(button.text)).root.find(class_="letter"):
                    number = re.search(r"[Mm]ember number (\d+)", letter.text)
                    if number and (voter := by_number.get(number[1])):
                        voter.code = next(letter.find(class_="letter__code")).text
                        voter.code_page = [strong.text for strong in letter.find("strong")][-1]

    def check_off(self, officer: Browser) -> None:
        if not self._voters:  # as in a small region
            return
        officer.open(self._page)
        officer.follow("Check off envelopes")
        for voter in self._voters:
            officer.press("Check it off", member=voter.number).expect(f"Checked off {voter.name}")
        officer.press("Check it off", member=self._voters[0].number).expect("checked off already")
        officer.press("Record a further envelope").expect("Keep it apart")

    def enter_papers(self, officer: Browser, colleague: Browser) -> None:
        officer.open(self._page)
        aside = officer.follow("Open the envelopes")
        outvoted = [] if self._script.paper_wins else [each.voter for each in self.also_online]
        for voter in [*self._voters[:1], *outvoted]:
            aside.expect(voter.number)
        papers = [voter.ranking for voter in self._to_open()]
        opened = officer.press("Open the envelopes now", counted=str(len(papers)))
        opened.expect("Only then take out the papers")
        Random(self._script.seed).shuffle(papers)
        scanned = min(len(papers) // 4, LARGEST_FILE)
        if scanned:
            self._upload(officer, colleague, papers[:scanned])
        for start in range(scanned, len(papers), BATCH):
            self._type_twice(officer, colleague, papers[start : start + BATCH])
        officer.open(self._page).expect("The papers agree with the envelopes.")

    def _to_open(self) -> list[Voter]:
        wins = self._script.paper_wins
        return [voter for voter in self._voters if wins or voter.habit != Habit.VOTES_BOTH_WAYS]

    def _upload(self, officer: Browser, colleague: Browser, papers: Sequence[Ranking]) -> None:
        file = write_blt(Ballots.from_pairs([(1, paper) for paper in papers]))
        officer.open(self._page)
        officer.follow("Upload a batch")
        colleague.open(officer.press("Read the file", file=("scanned.blt", file)).url)
        colleague.press("These figures agree").expect("The batch is finished.")

    def _type_twice(self, officer: Browser, colleague: Browser, papers: Sequence[Ranking]) -> None:
        right = [" ".join(self._letters[name] for name in paper) for paper in papers]
        # The first typist slips on the first paper, and the second cannot read the last.
        slip = "B" if right[0] == "A" else "A"
        officer.open(self._page)
        officer.follow("New batch")
        batch = officer.press("Make the batch", size=str(len(papers))).url
        for typist, typed in ((officer, [slip, *right[1:]]), (colleague, [*right[:-1], "?"])):
            typist.open(batch)
            typist.follow("Type this batch")
            for marks in typed:
                typist.press("Save this paper", marks=marks)
            typist.press("Finish my typing")
        colleague.follow("Settle the papers")
        if len(papers) > 1:
            colleague.press("Count it like this", marks=right[0])
        ruled = colleague.press("Count it like this", marks=right[-1], reason="Faint but clear.")
        ruled.expect("The batch is finished.")
