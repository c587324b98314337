"""Reads an upload's files into what its page shows. Nothing here writes to the database."""

import heapq
import unicodedata
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext as _

from counting import AmbiguousFileError, BallotFileError, Ballots, CountingError
from counting.files.encodings import detect, encoding_choices
from counting.files.layouts.layout import from_data
from counting.files.merging import Part, merge
from counting.files.names import clean
from counting.files.reading import Start, draft, read_file
from counting.files.wording import Assumptions, quoted
from counting.limits import MAX_NAME_LENGTH
from listbuilder.office.uploads.models import BallotFile, Upload
from listbuilder.office.uploads.tables import describe
from listbuilder.vote.ballots.models import BallotSet

Progress = Callable[[int, int, str], None]


@dataclass(frozen=True)
class Outcome:
    state: Upload.State
    findings: dict[str, Any]
    packed: bytes | None = None


def read_upload(upload: Upload, progress: Progress) -> Outcome:
    files = list(upload.files.all())
    parts: list[Part] = []
    shown: dict[str, list[Any]] = {"tables": [], "encodings": []}
    for done, file in enumerate(files):
        progress(done, len(files) + 1, _("Reading %(file)s…") % {"file": file.name})
        data, encoding = file.content(), file.stated.get("encoding")
        layouts = [from_data(layout) for layout in file.stated.get("layouts", ())]
        start = Start(*file.stated.get("start", ()))
        shown["encodings"] += _encoding_menu(file, data)
        try:
            ballots, readers = read_file(data, file.answers, encoding, layouts, start)
        except BallotFileError as error:
            with suppress(BallotFileError):  # It may be no table at all.
                drafts = draft(data, Assumptions(file.answers), encoding, layouts, start)
                shown["tables"] += [describe(file, data, reader) for reader in drafts]
            fault = {"file": file.name, "file_id": file.pk, "line": error.line, **shown}
            fault["cause"] = error.cause
            if isinstance(error, AmbiguousFileError):
                return Outcome(Upload.State.QUESTION, {**fault, "choices": error.choices})
            return Outcome(Upload.State.REFUSED, fault)
        parts.append((file.name, ballots))
        shown["tables"] += [describe(file, data, reader) for reader in readers]
    progress(len(files), len(files) + 1, _("Preparing the preview…"))
    try:
        ballots = merge(parts)
        _check_names(ballots)
        findings = _preview(ballots, parts) | shown
    except CountingError as error:
        return Outcome(Upload.State.REFUSED, {"cause": str(error), **shown})
    ballot_set = BallotSet.of(ballots)
    findings["sha256"] = ballot_set.sha256
    return Outcome(Upload.State.READY, findings, bytes(ballot_set.data))


def _encoding_menu(file: BallotFile, data: bytes) -> list[dict[str, Any]]:
    with suppress(BallotFileError):
        if choices := encoding_choices(data):
            used = file.stated.get("encoding") or detect(data).removesuffix("-sig")
            labels = [(encoding, clean(label)) for encoding, label in choices]
            return [{"file": file.name, "file_id": file.pk, "used": used, "choices": labels}]
    return []


def _check_names(ballots: Ballots) -> None:
    for name in ballots.candidates:
        if len(name) > MAX_NAME_LENGTH or clean(name) != unicodedata.normalize("NFC", name).strip():
            message = _("The name %(name)s is too long, or holds characters that cannot be shown.")
            raise CountingError(message % {"name": quoted(name)})


def _preview(ballots: Ballots, parts: list[Part]) -> dict[str, Any]:
    reading = ballots.read()
    if not reading.valid:
        raise CountingError(_("No ballot ranks a candidate, so there is nothing to count."))
    first, ranked = Counter[int](), [0] * len(ballots.candidates)
    for weight, choices in reading.profile:
        first[choices[0]] += weight
        for candidate in choices:
            ranked[candidate] += weight
    commonest = heapq.nlargest(5, reading.profile, key=lambda line: (line[0], len(line[1])))
    return {
        "title": (ballots.title or PurePath(parts[0][0]).stem)[:200],
        "total": reading.total,
        "valid": reading.valid,
        "tidied": dict(reading.tidied),
        "notes": [clean(note) for note in ballots.notes],
        "files": [{"name": name, "total": own.total} for name, own in parts],
        "candidates": [
            {
                "name": name,
                "withdrawn": c in ballots.withdrawn,
                "first": first[c],
                "ranked": ranked[c],
            }
            for c, name in enumerate(ballots.candidates)
        ],
        "commonest": [
            {
                "ballots": weight,
                "names": [ballots.candidates[c] for c in choices[:8]],
                "more": len(choices[8:]),
            }
            for weight, choices in commonest
        ],
    }
