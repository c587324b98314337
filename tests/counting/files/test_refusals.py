"""Bad files are refused with their line and cause, and large ones before they take any room."""

import io
import tracemalloc
import zipfile

import pytest

from counting import BallotFileError, read_ballots
from counting.ballots import BallotTally
from counting.files import tables, text, workbook
from counting.files.tables import read_tables
from counting.limits import MAX_FILE_BYTES, MAX_LINES
from tests.counting.files.helpers import FORMATS, cast, each, ods_of, read, refusal, xlsx, zipped

END = '0\n"A"\n"B"\n"Title"\n'
PREFLIB = "# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 3\n"
PREFLIB += "# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n"
WORKBOOK = xlsx(Votes=[["1st", "2nd"], ["A", "B"]])

BAD = {
    "empty": (b"", "The file is empty."),
    "only separators": (" ,,\n,,\n", "The file is empty."),
    "only a header": ("Rank 1,Rank 2\n", "Line 1: The file holds no ballots"),
    "no ballots": ("2 1\n" + END, "holds no ballots"),
    "PDF": (b"%PDF-1.7\n", "a PDF document"),
    "image": (b"\x89PNG\r\n\x1a\n", "an image"),
    "binary": (bytes(range(256)), "neither text nor a spreadsheet"),
    "web page": ("<!DOCTYPE html>\n<p>Sign in", "a web page"),
    "JSON": ('{"ballots": [["A", "B"]]}\n', "JSON"),
    "docx": (zipped({"word/document.xml": "<a/>"}), "a document, not a spreadsheet"),
    "zip": (zipped({"votes.blt": "2 1"}), "a zip archive"),
    "cut workbook": (WORKBOOK[:-40], "damaged or cut short"),
    "empty workbook": (xlsx(Votes=[]), "The workbook is empty"),
    "prose": ("Dear all,\nthe vote, as you know, closed.\nThanks, Jo\n", "No ballots were found"),
    "roll": (
        "Member number,First name,Last name,Email,Branch,Paid up,Years\n"
        "1,Lee,Ames,a@example.org,North,1,2\n2,Jo,Lee,b@example.org,North,0,3\n",
        "Line 1: The header does not say for certain",
    ),
    "results": ("Rank,Candidate,Votes\n1,Ann,40\n2,Bo,30\n", "No ballots were found"),
    "voters as columns": ("Rank,Voter 1,Voter 2\n1,A,B\n2,B,A\n", "No ballots were found"),
    "marks of a machine": (
        "Id,A Rank 1,B Rank 1,A Rank 2,B Rank 2\n1,1,0,0,1\n2,0,1,1,0\n",
        "No ballots were found",
    ),
    "two encodings": ("1st\nZoë\n".encode() + "Zoë\n".encode("cp1252"), "Line 3: The text is dam"),
    "lost 0": ("2 1\n1 1 2\n1 2 0\n" + END, "Line 2: “1 1 2” is not a ballot that ends with 0"),
    "early 0": ("2 1\n1 1 0\n0\n1 2 0\n" + END, "Line 4: A ballot stands after"),
    "decimal comma": ("2 1\n1,5 2 0\n" + END, "Line 2: The weight “1,5”"),
    "thousands": ("2 1\n1.000 2 0\n" + END, "Line 2: The weight “1.000”"),
    "negative weight": ("2 1\n-1 2 0\n" + END, "Line 2: The weight “-1”"),
    "unknown withdrawn": ("2 1\n-3\n1 2 0\n" + END, "Line 2: There is no candidate number 3"),
    "too few names": ("4 1\n1 2 0\n" + END, "Line 6: The header promises 4 candidates"),
    "too few voters": (PREFLIB + "2: 1\n", "Line 2: The header gives the number of ballots"),
    "cut at a comma": (PREFLIB + "3: 1,", "Line 5: The file ends in the middle"),
    "cut to a double": (PREFLIB + "2: 1\n1: 1", "Line 6: The file ends in the middle"),
    "ranks without a header": ("1st,2nd\n2nd,1st\n", "Line 1: "),
    "open brace": (PREFLIB + "3: {1,2\n", "Line 5: The braces"),
    "categories": ("# DATA TYPE: cat\n" + PREFLIB + "3: 1\n", "Line 1: PrefLib data of type"),
    "ABIF count": ("{ballotcount: 3}\n2:A>B\n", "Line 1: The header gives"),
    "ABIF cut": ("2:A>B\n1:B>\n", "Line 2: The ranking “B>” is broken"),
    "ABIF commas": ("2:A>B\n1:B,A\n", "Line 2: Commas give no order"),
    "unquoted comma": ("1st,2nd\nBo,Cy\nAmes, Lee,Bo\n", "Line 3: This row has 3 cells"),
    "open quote": ('1st,2nd\nA,B\n"B,A\nA,B\n', "Line 3: A quotation mark opens here"),
    "two stray quotes": ('1st,2nd,Notes\nA,B,"x\nB,A,\nA,B,"y\n', "Line 2: A quotation mark"),
    "missing rank": ("Rank 1,Rank 3\nA,B\n", "Line 1: The header has a column for rank 3"),
    "nameless candidate": ("Ann,,Cy\n1,2,3\n2,1,3\n", "Line 1: Column 2 holds ranks"),
    "unreadable ranks": ("Ann,Bo,Cy\nI,2,3\nII,1,3\n", "Line 1: “Ann” may be a candidate"),
    "rounded weight": ("1st,Count\nA,1.23E+05\n", "Line 2: The weight “1.23E+05”"),
    "no rank": ("Ann,Bo\n1,2\n2,1\n1,x\n", "Line 4: “x” under “Bo” is not a rank."),
    "half a rank": ("Ann;Bo\n1;2\n1,5;1\n", "Line 3: “1,5” under “Ann” is not a rank."),
    "no weight": ("1st,Count\nA,2\nB,\n", "Line 3: The weight “”"),
    "row in a sheet": (xlsx(V=[[], ["1st", "Count"], [], ["A", 0.5]]), "Line 4: The weight"),
    "cut name": ("1st,2nd\nAnna,Bo\nBo,Anna\nBo,An", "Line 4: The file ends in the middle"),
    "escape": ("1st\nA\x1b[2J\n", "Line 2: This is not plain text"),
}


