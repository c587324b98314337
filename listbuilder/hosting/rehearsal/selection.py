"""The rehearsal of a selection: a national list, and one for each region."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urljoin

from listbuilder.hosting.rehearsal import voting
from listbuilder.hosting.rehearsal.browser import Browser, Page, Site
from listbuilder.hosting.rehearsal.faults import Faults
from listbuilder.hosting.rehearsal.journal import RehearsalError
from listbuilder.hosting.rehearsal.mail_server import MailServer
from listbuilder.hosting.rehearsal.people import Officer
from listbuilder.hosting.rehearsal.played_list import PlayedList
from listbuilder.hosting.rehearsal.playing import Play
from listbuilder.hosting.rehearsal.script import TITLE, Script, write_script
from listbuilder.hosting.rehearsal.voting import OnlineVoter

NATIONAL = "National"


def list_scripts(script: Script, lists: int) -> dict[str, Script]:
    """By the lists' names, in their order. The voters are dealt out among the regions."""
    scripts = {NATIONAL: script}
    for number in range(1, lists):
        region, voters = f"Region {number:02}", script.voters[number - 1 :: lists - 1]
        drawn = write_script(
            voters=len(voters),
            candidates=len(script.candidates),
            seed=script.seed * lists + number,
        )
        # Nobody stands on two lists, so a ballot in the wrong box would show.
        named = {name: f"{name} of {region}" for name in drawn.candidates}
        regional = (
            replace(
                voter,
                ranking=tuple(named[name] for name in twin.ranking),
                first_thought=tuple(named[name] for name in twin.first_thought),
            )
            for voter, twin in zip(voters, drawn.voters, strict=True)
        )
        own = Script(script.seed, tuple(named.values()), tuple(regional))
        scripts[region] = own.encrypted() if script.verifiable else own
    return scripts


