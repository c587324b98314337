"""One list of a rehearsal: its voters, what they cast, and whether that is what came out."""

from pathlib import Path
from typing import Any

from counting.files.blt import write_blt
from counting.files.reading import load_blt
from listbuilder.hosting.rehearsal import checking, verifiable
from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.mail_server import MailServer
from listbuilder.hosting.rehearsal.people import Auditor
from listbuilder.hosting.rehearsal.postal import PostalVote
from listbuilder.hosting.rehearsal.script import TITLE, Habit, Script
from listbuilder.hosting.rehearsal.voting import OnlineVoter, Receipt

TRACKER_LOOK_UPS = 5


class PlayedList:
    """Only a selection's lists have a `name`."""

    def __init__(
        self, script: Script, site: Site, inbox: MailServer, out: Path, name: str = ""
    ) -> None:
        self.script, self.site, self.out, self.name = script, site, out, name
        self.title = f"{TITLE}: {name}" if name else TITLE
        online = [voter for voter in script.voters if voter.habit not in Habit.postal()]
        self.voters = [OnlineVoter(voter, site, inbox) for voter in online]
        self.postal = PostalVote(script, site, inbox)

    def last_receipts(self) -> list[Receipt]:
        online = [voter.receipts[-1] for voter in self.voters if voter.receipts]
        return online + self.postal.counted()

    def note_what_was_cast(self, *, turnout: int) -> int:
        """Write cast.blt, and give the number of its ballots. `turnout` is the officer's figure."""
        cast = checking.ballots_of(self.last_receipts(), self.script.candidates, self.title)
        self.out.mkdir(exist_ok=True)
        (self.out / "cast.blt").write_bytes(write_blt(cast))
        if turnout != (meant := len(self.script.voters)):
            self._error(f"The turnout is {turnout}, but {meant} were to vote.")
        return cast.total

    def audit(self, auditor: Auditor, public_page: str) -> dict[str, Any]:
        """Hold the downloads and the public page against cast.blt, and give the report's facts."""
        downloads = auditor.download(self.name, proofs=self.script.verifiable)
        (self.out / "counted.blt").write_bytes(downloads.ballots)
        (self.out / "bundle.zip").write_bytes(downloads.bundle)
        cast, counted = load_blt((self.out / "cast.blt").read_bytes()), load_blt(downloads.ballots)
        page = Browser(self.site).open(public_page)
        fingerprint = page.part("fingerprint").text

        differences = list(checking.differences(cast, counted))
        faults = [
            *differences,
            *checking.faults_of_bundle(downloads, self.last_receipts(), fingerprint),
        ]
        published = [link.text for link in page.part("places").find("a")]
        same_list = published == checking.list_of(cast, downloads)
        if not same_list:
            faults.append(f"The published list is not the one that {self.out / 'cast.blt'} gives.")
        if downloads.proofs is not None:
            (self.out / "election.bel").write_bytes(downloads.proofs)
            faults += verifiable.faults_of_proofs(downloads.bundle, downloads.proofs)
        for fault in faults:
            self._error(fault)

        for voter in [voter for voter in self.voters if voter.receipts][:TRACKER_LOOK_UPS]:
            voter.look_up_tracker(self.name)
        return {
            "counted": counted.total,
            "identical": not differences,
            "same_list": same_list,
            "fingerprint": fingerprint,
        }

    def _error(self, message: str) -> None:
        self.site.journal.error(f"{self.name}: {message}" if self.name else message)