@pytest.mark.parametrize(("content", "message"), BAD.values(), ids=BAD)
def test_is_refused(content, message):
    assert message in refusal(content)


def with_sheet(cells):
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", cells.encode() + b"</sheetData>")
    return zipped(members)


HUGE = {
    "BLT header": lambda: "1000000000 1\n1 1 0\n" + END,
    "PrefLib header": lambda: "1000000000\n1,A\n",
    "weight": lambda: f"2 1\n{'9' * 5000} 1 0\n{END}",
    "ballots": lambda: f"2 1\n{10**16} 1 0\n{END}",
    "line": lambda: "2 1\n1 " + "1 " * 600_000,
    "cell": lambda: "1st\n" + "A" * 200_000,
    "name": lambda: "1st\n" + "A" * 600,
    "columns": lambda: "1st" + ",a" * 3000,
    "names": lambda: "1st\n" + "".join(f"Name {n}\n" for n in range(5000)),
    "far cell": lambda: with_sheet('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
    "repeated cell": lambda: ods_of(
        '<table:table table:name="V"><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table>'
    ),
    "repeated row": lambda: ods_of(
        '<table:table table:name="V">'
        f'<table:table-row table:number-rows-repeated="{MAX_LINES + 2}">'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
        "</table:table>"
    ),
    "repeated space": lambda: ods_of(
        '<table:table table:name="V"><table:table-row><table:table-cell office:value-type="string">'
        '<text:p><text:s text:c="2000000000"/></text:p></table:table-cell></table:table-row>'
        "</table:table>"
    ),
}


@pytest.mark.parametrize("make", HUGE.values(), ids=HUGE)
def test_past_a_limit_is_refused_in_little_memory(make):
    content = make()
    tracemalloc.start()
    try:
        assert "limit" in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_endlessly_nested_xml_is_refused_in_little_memory():
    content = ods_of("<a>" * 1_000_000)
    tracemalloc.start()
    try:
        assert "damaged" in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_formatting_far_from_the_table_does_no_harm():
    assert read(with_sheet('<row r="1048576"><c r="XFD1048576" s="0"/></row>')).total == 1


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 100_000)
    bomb = with_sheet(" " * 200_000)
    assert "unpacks to more than" in refusal(bomb)

    size = max(member.file_size for member in zipfile.ZipFile(io.BytesIO(bomb)).infolist())
    lying = bomb.replace(size.to_bytes(4, "little"), (900).to_bytes(4, "little"))
    assert "damaged" in refusal(lying)

    one_string_many_times = xlsx(V=[["x" * 30_000]] * 10)
    assert "unpacks to more than" in refusal(one_string_many_times)


