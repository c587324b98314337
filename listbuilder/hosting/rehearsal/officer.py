"""The returning officer's part. They are the party's administrator too."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta

from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.page import Page
from listbuilder.hosting.rehearsal.people import Helper, new_password
from listbuilder.hosting.rehearsal.post import PostOffice
from listbuilder.hosting.rehearsal.script import TITLE

EMAIL = "returning.officer@rehearsal.invalid"


class Officer:
    def __init__(self, site: Site, post: PostOffice) -> None:
        self.browser, self._post = Browser(site), post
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
        self.browser.wait_for("Check the import")
        self.browser.press("Import the members")
        self.browser.wait_for("The members are imported")

    def set_up(self, candidates: Sequence[str], *, threshold: int, paper_rule: str) -> None:
        self.browser.open(self._home)
        self.browser.follow("New vote")
        self._overview = self.browser.press("Create the election", title=TITLE).url

        self._go_to("Title and rules")
        saved = self.browser.press(
            "Save the rules", key_holder="trustees", threshold=str(threshold), paper_rule=paper_rule
        )
        saved.expect("The rules were saved.")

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
        self._post.wait_for(EMAIL, "Test mail")

    def invite(self, helpers: Iterable[Helper]) -> None:
        self._go_to("People")
        for helper in helpers:
            sent = self.browser.press("Send the invitation", email=helper.email, kind=helper.role)
            sent.expect("on its way")

    def make_key(self) -> None:
        self._go_to("Key to the ballot box")
        self.browser.press("Make the key")

    def open_voting(self) -> None:
        self.browser.open(self._overview)
        self.browser.wait_for("Ready to open")
        self.browser.follow("Check and open")
        self.browser.press("Open voting now").expect("Voting is open")

    def turnout(self) -> int:
        figures = self.browser.open(self._overview).part("figures")
        return int(next(figures.find("dd")).text.replace(",", ""))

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
        self.browser.follow("Go to the ballot box")
        self.browser.press("Ask the trustees for their shares")

    def open_box(self) -> None:
        self._go_to("Go to the ballot box")
        self.browser.press("Open the ballot box")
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