def _table(*rows: Sequence[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


class NationalOfficer(Officer):
    """Does each thing once for all the lists, on the selection's pages."""

    def set_up_lists(self, scripts: dict[str, Script], rules: dict[str, str]) -> None:
        self.browser.open(self._home)
        self.browser.follow("Several lists at once")
        made = self.browser.press(
            "Create the lists", title=TITLE, column="region", for_everybody=NATIONAL
        )
        self._overview = made.expect("Set up the lists").url

        self._go_to("Title and rules")
        self._save(**rules)
        self._go_to("Dates")
        day = (datetime.now(UTC) + timedelta(days=7)).date().isoformat()
        self._save(closes_date=day, closes_time="20:00")

        tasks = self.browser.open(self._overview).part("task-list")
        sheet = next(link for link in tasks.find("a") if link.text == "Candidates")
        self.browser.open(urljoin(self._overview, sheet.attributes["href"]))
        rows = [(name, each) for each, script in scripts.items() for name in script.candidates]
        self.browser.press("Preview", file=("candidates.csv", _table(("Name", "List"), *rows)))
        self.browser.press("Save these candidates").expect("Candidates added")

    def _save(self, **answers: str) -> None:
        self.browser.press("Save for all lists", **answers).expect("Saved for all lists.")

    def open_voting(self) -> None:
        for _try in self.browser.site.journal.tries("Not every list became ready to open."):
            table = self.browser.open(self._overview).part("lists")
            if all("Ready to open" in row.text for row in list(table.find("tr"))[1:]):
                break
        self.browser.follow("Check and open")
        self.browser.press("Open voting now").expect("Voting is open on")

    def go_to_list(self, name: str) -> Page:
        return self._go_to(name)

    def at_the_box(self, button: str) -> None:
        for_all = {"Publish the trackers": "Publish the trackers of all closed lists"}
        super().at_the_box(for_all.get(button, button))

    def wait_for_box(self) -> None:
        self.browser.wait_for("been opened")

    def wait_for_count_of(self, name: str) -> None:
        boxes = self._go_to("Ballot boxes")
        # A verifiable selection shows its first list's box, which links only to the others.
        if any(link.text == name for link in boxes.root.find("a")):
            self.browser.follow(name)
        self.browser.wait_for("has been opened")
        self.wait_for_count()

    def sign_all(self, browser: Browser) -> None:
        browser.open(self._overview)
        browser.follow("Review and sign")
        browser.press("Sign these lists").expect("You have signed")

    def publish_all(self) -> None:
        self._go_to("Review and publish")
        self.browser.press("Publish these lists").expect("Published")


class TwoBallots(OnlineVoter):
    """A member who casts the national ballot, and goes on from its receipt to their region's."""

    def __init__(self, first: OnlineVoter, second: OnlineVoter, site: Site, inbox: MailServer):
        super().__init__(first.voter, site, inbox)
        self.first, self.second = first, second

    def vote_in(self, browser: Browser) -> None:
        self.first.vote_in(browser)
        if not self.first.next_ballot:
            raise RehearsalError("The receipt does not lead to the next ballot.")
        self.second.ballot_page = self.first.next_ballot
        self.second.vote_in(browser)


class SelectionPlay(Play):
    officer: NationalOfficer

    def __init__(
        self,
        script: Script,
        site: Site,
        inbox: MailServer,
        out: Path,
        faults: Faults | None,
        *,
        lists: int,
    ) -> None:
        super().__init__(script, site, inbox, out, faults)
        self.officer = NationalOfficer(site, inbox)
        self.scripts = list_scripts(script, lists)
        self.lists = [
            PlayedList(own, site, inbox, out / f"list-{number}", name)
            for number, (name, own) in enumerate(self.scripts.items(), 1)
        ]
        self.played, *self.regions = self.lists

    def _members_file(self) -> bytes:
        rows = [
            (voter.number, voter.name, voter.email, region.name)
            for region in self.regions
            for voter in region.script.voters
        ]
        return _table(("Member number", "Name", "E-mail", "Region"), *sorted(rows))

    def _set_up(self) -> None:
        self.officer.set_up_lists(self.scripts, self._rules())
        self._appoint_and_make_key()

    def _vote(self) -> None:
        second_of = {
            voter.voter.number: voter
            for region in self.regions
            for voter in [*region.voters, *region.postal.also_online]
        }
        early, late = self._open_voting()
        with_paper = self.lists if self.script.paper else []
        for each in with_paper:
            self.officer.go_to_list(each.name)
            each.postal.send_out(self.officer.browser)

        both = [TwoBallots(v, second_of[v.voter.number], self.site, self.inbox) for v in early]
        voting.hold_vote(both, self.site, self.inbox)
        voting.hold_timed_vote(late, self.site)
        # Those come back later, and their link then leads to the ballot that is left.
        coming_back = [second_of[voter.voter.number] for voter in late]
        voting.in_parallel(((voter, voter.vote) for voter in coming_back), self.site)

        for each in with_paper:
            each.postal.check_off(self.officer.browser)
        self._note_what_was_cast()

    def _note_what_was_cast(self) -> None:
        total = 0
        for each in self.lists:
            turnout = self.officer.turnout_on(self.officer.go_to_list(each.name))
            total += each.note_what_was_cast(turnout=turnout)
        invitations = self.inbox.count(voting.INVITATION)
        self.journal.facts |= {"cast": total, "invitations": invitations}
        meant = sum(bool(voter.email) for voter in self.script.voters)
        # A worker that is killed after sending a mail sends it again.
        if invitations < meant or (invitations > meant and not self.faults):
            self.journal.error(f"{invitations} invitations came, for {meant} members.")

    def _open_box(self) -> None:
        self.officer.close_voting()
        for each in self.lists if self.script.paper else []:
            each.postal.enter_papers(self.officer.browser, self.second_officer.browser)
        self._unseal()

    def _count(self) -> None:
        for each in self.lists:
            self.officer.wait_for_count_of(each.name)

    def _publish(self) -> None:
        self.officer.sign_all(self.officer.browser)
        self.officer.sign_all(self.second_officer.browser)
        self.officer.publish_all()

    def _audit(self) -> None:
        audits = []
        for each in self.lists:
            public_page = self.officer.go_to_list(each.name).link("See the public page")
            facts = each.audit(self.auditor, public_page)
            audits.append({"name": each.name, "folder": each.out.name, **facts})
        self.journal.facts |= {
            "lists": len(self.lists),
            "counted": sum(audit["counted"] for audit in audits),
            "identical": all(audit["identical"] for audit in audits),
            "same_list": all(audit["same_list"] for audit in audits),
            "by_list": audits,
        }
