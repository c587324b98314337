"""A list as files. They get passed on, so they hold only what the public may be told."""

import csv
import io
import json
import re
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from counting.figures import figures_json
from counting.result import certificate_json
from listbuilder.outcome.results.explanations import ListEntry, entries, lot_places
from listbuilder.outcome.results.figures import figures_of
from listbuilder.outcome.results.models import ListVersion, published_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.standing import standing_json, standing_label

JSON_FORMAT = 1

# Where a spreadsheet may see a cell begin, whichever separator it expects, and then a formula.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")

Value = str | int | None


def as_csv(version: ListVersion) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_inert(value) for value in row] for row in _rows(version))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def as_xlsx(version: ListVersion) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": version.election.title, "created": version.counted_at})
        sheet, bold = workbook.add_worksheet(), workbook.add_format({"bold": True})
        for row, values in enumerate(_rows(version)):
            for column, value in enumerate(values):
                if isinstance(value, str):
                    sheet.write_string(row, column, value, None if row else bold)
                elif value is not None:
                    sheet.write_number(row, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()


def as_json(version: ListVersion) -> bytes:
    return json.dumps(_data(version), ensure_ascii=False, indent=2).encode()


def feed_of(election: Election) -> dict[str, Any] | None:
    """The JSON export of the latest published version, with the address of each place's photo."""
    version = published_version(election)
    return feed_of_version(version) if version else None


def feed_of_version(version: ListVersion) -> dict[str, Any]:
    data = _data(version)
    data["election"] = version.election.shown_title
    for place, entry in zip(data["places"], _listed(version), strict=True):
        place["photo"] = settings.PUBLIC_URL + entry.photo_url if entry.photo_url else None
    return data


def _data(version: ListVersion) -> dict[str, Any]:
    result = version.result
    return {
        "format": JSON_FORMAT,
        "election": version.election.title,
        "advisory": version.election.advisory,
        "version": version.number,
        "state": version.state.value,
        "standing": standing_json(version.election),
        "replaced_by": version.replaced_by and version.replaced_by.number,
        "certified_at": version.certified_at and version.certified_at.isoformat(),
        "published_at": version.published_at and version.published_at.isoformat(),
        "fingerprint": version.fingerprint,
        "ballots": {"total": result.total, "valid": result.valid},
        "order": result.order,
        "places": [
            {"place": each.final, "name": each.name, "counted": each.won, "reasons": each.reasons}
            for each in _listed(version)
        ],
        "droop": certificate_json(result.droop, result.people),
        "decided_by_lot": sorted({*lot_places(Reader(version))} & {*result.decided_by_lot}),
        **_figures(version),
    }


# Each file ending, with its writer and content type.
EXPORTS = {
    "csv": (as_csv, "text/csv; charset=utf-8"),
    "xlsx": (as_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "json": (as_json, "application/json"),
}


def _figures(version: ListVersion) -> dict[str, object]:
    result, figures = version.result, figures_of(version)
    if figures is None:
        return {}
    data = figures_json(figures, result.people, result.standing)
    told = ["first_choices", "representation"] if Reader(version).figures else []
    return {**{key: data[key] for key in told}, "same_as_by_parts": figures.by_parts}


def _listed(version: ListVersion) -> list[ListEntry]:
    return [entry for entry in entries(Reader(version)) if entry.final]


def _rows(version: ListVersion) -> list[list[Value]]:
    header: list[Value] = [_("Place"), _("Name"), _("Place in the count"), _("Reason for the move")]
    listed = _listed(version)
    rows: list[list[Value]] = [
        [entry.final, entry.name, entry.won, " ".join(entry.reasons)] for entry in listed
    ]
    notes = [_("Advisory vote")] if version.election.advisory else []
    if label := standing_label(version.election):
        notes.append(label)
    if version.replaced_by:
        notes.append(_("Replaced by version %(number)d") % {"number": version.replaced_by.number})
    elif version.set_aside_at:
        notes.append(_("Set aside"))
    if notes:  # In every row, so that they survive sorting and copying.
        header.append(_("Note"))
        rows = [[*row, ". ".join(notes)] for row in rows]
    if any(entry.first_choices is not None for entry in listed):
        header.append(_("First choices"))
        rows = [[*row, entry.first_choices] for row, entry in zip(rows, listed, strict=True)]
    return [header, *rows]


def _inert(value: Value) -> Value:
    return _FORMULA.sub(r"\1'", value) if isinstance(value, str) else value
