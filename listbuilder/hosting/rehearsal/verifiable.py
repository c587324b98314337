"""The trustees of a verifiable vote, and the check of its proofs.

Each trustee fetches and sends what their page would, and calculates in Python.
"""

import io
import json
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urljoin

from counting import proofs
from counting.bundle import archive, verify
from counting.bundle.proofs import verify_proofs
from counting.errors import CountingError
from listbuilder.hosting.rehearsal.journal import RehearsalError
from listbuilder.hosting.rehearsal.people import Invitee

RULES = {"key_holder": "verifiable", "complaint_minutes": "0", "server_may_encrypt": "on"}
STEPS_OF_THE_KEY = 3


class Keyholder:
    def __init__(self, person: Invitee) -> None:
        self._person, self._browser = person, person.browser
        page = self._browser.open(person.mail("Your turn to make the key").link)
        self._address = urljoin(page.url, page.part("served").attributes["data-path"])
        self._trustee = proofs.Trustee(proofs.new_seed(), self._state()["number"])

    def take_key_step(self) -> None:
        self._fetch("key/", self._trustee.key_message(self._state()["ceremony"]))

    def confirm(self) -> None:
        self._fetch("confirm/", proofs.Ceremony.load(self._state()["ceremony"]).fingerprint)

    def act(self, phase: str) -> None:
        """Shuffle or decrypt every box once the mail says so, and see that the work is taken."""
        self._person.mail(f"Your turn to {phase}")
        done = {"shuffle": "shuffled_by", "decrypt": "decrypted_by"}[phase]
        for _try in self._browser.site.journal.tries(f"No trustee's {phase} was taken."):
            state = self._state()
            self._trustee.pin(each["fingerprint"] for each in state["lists"])
            waiting = [each for each in state["lists"] if state["number"] not in each[done]]
            if not waiting:
                return
            for each in waiting:
                if each["problem"]:
                    raise RehearsalError(f"A trustee's work was refused. {each['problem']}")
                if each["due"]:
                    self._work(phase, f"{each['id']}/", state["ceremony"])

    def expect_the_end(self) -> None:
        self._person.mail("Destroy your trustee")

    def _work(self, phase: str, path: str, ceremony: str) -> None:
        record, _newline, content = self._fetch(path).partition(b"\n")
        if phase == "shuffle":
            self._fetch(path, self._trustee.shuffle(content, json.loads(record)))
        else:
            self._fetch(path, self._trustee.decrypt(content, json.loads(record), ceremony))

    def _state(self) -> Any:
        return json.loads(self._fetch(""))

    def _fetch(self, path: str, message: str | None = None) -> bytes:
        answer = self._browser.fetch(self._address + path, message)
        if answer.status != 200:
            raise RehearsalError(f"A trustee got status {answer.status}: {answer.content[:400]!r}")
        return answer.content


def make_key(people: Sequence[Invitee]) -> list[Keyholder]:
    holders = [Keyholder(person) for person in people]
    for _step in range(STEPS_OF_THE_KEY):
        for holder in holders:
            holder.take_key_step()
    for holder in holders:
        holder.confirm()
    return holders


def open_boxes(holders: Sequence[Keyholder], threshold: int) -> None:
    """The first trustees never come back."""
    for phase in ("shuffle", "decrypt"):
        for holder in holders[-threshold:]:
            holder.act(phase)
    for holder in holders:
        holder.expect_the_end()


def faults_of_proofs(bundle: bytes, content: bytes) -> Iterator[str]:
    """`content` is election.bel."""
    try:
        files = archive.unpack(io.BytesIO(bundle))
        proved = verify_proofs(files, verify.verify(files), content)
    except CountingError as error:
        yield f"The proofs do not verify. {error}"
        return
    if proved.spoilt:
        yield f"Ballots that came out spoilt: {proved.spoilt}."
