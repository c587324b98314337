"""The parts of those who have an account, other than the returning officer."""

import secrets
from dataclasses import dataclass

from listbuilder.hosting.rehearsal.browser import Browser, Site
from listbuilder.hosting.rehearsal.post import PostOffice


def new_password() -> str:
    return secrets.token_urlsafe(16)


class Helper:
    """Somebody who is invited to a role by mail."""

    role: str

    def __init__(self, name: str, site: Site, post: PostOffice) -> None:
        self.name, self.browser, self._post = name, Browser(site), post
        self.email = f"{name.lower().replace(' ', '.')}@rehearsal.invalid"
        self._overview = ""

    def join(self) -> None:
        self.browser.open(self._post.wait_for(self.email, "You are invited").link)
        password = new_password()
        self._overview = self.browser.press(
            "Accept the invitation", name=self.name, password=password, password_again=password
        ).url

    def _go_to_the_list(self) -> None:
        self.browser.open(self._overview)
        self.browser.follow("Go to the list")


class Trustee(Helper):
    role = "trustee"

    def collect_share(self) -> None:
        page = self.browser.open(self._post.wait_for(self.email, "Collect your share").link)
        self._share = ("share.txt", self.browser.send(page.form("Download my share")).content)
        self.browser.press("Check my copy", file=self._share).expect("You have proved")

    def hand_in_share(self) -> None:
        self.browser.open(self._post.wait_for(self.email, "Hand in your share").link)
        self.browser.press("Hand in my share", file=self._share).expect("is handed in")


class SecondOfficer(Helper):
    role = "officer"

    def certify(self) -> None:
        self._go_to_the_list()
        self.browser.follow("Review and sign")
        self.browser.press("Sign and certify").expect("The list is certified.")


@dataclass(frozen=True)
class Papers:
    ballots: bytes
    bundle: bytes


class Auditor(Helper):
    role = "auditor"

    def fetch_papers(self) -> Papers:
        self._go_to_the_list()
        papers = Papers(
            ballots=self.browser.download("The ballots"),
            bundle=self.browser.download("The audit bundle"),
        )
        self.browser.follow("Log")
        self.browser.page.expect("The chain is intact")
        return papers
