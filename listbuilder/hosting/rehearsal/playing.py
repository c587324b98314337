"""The order of events, from an empty installation to a verified list."""

from contextlib import ExitStack
from pathlib import Path

from counting.files.blt import write_blt
from counting.files.reading import load_blt
from listbuilder.hosting.rehearsal import checking, neighbour, rush
from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.faults import Saboteur
from listbuilder.hosting.rehearsal.officer import Officer
from listbuilder.hosting.rehearsal.people import Auditor, SecondOfficer, Trustee
from listbuilder.hosting.rehearsal.post import PostOffice
from listbuilder.hosting.rehearsal.postal import PostalVote
from listbuilder.hosting.rehearsal.script import Habit, Script
from listbuilder.hosting.rehearsal.voting import OnlineVoter, Receipt, hold_vote

TRUSTEES = 3
THRESHOLD = 2
TRACKER_LOOK_UPS = 5


class Play:
    def __init__(
        self, script: Script, site: Site, post: PostOffice, out: Path, saboteur: Saboteur | None
    ) -> None:
        self.post, self.saboteur = post, saboteur
        self.script, self.site, self.journal, self.out = script, site, site.journal, out
        self.officer = Officer(site, post)
        self.second_officer = SecondOfficer("Second officer", site, post)
        self.auditor = Auditor("Auditor", site, post)
        self.trustees = [Trustee(f"Trustee {n + 1}", site, post) for n in range(TRUSTEES)]
        online = [voter for voter in script.voters if voter.habit not in Habit.postal()]
        self.voters = [OnlineVoter(voter, site, post) for voter in online]
        self.postal = PostalVote(script, site, post)

    def perform(self, first_administrator_link: str) -> None:
        act = self.journal.act
        with act("import", "The administrator imports the members."):
            self.officer.found_party(first_administrator_link)
            self.officer.import_members(self.script.members_file())
        with act("set_up", "The officer sets up the vote, and the trustees collect their shares."):
            self._set_up()
        with act("voting", "The invitations go out, and the members vote."):
            self._vote()
        with act("box", "Voting closes, and the box is opened."):
            self._open_box()
        with act("count", "The ballots are counted."):
            self.officer.wait_for_count()
        with act("publishing", "Two officers certify the list, and it is published."):
            self.officer.sign()
            self.second_officer.certify()
            public_page = self.officer.publish()
        with act("audit", "The auditor fetches the ballots and verifies the bundle."):
            self._audit(public_page)

    def _last_receipts(self) -> list[Receipt]:
        online = [voter.receipts[-1] for voter in self.voters if voter.receipts]
        return online + self.postal.counted()

    def _set_up(self) -> None:
        self.officer.set_up(
            self.script.candidates, threshold=THRESHOLD, paper_rule=self.script.paper_rule
        )
        helpers = [self.second_officer, self.auditor, *self.trustees]
        self.officer.invite(helpers)
        for helper in helpers:
            helper.join()
        self.officer.make_key()
        for trustee in self.trustees:
            trustee.collect_share()

    def _vote(self) -> None:
        early, late = rush.choose(self.voters)
        early += self.postal.also_online
        if self.saboteur:
            self.saboteur.set_traps(casts=len(early), mails=len(self.voters))
        self.officer.open_voting()
        if self.script.paper:
            self.postal.send_out(self.officer.browser)
            self.postal.check_off(self.officer.browser)
        with ExitStack() as meanwhile:
            # With faults, that count would spring the trap that is meant for the vote's own.
            if len(self.voters) >= neighbour.LEAST_VOTERS and not self.saboteur:
                meanwhile.enter_context(neighbour.counting_next_door(self.officer, self.journal))
            hold_vote(early, self.site, self.post)
        rush.hold_rush(late, self.site)
        cast = checking.ballots_of(self._last_receipts(), self.script.candidates)
        (self.out / "cast.blt").write_bytes(write_blt(cast))
        self.journal.facts["cast"] = cast.total
        if (turnout := self.officer.turnout()) != (meant := len(self.script.voters)):
            self.journal.error(f"The turnout is {turnout}, but {meant} were to vote.")

    def _open_box(self) -> None:
        self.officer.close_voting()
        if self.script.paper:
            self.postal.enter_papers(self.officer.browser, self.second_officer.browser)
        for trustee in self.trustees[-THRESHOLD:]:  # The first has lost their share.
            trustee.hand_in_share()
        self.officer.open_box()

    def _audit(self, public_page: str) -> None:
        papers = self.auditor.fetch_papers()
        (self.out / "counted.blt").write_bytes(papers.ballots)
        (self.out / "bundle.zip").write_bytes(papers.bundle)
        cast, counted = load_blt((self.out / "cast.blt").read_bytes()), load_blt(papers.ballots)
        differences = list(checking.differences(cast, counted))
        page = Browser(self.site).open(public_page)
        fingerprint = page.part("fingerprint").text
        published = [link.text for link in page.part("places").find("a")]
        same_list = published == checking.list_of(cast, papers)
        if not same_list:
            self.journal.error("The published list is not the one that cast.blt gives.")
        self.journal.facts |= {
            "counted": counted.total,
            "identical": not differences,
            "same_list": same_list,
            "fingerprint": fingerprint,
        }
        receipts = self._last_receipts()
        for fault in [*differences, *checking.faults_of_bundle(papers, receipts, fingerprint)]:
            self.journal.error(fault)
        for voter in [voter for voter in self.voters if voter.receipts][:TRACKER_LOOK_UPS]:
            voter.look_up_tracker()
