"""The demo's mailbox: files in its data folder, which its mail page shows. Nothing is sent."""

import json
import time
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from django.conf import settings
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.message import EmailMessage

from listbuilder.core.mail.letters import Button, Code, Message


def folder() -> Path:
    return Path(settings.DATA_DIR) / "demo-mail"


class Mailbox(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder().mkdir(exist_ok=True)
        for message in email_messages:
            assert isinstance(message, Message)
            body = [asdict(p) if isinstance(p, Button | Code) else p for p in message.letter.body]
            kept = {"to": message.to[0], "subject": message.subject, "body": body}
            draft = folder() / f"{time.time_ns()}.draft"
            draft.write_text(json.dumps(kept, default=str))
            draft.rename(draft.with_suffix(".json"))
        return len(email_messages)
