"""Text in any encoding, files that are open already, and workbooks with more than cells in them."""

import io

import pytest
import xlsxwriter
from click.testing import CliRunner
from PIL import Image

from counting import BallotFileError, read_ballots
from counting.cli import main
from counting.files.encodings import encoding_choices
from tests.counting.files.helpers import read, xlsx


def table(*names):
    return "Rank 1,Rank 2\n" + "".join(f"{name},Ann Lee\n" for name in names) * 2


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Núñez"]),
        ("cp1252", ["Seán Ó Briain", "Inês"]),
        ("cp1252", ["Íñigo Peña", "José García"]),
        ("mac-roman", ["Jürgen Müller", "René"]),
        ("cp1251", ["Иван Петров", "Ольга"]),
        ("utf-8", ["Łukasz", "Ольга"]),
        ("utf-32", ["Łukasz"]),
    ],
)
@pytest.mark.parametrize("plain_rows", [0, 2000])
def test_the_encoding_is_detected(encoding, names, plain_rows):
    ballots = read(table(*["Bo Ek"] * plain_rows, "Bo Ek", *names).encode(encoding))

    assert set(ballots.candidates) == {*names, "Ann Lee", "Bo Ek"}
    assert any("--encoding" in note for note in ballots.notes) != encoding.startswith("utf")


POLISH = table("Łukasz Żak", "Michał").encode("cp1250")


def test_the_menu_shows_the_accented_names_in_each_encoding():
    choices = dict(encoding_choices(POLISH))

    assert choices["cp1250"] == "Łukasz, Żak, Michał – Central European (Windows-1250)"
    assert choices["cp1252"].startswith("£ukasz")
    assert "utf-8" not in choices
    for nothing_to_choose in table("Bo").encode("utf-8-sig"), xlsx(V=[["Zoë"]]):
        assert encoding_choices(nothing_to_choose) == []


@pytest.mark.parametrize("command", [["count"], ["compare"], ["convert", "--to", "blt"]])
def test_commands_take_an_encoding(command, tmp_path):
    (path := tmp_path / "votes.csv").write_bytes(POLISH)

    done = CliRunner().invoke(main, [*command, str(path), "--encoding", "Windows-1250"])

    assert (done.exit_code, "Michał" in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("polish", "not an encoding"), ("base64", "not an encoding"), ("utf-8", "Line 2: The text")],
)
def test_a_wrong_encoding_is_refused(encoding, message):
    with pytest.raises(BallotFileError, match=message):
        read_ballots(io.BytesIO(POLISH), encoding=encoding)


def test_unicode_that_is_read_as_something_else_gets_a_note():
    ballots = read_ballots(io.BytesIO(table("Zoë").encode()), encoding="cp1252")
    assert "seems to be UTF-8" in ballots.notes[0]


def test_open_files(tmp_path):
    (path := tmp_path / "votes.csv").write_bytes(POLISH)
    right = read_ballots(path, encoding="cp1250")

    with path.open("rb") as binary, path.open(encoding="cp1250") as text:
        assert read_ballots(binary, encoding="cp1250") == read_ballots(text) == right
    assert read_ballots(io.StringIO(table("Bo")), io.BytesIO(xlsx(V=[["1st"], ["Bo"]]))).total == 3
    with path.open(encoding="utf-8") as text, pytest.raises(BallotFileError, match='with "rb"'):
        read_ballots(text)


def test_numbers_outside_a_workbooks_cells_are_no_strings():
    content, picture = io.BytesIO(), io.BytesIO()
    Image.new("RGB", (9, 9)).save(picture, "PNG")
    with xlsxwriter.Workbook(content) as book:
        book.set_custom_property("Minutes", 95)
        sheet = book.add_worksheet()
        for at, row in enumerate([["1st", "2nd"], ["Ann", "Bo"], ["Bo", "Ann"]]):
            sheet.write_row(at, 0, row)
        sheet.insert_image("H40", "logo.png", {"image_data": picture})
        sheet.data_validation("C2", {"validate": "integer", "criteria": ">", "value": 500})
        sheet.write_comment("A1", "2026")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=Sheet1!$A$2:$A$3"})
        sheet.insert_chart("H2", chart)

    assert read(content.getvalue()).total == 2
