import json
from datetime import date, datetime
from io import BytesIO
from pathlib import Path

import pytest
import xlsxwriter

from listbuilder.party.members.addresses import bare_address
from listbuilder.party.members.files.columns import guess_matching, read_member_tables
from listbuilder.party.members.files.dates import DateOrder, read_date
from listbuilder.party.members.files.headings import guess
from listbuilder.party.members.files.reading import read_members

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


def read(content):
    sheets = read_member_tables(content.encode() if isinstance(content, str) else content)
    return read_members(sheets, guess_matching(sheets))


@pytest.mark.parametrize("name", EXPECTED)
def test_files_as_offices_export_them(name):
    reading = read((FILES / name).read_bytes())

    assert [
        {"number": p.number, "name": p.name, "email": p.email or None}
        for p in reading.people.values()
    ] == EXPECTED[name]["members"]
    assert [p.lines for p in reading.problems] == [p["lines"] for p in EXPECTED[name]["reported"]]


@pytest.mark.parametrize(
    "line",
    [
        "Phone number:-|Mailing address:-|Email opt-in:-|Branch name:region|Member #:number"
        "|Member's full name:name|Primary e-mail address:email|Date joined:joined",
        "ID:-|MembershipNumber:number|first_name:first_name|LAST NAME:last_name"
        "|E-mail (home):email",
        "Hausnummer:-|Adresse:-|Mitgl.-Nr.:number|Name:last_name|Vorname:first_name"
        "|E-Mail-Adresse:email|Landesverband:region|Eintrittsdatum:joined",
        "Adres:-|Huisnummer:-|Lidnummer:number|Voornaam:first_name|Tussenvoegsel:infix"
        "|Achternaam:last_name|E-mailadres:email|Afdeling:region|Lid sinds:joined",
        "Adresse postale:-|N° d'adhérent:number|Nom:last_name|Prénom:first_name"
        "|Adresse électronique:email|Fédération:region|Date d’adhésion:joined",
        "Numéro de téléphone:-|Numéro de membre:number|Nom complet:name|Courriel:email",
        "Dirección:-|Correo postal:-|Nº de afiliado:number|Nombre:first_name|Apellidos:last_name"
        "|Dirección de correo electrónico:email|Agrupación:region|Fecha de alta:joined",
        "Número de socio/a:number|Nombre y apellidos:name|Correo:email",
        "Núm. socio:number|Nombre:first_name|Primer apellido:last_name"
        "|Segundo apellido:second_last_name",
        "Old member number:-|New member number:number|Name (first):first_name"
        "|Name (last):last_name",
        "Registratienummer:number|Contact name:name|Elektronische Post:email",
        "Member no:number|Preferred first name:first_name|Second name:last_name",
        "Party membership no. 2026:number|Mail address:-|Name:name|Contact:email",
    ],
)
def test_headings_are_guessed_by_their_words(line):
    headings, fields = zip(*(column.split(":") for column in line.split("|")), strict=True)
    row = ["a@example.org" if field == "email" else f"x{at}" for at, field in enumerate(fields)]

    assert guess(headings, [row]) == {field: at for at, field in enumerate(fields) if field != "-"}


def test_a_whole_name_beside_one_of_its_parts_stays_as_written():
    reading = read('ID,Name,First name\n1,"NORWOOD,  alice",alice\n')

    assert reading.people["1"].name == "NORWOOD,  alice"


def test_a_column_of_numbers_saved_with_decimals_loses_them():
    assert list(read("ID,Name\n1001.0,Ann\n1002.0,Bo\n").people) == ["1001", "1002"]
    assert list(read("ID,Name\n1001.0,Ann\n1001.1,Bo\n").people) == ["1001.0", "1001.1"]


def test_a_workbook_gives_numbers_as_text_and_dates_as_dates():
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "mm/dd/yy"}) as book:
        book.add_worksheet("About").write_row(0, 0, ["Made-up members"])
        sheet = book.add_worksheet("Members")
        sheet.write_row(0, 0, ["Member number", "Name", "Joined"])
        sheet.write_row(1, 0, [1001, "Ann", datetime(2020, 3, 4, 9, 30)])
        sheet.write_row(2, 0, [123456789012, "Bo", date(2021, 1, 2)])

    people = read(content.getvalue()).people

    assert {n: p.joined for n, p in people.items()} == {
        "1001": date(2020, 3, 4),
        "123456789012": date(2021, 1, 2),
    }


