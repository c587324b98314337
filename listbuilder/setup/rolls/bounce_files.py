"""Reading a mail provider's list of bounces, or a plain list of addresses."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from counting.errors import CountingError
from counting.files.tables import Table, is_workbook, read_tables
from counting.files.text import decode
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import without_controls
from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.identity import fold

MAX_MEGABYTES = 20
MAX_ROWS = 200_000
ROWS_ABOVE_HEADINGS = 20

# Headings, as `_key` gives them, the likeliest first.
ADDRESS = [
    "recipient",
    "recipients",
    "recipientemail",
    "recipientaddress",
    "destination",
    "to",
    "toemail",
    "emailaddress",
    "email",
    "emailid",
    "address",
    "contact",
    "contactemail",
    "mail",
    "emailadresse",
    "adresseemail",
    "emailadres",
]
REASON = [
    "error",
    "reason",
    "description",
    "details",
    "bouncereason",
    "suppressionreason",
    "type",
    "sttext",
    "event",
]
# A log has a row for each thing that happened to a mail, and few of them are bounces.
EVENT = ["event", "eventtype", "sttext", "lastdeliveryevent", "recordtype"]
BOUNCE = re.compile("bounce|rebo|blo[cq]|fail|drop|invalid|reject|err(?:or|eur)|(?:not|un)deliver")
# A list of suppressed addresses also has those that mail did reach.
KIND = ["status", "type", "reason", "suppressionreason"]
NO_BOUNCE = re.compile(
    "(?:spam)?complain(?:t|ed)|spam(?:report|notification)|(?:un)?subscribe.*|contactflaggedasspam"
    "|deliver(?:ed|y)|sent|process(?:ed|ing)|queued|open(?:ed)?|click(?:ed)?|deferred|autoresponder"
)
# A server's answer may quote a member's link or code.
SECRET = re.compile(r"\S*/v/\S*|\b(?:[0-9A-Z]{4}-?){5}\b")

Record = dict[str, str]


@dataclass
class Bounces:
    reasons: dict[str, str] = field(default_factory=dict)  # by address
    other_rows: int = 0  # such as deliveries and complaints
    unreadable_rows: int = 0


def read_bounces(data: bytes) -> Bounces:
    if len(data) > MAX_MEGABYTES * 1024**2:
        raise Refusal(_("The file is larger than %(n)d MB, the limit.") % {"n": MAX_MEGABYTES})
    found = Bounces()
    try:
        for record in _records(data):
            address = bare_address(_first(record, ADDRESS))
            if not address:
                found.unreadable_rows += 1
            elif _is_bounce(record):
                reason = SECRET.sub("…", without_controls(_first(record, REASON)[:1000]))
                found.reasons[address] = " ".join(reason.replace("\0", "").split())[:300]
            else:
                found.other_rows += 1
    except CountingError as error:
        raise Refusal(str(error)) from error
    if not (found.reasons or found.other_rows):
        raise Refusal(_("No e-mail address was found in this file."))
    return found


def _key(text: str) -> str:
    return re.sub("[^a-z]", "", fold(text[:60]))


def _first(record: Record, headings: list[str]) -> str:
    return next((record[heading] for heading in headings if record.get(heading)), "")


def _is_bounce(record: Record) -> bool:
    if event := _first(record, EVENT):
        return bool(BOUNCE.search(_key(event)))
    return not any(NO_BOUNCE.fullmatch(_key(record.get(heading, ""))) for heading in KIND)


def _records(data: bytes) -> Iterator[Record]:
    text = "" if is_workbook(data) else decode(data)[0].lstrip()
    if text.startswith(("{", "[")):
        yield from _json_records(text)
        return
    for table in read_tables(data, lambda cell: _key(cell) in ADDRESS + REASON, MAX_ROWS):
        yield from _table_records(table)


def _table_records(table: Table) -> Iterator[Record]:
    for line, cells in islice(table.rows(), ROWS_ABOVE_HEADINGS):
        headings = list(map(_key, cells))
        if set(headings) & set(ADDRESS) and "@" not in "".join(cells):
            below = (row for number, row in table.rows() if number > line)
            yield from (dict(zip(headings, row, strict=False)) for row in below)
            return
    for _line, cells in table.rows():  # Without headings, every address counts.
        addresses = [cell for cell in cells if bare_address(cell)] or [
            word for word in " ".join(cells).split() if bare_address(word)
        ]
        reason = next((cell for cell in cells if "@" not in cell), "")
        yield from ({"email": address, "reason": reason} for address in addresses or [""])


def _json_records(text: str) -> list[Record]:
    """Amazon's command line, and the other providers' interfaces, give JSON."""
    records = []

    def note(values: dict[str, object]) -> str:
        record = {_key(name): value for name, value in values.items() if isinstance(value, str)}
        if _first(record, ADDRESS):
            records.append(record)
        return record.get("code", "")  # Brevo's reason is an object.

    try:
        for document in text.splitlines() if re.match(r"\{.*\}\s*\n\{", text) else [text]:
            json.loads(document or "0", object_hook=note)
    except (ValueError, RecursionError) as error:
        raise Refusal(_("The file begins like JSON, but is damaged or cut short.")) from error
    return records
