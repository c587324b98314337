"""A trustee in Python, and one in Chromium."""

import json

from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from counting import proofs
from listbuilder.vote.trustees import one_file
from listbuilder.vote.trustees.status import path_of
from tests.fixtures.browser import sign_in
from tests.vote.voting.helpers import button

PATIENCE = 60_000


class Desk:
    """Fetches and sends as a trustee's page does, with no cookie."""

    def __init__(self, holder, trustee=None):
        self.user, self.path = holder.trustee, path_of(holder)
        self.trustee = trustee or proofs.Trustee(proofs.new_seed(), holder.number)
        self.client = Client(enforce_csrf_checks=True)

    @property
    def state(self):
        return self.client.get(self.path).json()

    def post(self, path, body):
        return self.client.post(self.path + path, body, content_type="text/plain")

    def fetch(self, election):
        return self.client.get(f"{self.path}{election.pk}/")

    def make(self, phase, election):
        record, _newline, archive = self.fetch(election).content.partition(b"\n")
        self.trustee.pin(each["fingerprint"] for each in self.state["lists"])
        if phase == "shuffle":
            return self.trustee.shuffle(archive, json.loads(record))
        return self.trustee.decrypt(archive, json.loads(record), self.state["ceremony"])

    def send(self, phase, election):
        return self.post(f"{election.pk}/", self.make(phase, election))


def shows(page, words):
    expect(page.get_by_text(words).first).to_be_visible(timeout=PATIENCE)


class Volunteer:
    def __init__(self, page, user, election, folder):
        self.page, self.file = page, folder / f"{user.pk}.txt"
        self.url = reverse("voting:share", args=[election.pk])
        sign_in(page, user)

    def visit(self):
        self.page.goto(self.url)
        return self

    def choose(self, file=None):
        self.page.get_by_label("Your file").set_input_files(file or self.file)

    def keep(self, desk):
        """Takes over from a trustee who was played in Python."""
        kept = {"key": desk.state["key"], "number": desk.trustee.number, "seed": desk.trustee._seed}
        address = self.page.url.partition("/elections/")[0] + desk.path
        self.file.write_text(json.dumps(kept | {"address": address}))
        return self

    def close_tab(self):
        closed, self.page = self.page, self.page.context.new_page()
        closed.close()

    def type_note(self, fingerprint):
        self.page.get_by_label("The fingerprint of each box").fill(fingerprint)

    def join(self):
        with self.page.expect_download(timeout=PATIENCE) as download:
            button(self.page, "Make and save my file").click()
        download.value.save_as(self.file)
        self.choose()

    def go_local(self, folder):
        """From now on they use the one file, and have no session."""
        served = self.page.url
        address = served.partition("/elections/")[0]
        address += self.page.locator("#served").get_attribute("data-path")
        (folder / one_file.NAME).write_bytes(one_file.build())
        self.url = (folder / one_file.NAME).as_uri()
        self.page.context.clear_cookies()
        self.visit().page.get_by_label("Your address").fill(served)
        button(self.page, "Connect").click()
        shows(self.page, "This is not your address.")
        self.page.get_by_label("Your address").fill(address)
        button(self.page, "Connect").click()

    def act(self, name, then):
        self.visit().choose()
        shows(self.page, name)
        button(self.page, name).click()
        shows(self.page, then)
