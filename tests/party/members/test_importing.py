import json
import subprocess
import sys
from datetime import date
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from listbuilder.hosting.cli import import_members as cli
from listbuilder.party.members.models import ImportFile, Member, Register
from listbuilder.setup.rolls.services import drawing
from tests.counting.files.helpers import xlsx
from tests.fixtures.members import MEMBERS, start_importing
from tests.fixtures.processes import users_environment
from tests.party.members.test_reading import EXPECTED, FILES


def stored(*fields):
    return list(Member.objects.current().values_list(*fields))


def test_importing_again_updates_and_doubles_nobody(import_members):
    import_members()
    import_members(MEMBERS.replace("cy@", "marsh@") + "005,Eve,eve@example.org,,,\n")

    assert sorted(stored("number", "email")) == [
        ("001", "berg@example.org"),
        ("002", "berg@example.org"),
        ("003", "marsh@example.org"),
        ("004", ""),
        ("005", "eve@example.org"),
    ]
    assert (Member.objects.count(), Register.objects.count(), ImportFile.objects.count()) == (
        5,
        1,
        0,
    )


def test_a_workbook_with_nul_characters_is_imported_without_them(import_members):
    import_members(xlsx(V=[["Number", "Name", "Hob\0by"], ["1", "Ann\0 \u202eLee", "Che\0ss"]]))

    assert stored("name", "other") == [("Ann Lee", {"Hobby": "Chess"})]


def test_numbers_that_lost_their_zeros_double_nobody(import_members):
    import_members()
    import_members(MEMBERS.replace("\n00", "\n"))

    assert sorted(stored("number")) == [("1",), ("2",), ("3",), ("4",)]


def test_details_for_which_the_file_has_no_column_are_kept(import_members):
    import_members()
    import_members("Member number,Name\n001,Änne Holm\n")

    member = Member.objects.current().get(number="001")
    assert (member.name, member.email, member.region) == ("Änne Holm", "berg@example.org", "North")
    assert (member.joined, member.other, member.lapsed) == (
        date(2019, 5, 1),
        {"Paid up": "yes"},
        False,
    )


def test_absentees_lapse_and_come_back_but_a_faulty_line_lapses_nobody(import_members):
    import_members()
    import_members("Member number,Name\n001,Änne\n002,Bo\n002,Another\n", lapse=True)

    assert sorted(stored("number", "name", "lapsed"))[1:] == [
        ("002", "Bo Berg", False),
        ("003", "=Cy Marsh", True),
        ("004", "Dev Patel", True),
    ]
    import_members()
    assert set(stored("lapsed")) == {(False,)}


def test_an_import_that_dies_halfway_shows_nothing_and_can_start_again(
    import_members, monkeypatch, run_jobs
):
    import_members()
    before = stored("number", "name")
    run = start_importing("Member number,Name\n9,New\n")
    with monkeypatch.context() as patch:
        patch.setattr(drawing, "publish_register", lambda **_: sys.exit())
        with pytest.raises(SystemExit):
            run.execute()

    assert stored("number", "name") == before
    run.execute()
    run_jobs()
    assert stored("number", "name") == [*before, ("9", "New")]
    assert Member.objects.count() == 5


def test_of_two_imports_from_one_preview_the_second_is_refused(import_members):
    late = start_importing("Member number,Name\n9,Late\n", lapse=True)
    import_members()

    late.execute()

    late.job.refresh_from_db()
    assert "Another import" in late.job.failure_text
    assert stored("lapsed") == [(False,)] * 4


def test_a_column_of_personal_details_is_not_offered_for_selections(import_members):
    rows = "".join(f"{n},Ann,DE{n},{'yes' if n else ''}\n" for n in range(20))
    import_members(f"Number,Name,IBAN,Paid\n{rows}")

    assert Register.current().groups == {"Paid": {"yes": 19, "": 1}}


def test_a_dry_run_prints_only_json_and_makes_no_installation(tmp_path):
    name = "02_semicolon_cp1252_german.csv"
    environment = users_environment(LISTBUILDER_DATA=str(tmp_path / "data"))
    command = [sys.executable, "-m", "listbuilder", "import-members", FILES / name]

    done = subprocess.run(
        [*command, "--dry-run", "--json"], env=environment, capture_output=True, check=True
    )

    assert json.loads(done.stdout) == {"members": EXPECTED[name]["members"], "problems": []}
    assert not list(tmp_path.iterdir())


