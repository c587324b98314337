"""The order of events, from an empty installation to a verified list."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from counting import Ballots
from counting.files.blt import write_blt
from listbuilder.hosting.rehearsal import verifiable, voting
from listbuilder.hosting.rehearsal.browser import Site
from listbuilder.hosting.rehearsal.faults import Faults
from listbuilder.hosting.rehearsal.journal import Journal
from listbuilder.hosting.rehearsal.mail_server import MailServer
from listbuilder.hosting.rehearsal.people import Auditor, Officer, SecondOfficer, Trustee
from listbuilder.hosting.rehearsal.played_list import PlayedList
from listbuilder.hosting.rehearsal.script import Script, write_script

TRUSTEES = 3
THRESHOLD = 2

# A smaller vote is over before the first count, and a larger one shows nothing new.
LEAST_VOTERS_BESIDE_A_COUNT = 200
CASTS_BESIDE_A_COUNT = 1000


class Play:
    def __init__(
        self, script: Script, site: Site, inbox: MailServer, out: Path, faults: Faults | None
    ) -> None:
        self.inbox, self.faults = inbox, faults
        self.script, self.site, self.journal = script, site, site.journal
        self.officer = Officer(site, inbox)
        self.second_officer = SecondOfficer("Second officer", site, inbox)
        self.auditor = Auditor("Auditor", site, inbox)
        self.trustees = [Trustee(f"Trustee {n + 1}", site, inbox) for n in range(TRUSTEES)]
        self.played = PlayedList(script, site, inbox, out)
        self.keyholders: list[verifiable.Keyholder] = []
        self.public_page = ""

    def perform(self, first_administrator_link: str) -> None:
        act = self.journal.act
        with act("import", "The administrator imports the members."):
            self.officer.found_party(first_administrator_link)
            self.officer.import_members(self._members_file())
        with act("set_up", "The officer sets up the vote, and the trustees get their shares."):
            self._set_up()
        with act("voting", "The invitations go out, and the members vote."):
            self._vote()
        with act("box", "Voting closes, and the box is opened."):
            self._open_box()
        with act("count", "The ballots are counted."):
            self._count()
        with act("publishing", "Two officers certify the list, and it is published."):
            self._publish()
        with act("audit", "The auditor fetches the ballots and verifies the bundle."):
            self._audit()

    def _members_file(self) -> bytes:
        return self.script.members_file()

    def _set_up(self) -> None:
        self.officer.set_up(self.script.candidates, self._rules())
        self._appoint_and_make_key()

    def _rules(self) -> dict[str, str]:
        rules = verifiable.RULES if self.script.verifiable else {"key_holder": "trustees"}
        return rules | {"threshold": str(THRESHOLD), "paper_rule": self.script.paper_rule}

    def _appoint_and_make_key(self) -> None:
        invitees = [self.second_officer, self.auditor, *self.trustees]
        self.officer.invite(invitees)
        for invitee in invitees:
            invitee.join()
        if self.script.verifiable:
            self.officer.make_key("Ask the trustees to make the key")
            self.keyholders = verifiable.make_key(self.trustees)
            return
        self.officer.make_key()
        for trustee in self.trustees:
            trustee.collect_share()

    def _open_voting(self) -> tuple[list[voting.OnlineVoter], list[voting.OnlineVoter]]:
        """Gives those who will vote as their mail comes, and those who will be timed."""
        early, late = voting.untimed_and_timed(self.played.voters)
        early += self.played.postal.also_online
        if self.faults:
            self.faults.set_breakpoints(
                casts=len(early), mails=len(self.played.voters), verifiable=self.script.verifiable
            )
        self.officer.open_voting()
        return early, late

    def _vote(self) -> None:
        early, late = self._open_voting()
        if self.script.paper:
            self.played.postal.send_out(self.officer.browser)
            self.played.postal.check_off(self.officer.browser)
        with ExitStack() as meanwhile:
            # With faults, that count would reach the breakpoint that is meant for the vote's own.
            if len(self.played.voters) >= LEAST_VOTERS_BESIDE_A_COUNT and not self.faults:
                meanwhile.enter_context(counting_another_election(self.officer, self.journal))
            voting.hold_vote(early, self.site, self.inbox)
        voting.hold_timed_vote(late, self.site)
        self.journal.facts["cast"] = self.played.note_what_was_cast(turnout=self.officer.turnout())

    def _open_box(self) -> None:
        self.officer.close_voting()
        if self.script.paper:
            self.played.postal.enter_papers(self.officer.browser, self.second_officer.browser)
        self._unseal()

    def _unseal(self) -> None:
        if self.script.verifiable:
            self.officer.at_the_box("Publish the trackers")
            verifiable.open_boxes(self.keyholders, THRESHOLD)
        else:
            self.officer.at_the_box("Ask the trustees for their shares")
            for trustee in self.trustees[-THRESHOLD:]:  # The first has lost their share.
                trustee.hand_in_share()
            self.officer.at_the_box("Open the ballot box")
        self.officer.wait_for_box()

    def _count(self) -> None:
        self.officer.wait_for_count()

    def _publish(self) -> None:
        self.officer.sign()
        self.second_officer.certify()
        self.public_page = self.officer.publish()

    def _audit(self) -> None:
        self.journal.facts |= self.played.audit(self.auditor, self.public_page)


@contextmanager
def counting_another_election(officer: Officer, journal: Journal) -> Iterator[None]:
    """Another region's file is counted again and again while the first members vote."""
    region = write_script(voters=5000, candidates=30, seed=0)
    pairs = [(1, voter.ranking) for voter in region.voters]
    file = write_blt(Ballots.from_pairs(pairs, region.candidates, title="Another region"))
    finished = threading.Event()

    def count() -> None:
        while not finished.is_set() and journal.counts["casts"] < CASTS_BESIDE_A_COUNT:
            officer.count_a_file(file)
            journal.count("counts_meanwhile")

    with ThreadPoolExecutor(1) as thread:
        counting = thread.submit(count)
        try:
            yield
        finally:
            finished.set()
    counting.result()
