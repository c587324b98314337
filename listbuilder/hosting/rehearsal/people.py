"""The parts of those who have an account: officers, trustees and the auditor."""

import re
import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from listbuilder.hosting.rehearsal.browser import Browser, Page, Site
from listbuilder.hosting.rehearsal.mail_server import Mail, MailServer
from listbuilder.hosting.rehearsal.script import TITLE

EMAIL = "returning.officer@rehearsal.invalid"


def new_password() -> str:
    return secrets.token_urlsafe(16)


class Invitee:
    """Somebody who is invited to a role by mail."""

    role: str

    def __init__(self, name: str, site: Site, inbox: MailServer) -> None:
        self.name, self.browser, self._inbox = name, Browser(site), inbox
        self.email = f"{name.lower().replace(' ', '.')}@rehearsal.invalid"
        self._overview = ""

    def join(self) -> None:
        self.browser.open(self._inbox.wait_for(self.email, "You are invited").link)
        password = new_password()
        self._overview = self.browser.press(
            "Accept the invitation", name=self.name, password=password, password_again=password
        ).url

    def mail(self, subject: str) -> Mail:
        return self._inbox.wait_for(self.email, subject)

    def _go_to_the_list(self, name: str = "") -> None:
        """A selection's lists have a `name`."""
        self.browser.open(self._overview)
        if name:
            self.browser.follow(name)
        self.browser.follow("Go to the list")


class Trustee(Invitee):
    role = "trustee"

    def collect_share(self) -> None:
        page = self.browser.open(self._inbox.wait_for(self.email, "Collect your share").link)
        self._share = ("share.txt", self.browser.send(page.form("Download my share")).content)
        self.browser.press("Check my copy", file=self._share).expect("You have proved")

    def hand_in_share(self) -> None:
        self.browser.open(self._inbox.wait_for(self.email, "Hand in your share").link)
        self.browser.press("Hand in my share", file=self._share).expect("is handed in")


class SecondOfficer(Invitee):
    role = "officer"

    def certify(self) -> None:
        self._go_to_the_list()
        self.browser.follow("Review and sign")
        self.browser.press("Sign and certify").expect("The list is certified.")


@dataclass(frozen=True)
class Downloads:
    ballots: bytes
    bundle: bytes
    proofs: bytes | None = None  # election.bel


class Auditor(Invitee):
    role = "auditor"

    def download(self, name: str = "", *, proofs: bool = False) -> Downloads:
        self._go_to_the_list(name)
        downloads = Downloads(
            ballots=self.browser.download("The ballots"),
            bundle=self.browser.download("The audit bundle"),
            proofs=self.browser.download("election.bel") if proofs else None,
        )
        self.browser.follow("Log")
        self.browser.page.expect("The chain is intact")
        return downloads


class Officer:
    """The returning officer, who is the party's administrator too."""

    def __init__(self, site: Site, inbox: MailServer) -> None:
        self.browser, self._inbox = Browser(site), inbox
        self._home = self._overview = ""

    def found_party(self, link: str) -> None:
        self.browser.open(link)
        password = new_password()
        self._home = self.browser.press(
            "Create my account",
            party_name="Made-up Party",
            name="Returning officer",
            email=EMAIL,
            password=password,
            password_again=password,
        ).url

    def import_members(self, content: bytes) -> None:
        self.browser.follow("Members")
        self.browser.follow("Import members")
        self.browser.press("Read the file", file=("members.csv", content))
        preview = self.browser.wait_for("Check the import")
        # Made-up members who share an address may share a name too, and are two people even so.
        doubts = re.findall(r'name="(doubt-[^"]+)"', preview.content.decode())
        self.browser.press("Import the members", **dict.fromkeys(doubts, "two"))
        self.browser.wait_for("The members are imported")

    def set_up(self, candidates: Sequence[str], rules: Mapping[str, str]) -> None:
        self.browser.open(self._home)
        self.browser.follow("New vote")
        self._overview = self.browser.press("Create the election", title=TITLE).url

        self._go_to("Title and rules")
        self.browser.press("Save the rules", **rules).expect("The rules were saved.")

        self._go_to("Dates")
        day = (datetime.now(UTC) + timedelta(days=7)).date().isoformat()
        saved = self.browser.press("Save the dates", closes_date=day, closes_time="20:00")
        saved.expect("Voting closes by itself")

        self._go_to("Candidates")
        self.browser.press("Add these names", names="\n".join(candidates)).expect("were added")

        self._go_to("Choose who may vote")
        self.browser.press("Draw up the roll")

        self._go_to("Send a test mail")
        self.browser.press("Send the test mail")
        self._inbox.wait_for(EMAIL, "Test mail")

    def invite(self, invitees: Iterable[Invitee]) -> None:
        self._go_to("People")
        for invitee in invitees:
            sent = self.browser.press("Send the invitation", email=invitee.email, kind=invitee.role)
            sent.expect("on its way")

    def make_key(self, button: str = "Make the key") -> None:
        self._go_to("Key to the ballot box")
        self.browser.press(button)

    def open_voting(self) -> None:
        self.browser.open(self._overview)
        self.browser.wait_for("Ready to open")
        self.browser.follow("Check and open")
        self.browser.press("Open voting now").expect("Voting is open")

    def turnout(self) -> int:
        return self.turnout_on(self.browser.open(self._overview))

    def turnout_on(self, overview: Page) -> int:
        return int(next(overview.part("figures").find("dd")).text.replace(",", ""))

    def count_a_file(self, content: bytes) -> None:
        """In an election of its own."""
        self.browser.open(self._home)
        self.browser.follow("Upload a ballot file")
        self.browser.press("Upload and preview", ballot_files=("ballots.blt", content))
        self.browser.wait_for("Check the ballots")
        self.browser.press("Continue to the rules")
        self.browser.press("Start the count")
        self.browser.wait_for("Choose a name to see")

    def close_voting(self) -> None:
        self._go_to("Close the vote")
        self.browser.press("Close voting now")

    def at_the_box(self, button: str) -> None:
        self._go_to("Go to the ballot box")
        self.browser.press(button)

    def wait_for_box(self) -> None:
        self.browser.wait_for("The box has been opened")

    def wait_for_count(self) -> None:
        self.browser.follow("See the list")
        self.browser.wait_for("Review and sign")

    def sign(self) -> None:
        self._go_to("Go to the list")
        self.browser.follow("Review and sign")
        self.browser.press("Sign version").expect("You have signed.")

    def publish(self) -> str:
        """Returns the address of the public page."""
        self._go_to("Go to the list")
        self.browser.follow("Review and publish")
        self.browser.press("Publish version")
        return self.browser.open(self._overview).link("See the public page")

    def _go_to(self, link: str) -> Page:
        self.browser.open(self._overview)
        return self.browser.follow(link)