@pytest.mark.parametrize(
    "row",
    [
        ",Cy,cy@example.org",
        "3,Marsh, Cy,cy@example.org",
        "9.00720E+16,Cy,cy@example.org",
        "Total,5,",
        "#N/A,Cy,cy@example.org",
        "Exported by,The office,",
        f"3,{'C' * 201},cy@example.org",
    ],
)
def test_a_line_that_is_no_member_is_left_out_and_reported(row):
    good = "".join(f"{n},Ann {n},ann{n}@example.org\n" for n in range(10, 15))

    reading = read(f"Number,Name,Email\n{good}{row}\nNumber,Name,Email\n")

    assert len(reading.people) == 5
    assert [(p.lines, p.left_out) for p in reading.problems] == [([7], True)]


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("<mailto:A@Example.org>;", "a@example.org"),
        ("'a@example.org'", "a@example.org"),
        ("o’neil@exämple.org\u200b", "o'neil@exämple.org"),
        ("a@example.org, b@example.org", ""),
        ("a@example.org, B <b@example.org>", ""),
        ("a@example.org\nBcc: b@example.org", ""),
        ("=?utf-8?q?b?=@example.org", ""),
        ("a@example", ""),
        ("a..b@example.org", ""),
        ("jörg@example.org", ""),
    ],
)
def test_addresses(text, address):
    assert bare_address(text) == address


@pytest.mark.parametrize(
    "text",
    [
        "2020-03-04",
        "2020-03-04T09:30:00Z",
        "2020/3/4",
        "20200304",
        "43894",
        "04.03.2020",
        "4.3.20 09:30",
        "4th March 2020",
        "Mar 4, 2020",
        "04-Mar-20",
        "4. März 2020",
        "4 maart 2020",
        "4 mars 2020",
        "4 de marzo de 2020",
    ],
)
def test_dates_that_need_no_question(text):
    assert read_date(text, None) == date(2020, 3, 4)


@pytest.mark.parametrize(
    "text", ["31/02/2020", "2020", "soon", "4 jui 2020", "1 May 9999999999999"]
)
def test_what_is_no_date(text):
    assert read_date(text, DateOrder.DAY_FIRST) is None


@pytest.mark.parametrize(
    ("others", "joined"),
    [
        (["25/04/2020"], date(2020, 4, 3)),
        (["04/25/2020"], date(2020, 3, 4)),
        (["05/05/2020", "2020-04-25"], None),
        (["25/04/2020", "04/25/2020"], None),
    ],
)
def test_day_and_month_are_told_apart_only_by_proof(others, joined):
    rows = "".join(f"{n},Ann,{text}\n" for n, text in enumerate(["03/04/2020", *others]))

    reading = read(f"Number,Name,Joined\n{rows}")

    assert reading.people["0"].joined == joined
    assert reading.ambiguous_date == ("" if joined else "03/04/2020")


@pytest.mark.parametrize(
    "top",
    ["Member,Name,Email", "Member no,Member,Email", "Exported,3 March\nID,Name,Email,Tel,Tel"],
)
def test_a_bare_or_doubled_heading(top):
    reading = read(f"{top}\n7,Ann Lee,a@example.org\n8,Bo Ek,b@example.org\n")
    assert [(p.number, p.name) for p in reading.people.values()] == [
        ("7", "Ann Lee"),
        ("8", "Bo Ek"),
    ]


@pytest.mark.parametrize(
    "addresses", ["Old email,New email", "E-Mail (alt),E-Mail (neu)", "Email (old),Current email"]
)
def test_former_numbers_and_addresses_are_passed_over(addresses):
    header = f"Member number (old),Member number,Name,{addresses}"
    reading = read(f"{header}\n5,71,Jo Orr,old@example.org,jo@example.org\n")

    assert [(p.number, p.email) for p in reading.people.values()] == [("71", "jo@example.org")]


ROLL = "Number,Name,Email\n101,Ann,ann@example.com\n102,Bo,bo@post.example.org\n103,Cy,"


@pytest.mark.parametrize("whole", ["cy@example.com", "cy@post.example.org", "cy@elsewhere.com"])
def test_a_roll_cut_inside_its_last_address_is_reported(whole):
    for end in range(1, len(whole)):
        reading = read(ROLL + whole[:end])
        assert any("cut short" in p.why and p.lines == [4] for p in reading.problems), whole[:end]
    reading = read(ROLL + whole)
    assert (reading.people["103"].email, reading.problems) == (whole, [])
    assert "no line end" in reading.notes[0]


def test_no_link_goes_to_the_start_of_a_domain():
    reading = read(ROLL + "cy@example.co")
    assert list(reading.people) == ["101", "102"]
    assert [person.number for person in reading.left_out] == ["103"]
    assert read(ROLL + "cy@example.co\n").people["103"].email == "cy@example.co"


def test_a_roll_cut_inside_its_last_number_is_reported():
    [problem] = read("Name,Number\nAnn,101\nBo,102\nCy,10").problems
    assert problem.lines == [4]
