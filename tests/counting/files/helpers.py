"""Invented ballots in every format, written here without the writers under test."""

import csv
import io
import zipfile
from collections import Counter
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from counting import AmbiguousFileError, BallotFileError
from counting.ballots import names_at
from counting.files.reading import read_data


def read(content, *answers):
    return read_data(content if isinstance(content, bytes) else content.encode(), answers)


def cast(ballots):
    """The ballots in a form that a test can spell out: {"Ann>Bo=Cy": 2}."""
    found = Counter()
    for weight, ranking in ballots.lines:
        ranks = ("=".join(sorted(ballots.candidates[c] for c in names_at(r))) for r in ranking)
        found[">".join(ranks)] += weight
    return dict(found)


def refusal(content, *answers):
    with pytest.raises(BallotFileError) as caught:
        read(content, *answers)
    return str(caught.value)


def choices(content, *answers):
    with pytest.raises(AmbiguousFileError) as caught:
        read(content, *answers)
    return [choice.key for choice in caught.value.choices]


def text_of(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def xlsx(*, hidden=(), **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name in hidden:
                sheet.hide()
    return data.getvalue()


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def ods_of(tables):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
        f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def ods(*, hidden=(), **sheets):
    def cell(value):
        if value == "":
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    # LibreOffice fills each sheet up with empty rows in this way.
    rest = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    return ods_of(
        "".join(
            f'<table:table table:name="{name}" table:style-name="{"hidden" * (name in hidden)}">'
            + "".join(f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows)
            + f"{rest}</table:table>"
            for name, rows in sheets.items()
        )
    )


# Each takes the names, and (weight, ranks) pairs in which a rank is a string of candidates'
# numbers: "2" is the second candidate, "23" two at one rank, and "" a skipped rank.


def blt(names, lines):
    rows = [" ".join([str(w), *("=".join(r) or "-" for r in ranks), "0"]) for w, ranks in lines]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    return "\n".join([f"{len(names)} 9", *rows, "0", *quoted, '"Made up"', ""])


def _orders(ranks):
    return [rank if len(rank) == 1 else "{" + ",".join(rank) + "}" for rank in ranks]


def _total(lines):
    return int(sum(float(weight) for weight, _ in lines))


def preflib(names, lines):
    head = [f"# NUMBER ALTERNATIVES: {len(names)}", f"# NUMBER VOTERS: {_total(lines)}"]
    head += [f"# ALTERNATIVE NAME {n}: {name}" for n, name in enumerate(names, 1)]
    return "\n".join([*head, *(f"{w}: {','.join(_orders(ranks))}" for w, ranks in lines), ""])


def old_preflib(names, lines):
    head = [str(len(names)), *(f"{n},{name} " for n, name in enumerate(names, 1))]
    head.append(f"{_total(lines)},{_total(lines)},{len(lines)}")
    return "\n".join([*head, *(",".join([str(w), *_orders(ranks)]) for w, ranks in lines), ""])


def abif(names, lines):
    head = [f"{{ballotcount: {_total(lines)}}}"]
    head += [f"=t{n}:[{name}]" for n, name in enumerate(names, 1)]
    rows = [
        f"{w}:" + ">".join("=".join(f"t{c}" for c in rank) or "skipped" for rank in ranks)
        for w, ranks in lines
    ]
    return "\n".join([*head, *rows, ""])


def scottish(names, lines):
    rows = [[len(names), 2, ""], *([w, *map("=".join, ranks), ""] for w, ranks in lines)]
    rows += [[f"Candidate {n}", name, "A party", ""] for n, name in enumerate(names, 1)]
    return text_of([*rows, ["Made up", ""]])


def _named(names, rank, joint="|"):
    return joint.join(names[int(c) - 1] for c in rank)


def rank_rows(names, lines):
    width = max(len(ranks) for _, ranks in lines)
    rows = [
        [w, *(_named(names, rank) for rank in ranks), *[""] * (width - len(ranks))]
        for w, ranks in lines
    ]
    return [["Weight", *(f"Rank {n + 1}" for n in range(width))], *rows]


def candidate_rows(names, lines):
    def cell(ranks, number):
        found = [at for at, rank in enumerate(ranks, 1) if str(number) in rank]
        return found[0] if len(found) == 1 else ", ".join(map(str, found))

    rows = [[w, *(cell(ranks, n + 1) for n in range(len(names)))] for w, ranks in lines]
    return [["Weight", *names], *rows]


def choice_rows(names, lines):
    rows = [
        [number, weight, at, _named(names, c)]
        for number, (weight, ranks) in enumerate(lines, 1)
        for at, rank in enumerate(ranks or [""], 1)
        for c in rank or [""]
    ]
    return [["ballot_id", "weight", "rank", "choice"], *rows]


def cell_rows(names, lines):
    rows = [[w, "".join(_named(names, rank, "=") + ";" for rank in ranks)] for w, ranks in lines]
    return [["Weight", "Ranking"], *rows]


LAYOUTS = {"rank": rank_rows, "candidate": candidate_rows, "choice": choice_rows, "cell": cell_rows}
CONTAINERS = {
    "csv": text_of,
    "ssv": lambda rows: text_of(rows, ";"),
    "tsv": lambda rows: text_of(rows, "\t"),
    "xlsx": lambda rows: xlsx(Votes=rows),
    "ods": lambda rows: ods(Votes=rows),
}
LISTS = {write.__name__: write for write in (blt, preflib, old_preflib, abif, scottish)}
FORMATS = LISTS | {
    f"{layout}-{container}": lambda names, lines, rows=rows, wrap=wrap: wrap(rows(names, lines))
    for layout, rows in LAYOUTS.items()
    for container, wrap in CONTAINERS.items()
}
TEXTS = {name: write for name, write in FORMATS.items() if not name.endswith(("xlsx", "ods"))}
# Those that list their candidates, ranked or not.
LISTING = LISTS | {name: w for name, w in FORMATS.items() if name.startswith("candidate")}


def each(formats):
    return pytest.mark.parametrize("write", formats.values(), ids=formats)
