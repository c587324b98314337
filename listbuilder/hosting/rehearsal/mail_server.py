"""A mail server on loopback that delivers nothing and keeps everything."""

import asyncio
import email
import re
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from email.header import decode_header, make_header

from aiosmtpd.smtp import SMTP, Envelope, Session

from listbuilder.hosting.rehearsal.journal import SECONDS_TO_WAIT, Journal, RehearsalError


@dataclass(frozen=True)
class Mail:
    subject: str
    text: str

    def find(self, pattern: str) -> str:
        found = re.search(pattern, self.text, re.MULTILINE)
        if found is None:
            raise RehearsalError(
                f"The mail “{self.subject}” lacks what its reader looks for: {pattern}"
            )
        return found[0].strip()

    @property
    def link(self) -> str:
        return self.find(r"https?://\S+")


class MailServer:
    def __init__(self, port: int, journal: Journal) -> None:
        self.url = f"smtp://127.0.0.1:{port}"
        self._journal = journal
        self._boxes: defaultdict[str, list[bytes]] = defaultdict(list)
        self._arrivals: list[str] = []
        self._last_activity = time.monotonic()

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:
        for address in envelope.rcpt_tos:
            self._boxes[address].append(envelope.original_content or b"")
            self._arrivals.append(address)
        self._last_activity = time.monotonic()
        self._journal.count("mails")
        return "250 OK"

    def look_for(self, address: str, subject: str, *, containing: str = "") -> Mail | None:
        """The newest such mail."""
        for mail in map(_read, self._boxes[address][::-1]):
            if subject in mail.subject and containing in mail.text:
                return mail
        return None

    def count(self, subject: str) -> int:
        """How many such mails have come, for anybody."""
        boxes = list(self._boxes.values())
        return sum(subject in _read(mail).subject for box in boxes for mail in box)

    def wait_for(self, address: str, subject: str, *, containing: str = "") -> Mail:
        for _try in self._while_mail_comes():
            if mail := self.look_for(address, subject, containing=containing):
                return mail
        raise RehearsalError(f"No mail “{subject}” came for {address}.")

    def arrivals(self) -> Iterator[str]:
        """The address of each mail so far, and of each further one as it comes."""
        seen = 0
        for _try in self._while_mail_comes():
            new = self._arrivals[seen:]
            seen += len(new)
            yield from new

    def _while_mail_comes(self) -> Iterator[None]:
        """While any mail is arriving, the one that is awaited may still be in the queue."""
        started = time.monotonic()
        while time.monotonic() < max(started, self._last_activity) + SECONDS_TO_WAIT:
            yield
            if self._journal.stopped.wait(0.1):
                return


def _read(content: bytes) -> Mail:
    """With the older of Python's two mail parsers, which is much the faster."""
    message = email.message_from_bytes(content)
    subject = " ".join(str(make_header(decode_header(message["Subject"]))).split())
    plain = (part for part in message.walk() if part.get_content_type() == "text/plain")
    body = next(plain).get_payload(decode=True)
    return Mail(subject, body.decode() if isinstance(body, bytes) else "")


@contextmanager
def running_mail_server(journal: Journal) -> Iterator[MailServer]:
    listener = socket.create_server(("127.0.0.1", 0))
    inbox = MailServer(listener.getsockname()[1], journal)
    finished = threading.Event()

    async def serve() -> None:
        loop = asyncio.get_running_loop()
        server = await loop.create_server(lambda: SMTP(inbox, hostname="localhost"), sock=listener)
        await asyncio.to_thread(finished.wait)
        server.close()

    thread = threading.Thread(target=asyncio.run, args=[serve()], name="mail server")
    thread.start()
    try:
        yield inbox
    finally:
        finished.set()
        thread.join()