@pytest.fixture
def command(db, tmp_path, monkeypatch):
    monkeypatch.setattr(cli, "open_installation", lambda data: None)

    def command(text, *options, input=None):
        (tmp_path / "members.csv").write_text(text, encoding="utf-8")
        return CliRunner().invoke(cli.command, [str(tmp_path / "members.csv"), *options], input)

    return command


def test_the_command_lapses_only_when_told_to(command):
    command(MEMBERS)

    assert "lacks 3 members: kept" in command("Number,Name\n001,Änne\n").output
    assert not Member.objects.current().filter(lapsed=True).exists()
    command("Number,Name\n001,Änne\n", "--lapse")
    assert Member.objects.current().filter(lapsed=True).count() == 3


def test_the_command_asks_for_what_it_cannot_know(command):
    text = "Key,Name,Joined\n1,Ann,03/04/2020\n"

    assert "--column number=HEADING" in command(text).stderr
    assert "--dates day-first" in command(text, "--column", "number=Key").stderr
    assert not stored("number")
    command(text, "--column", "number=Key", "--dates", "month-first")
    assert stored("number", "joined") == [("1", date(2020, 3, 4))]


MARRIED, REMARRIED = (
    f"Number;Name;Email\n{line};m3@example.org\n" for line in ("0003;Married", "3;Remarried")
)


def test_without_a_terminal_a_doubt_is_imported_and_listed(command):
    command(MARRIED)

    (problem,) = json.loads(command(REMARRIED, "--json").stdout)["problems"]

    assert problem["lines"] == [2]
    assert "Married (0003, m3@example.org) and Remarried (3, m3@example.org)" in problem["why"]
    assert stored("number") == [("0003",), ("3",)]


def test_at_a_terminal_a_doubt_is_asked_about(command, monkeypatch):
    command(MARRIED)
    monkeypatch.setattr(cli, "sys", SimpleNamespace(stdin=SimpleNamespace(isatty=lambda: True)))

    assert "may be one person" in command(REMARRIED, input="one\n").stderr
    assert stored("number", "name") == [("3", "Remarried")]


def test_a_dry_run_lists_the_doubts_within_the_file(command):
    text = "Number,Name\n0042,Ann Lee\n42,LEE Ann\n042,Bo Ek\n"

    problems = json.loads(command(text, "--dry-run", "--json").stdout)["problems"]

    assert [problem["lines"] for problem in problems] == [[2, 3]]


def test_the_command_remembers_its_columns(command):
    text = "Key,Name,Region,Group\n1,Ann,North,Port\n"
    command(text, "--column", "number=Key", "--column", "region=Group")

    assert "1 unchanged" in command(text).output
    assert stored("region") == [("Port",)]


@pytest.mark.parametrize(
    "line",
    [",Bo Berg,berg@example.org", "#N/A,Bo Berg,", "2,Berg, Bo,b@example.org", "9.0E+16,BO BERG,"],
)
def test_a_line_without_its_number_lapses_nobody_whom_it_may_mean(import_members, line):
    import_members()
    import_members(f"Member number,Name,Email\n003,Cy,cy@example.org\n{line}\n", lapse=True)

    assert sorted(number for number, lapsed in stored("number", "lapsed") if lapsed) == [
        "001",
        "004",
    ]


def test_the_command_takes_an_encoding(command, tmp_path):
    (path := tmp_path / "polish.csv").write_bytes("1,Łukasz Żak,l@example.org\n".encode("cp1250"))

    assert CliRunner().invoke(cli.command, [str(path), "--encoding", "cp1250"]).exit_code == 0
    assert stored("name") == [("Łukasz Żak",)]


def test_the_command_remembers_an_encoding_and_says_so(command, tmp_path):
    (path := tmp_path / "polish.csv").write_bytes("Number,Name\n1,Łukasz Żak\n".encode("cp1250"))
    CliRunner().invoke(cli.command, [str(path), "--encoding", "cp1250"])

    assert "Read as cp1250" in CliRunner().invoke(cli.command, [str(path)]).output
    assert stored("name") == [("Łukasz Żak",)]