def test_paths_that_are_too_large_or_no_file(tmp_path):
    large = tmp_path / "large.blt"
    with large.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)

    for path, cause in [(large, "larger than"), (tmp_path, "opened"), (tmp_path / "no", "opened")]:
        with pytest.raises(BallotFileError, match=cause):
            read_ballots(path)


@pytest.mark.parametrize("kind", FORMATS)
def test_too_many_rows_are_refused_before_a_ballot_is_read(kind, monkeypatch):
    write = FORMATS[kind]
    monkeypatch.setattr(text, "MAX_LINES", 3)
    monkeypatch.setattr(tables.read_tables, "__defaults__", (tables._nothing, 3, None))
    monkeypatch.setattr(tables.text_table, "__defaults__", (tables._nothing, (), 3))
    names, lines = ["Ann", "Bo", "Cy", "Di"], [(2, [c]) for c in "1234"]
    monkeypatch.setattr(text, "_check_all_lines", lambda text: None)
    most = 2 if kind.endswith("ods") else 3  # A formatted, empty row closes an ods sheet.
    assert read(write(names, lines[:most]), "as-ranks").total == 2 * most

    monkeypatch.delattr(BallotTally, "add")
    assert "more than 3 lines or rows" in refusal(write(names, lines))


def test_the_rows_of_a_workbook_are_counted_before_it_is_parsed(monkeypatch):
    monkeypatch.delattr(workbook._Measure, "part")
    with pytest.raises(BallotFileError, match="more than 2 lines or rows"):
        read_tables(xlsx(V=[["a"]] * 4), max_rows=2)


def test_empty_rows_do_not_count_towards_the_limit():
    assert read_tables(b'a,b\n\n1,2\n"",""\n,3\n , \n', max_rows=2)


def test_short_rows_below_a_wide_header_are_refused_at_once():
    with pytest.raises(BallotFileError, match="200,000,000 cells"):
        read_tables(b"a," * 1999 + b"a\n" + b"1\n" * 100_001)


def test_a_workbook_loses_its_nul_characters():
    (table,) = read_tables(xlsx(V=[["Na\0me", "\0 Region"], ["\0", ""], ["Ann\0", "a\nb"]]))
    assert [*table.rows()] == [(1, ["Name", "Region"]), (3, ["Ann", "a\nb"])]


@each(FORMATS)
def test_a_name_loses_its_direction_overrides(write):
    ballots = read(write(["Ann \u202eeeL\u202c", "\u2067Bo\u2069"], [(2, "12"), (3, "21")]))
    assert cast(ballots) == {"Ann eeL>Bo": 2, "Bo>Ann eeL": 3}


def test_an_escaped_direction_override_is_dropped_too():
    assert read('{"title": "A\\u202eB"}\n2:Ann>Bo\n').title == "AB"
    assert read('Count,"Candidate 1: ""A\\u202eB"""\n2,1\n').candidates == ("AB",)
