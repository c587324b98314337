import json
import os
import pty
import subprocess
import sys

import pytest

from counting import Ballots
from counting.cli.terminal import plain
from counting.methods import METHODS
from tests.counting.methods.contests import EXAMPLE_1

CLAIM_9 = "36 BACD, 23 ACDB, 21 DCAB, 20 CABD"
COMMAND = [sys.executable, "-m", "counting", "count"]


def lines(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_prints_the_list_and_its_certificate(cli, blt):
    result = cli("count", blt(EXAMPLE_1))
    assert "1 C|2 A|3 B|4 D" in "|".join(lines(result))
    assert "Droop proportional" in result.stdout
    assert result.stderr == ""


def test_a_list_that_fails_is_not_called_proportional(cli, blt):
    shown = cli("count", blt(CLAIM_9)).stdout
    assert "36 ballots rank B above all others: owed 1 of the top 2, given 0." in shown
    assert "proportional" not in shown


def test_says_what_the_guard_moved(cli, blt):
    shown = cli("count", blt(CLAIM_9), "--guard", "--explain", "2").stdout
    assert "B moved from place 3 to place 2." in shown
    assert "The guard gave this place." in shown


def test_json_is_alone_on_standard_output_also_with_explain(cli, blt):
    data = json.loads(cli("count", blt(EXAMPLE_1), "--json", "--explain", "2").stdout)
    assert data["order"] == ["C", "A", "B", "D"]
    assert data["explain"]["stage"] == "count"
    row = next(row for row in data["explain"]["rows"] if row["row"] == "2b")
    assert {"candidate": "A", "rank": 2, "value": "4005/134"} in row["cells"]


def test_withdrawn_candidates_stay_among_the_candidates(cli, blt):
    data = json.loads(cli("count", blt(EXAMPLE_1), "--withdraw", "c", "--json").stdout)
    assert (data["candidates"], data["order"]) == (list("ABCD"), list("ADB"))


def test_explain_prints_table_2(cli, blt):
    assert lines(cli("count", blt(EXAMPLE_1), "--explain", "2"))[-8:-1] == [
        "1 60 0 51 0 45 44 0 Promote A1, B1. Reduce D1",
        "2a 60 0 51 0 89 0 0 Promote C",
        "2b 60 29.89 51 0 P 0 29.44 Promote A1, B1. Exclude D",
        "3a 60 0 51 0 89 X X Promote C",
        "3b 60 44.5 51 0 P X X Promote A1. Reduce B1",
        "4a 60 0 0 0 140 X X Promote C",
        "4b 60 54.41 0 37.38 P X X Promote A1. Exclude B. A takes the place",
    ]


def test_many_rounds_are_folded_and_many_ties_summed_up(cli, blt):
    path = blt(Ballots.from_pairs((1, [f"Candidate {n:02}"]) for n in range(30)))
    folded = cli("count", path, "--explain", "2").stdout
    assert "The lot gave place 2." in folded
    assert "The lot chose the lowest hopeful in 435 rounds" in folded
    assert len(folded.splitlines()) < 160
    data = json.loads(cli("count", path, "--explain", "1", "--rounds", "3-4,9", "--json").stdout)
    assert [row["row"] for row in data["explain"]["rows"]] == ["3", "4", "9"]


@pytest.mark.parametrize("name", METHODS)
def test_every_method_counts_and_explains(cli, blt, name):
    arguments = ["count", blt(EXAMPLE_1), "--method", name, "--explain", "1"]
    arguments += [] if name == "irv" else ["--places", "3"]
    data = json.loads(cli(*arguments, "--json").stdout)
    assert data["method"] == name
    assert len(data["order"]) == (1 if name == "irv" else 3)
    assert data["ballots"]["valid"] == 200
    assert ("For comparison only" in cli(*arguments).stdout) == (name != "top-down")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--withdraw", "Z\x1b[2J"], "No candidate is called “Z\\x1b[2J”"),
        (["--places", "0"], "--places"),
        (["--explain", "5"], "no place 5"),
        (["--explain", "2", "--rounds", "9"], "4 rounds, so no round 9"),
        (["--explain", "2", "--rounds", "x"], "--rounds takes"),
        (["--rounds", "1"], "needs --explain"),
        (["--method", "borda"], "'borda' is not one of"),
        (["--method", "stv"], "--places N"),
        (["--method", "irv", "--places", "2"], "elects one candidate"),
        (["--method", "otten", "--guard"], "top-down count alone"),
        (["--method", "otten", "--explain", "5"], "no place 5"),
    ],
)
def test_a_refusal_names_its_cause_and_prints_no_half_count(cli, blt, arguments, cause):
    result = cli("count", blt(EXAMPLE_1), *arguments)
    assert result.exit_code
    assert cause in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("name", ["missing.blt", ""])
def test_a_missing_file_or_a_folder_is_refused(cli, tmp_path, name):
    result = cli("count", str(tmp_path / name))
    assert result.exit_code
    assert "cannot be opened" in result.stderr


def test_ctrl_c_leaves_no_traceback(cli, blt, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("counting.cli.commands.count", interrupt)
    result = cli("count", blt(EXAMPLE_1))
    assert (result.exit_code, result.stdout, result.stderr.strip()) == (1, "", "Aborted!")


def test_names_are_neither_markup_nor_escapes_nor_cut(cli, blt):
    long = "Wolfeschlegelsteinhausen " * 8 + "Sr"
    ballots = Ballots.from_pairs([(3, ["[red]Al[/red]"]), (2, ["Bo\x1b[31m"]), (1, [long])])
    assert {"1 [red]Al[/red]", "2 Bo\\x1b[31m", f"3 {long}"} < set(
        lines(cli("count", blt(ballots)))
    )
    assert plain("Bo\u202e") == "Bo\\u202e"  # A bundle's names may hold an override.


def test_a_terminal_that_is_not_utf_8_gets_the_missing_letters_spelled_out(blt):
    path = blt(Ballots.from_pairs([(2, ["Łucja"]), (1, ["Zoë"])]))
    environment = os.environ | {"PYTHONIOENCODING": "latin-1"}
    done = subprocess.run([*COMMAND, path], capture_output=True, env=environment, check=True)
    assert b"\\u0141ucja" in done.stdout
    assert b"Zo\xeb" in done.stdout


def test_a_closed_pipe_ends_it_quietly_and_a_small_count_loads_nothing_heavy(blt):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], blt(EXAMPLE_1)]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert done.returncode == 1
    assert all(line.startswith("import time:") for line in done.stderr.splitlines())
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert not loaded & {"numba", "django", "highspy", "rich.console"}


def test_a_terminal_gets_a_progress_bar_on_standard_error(blt):
    screen, terminal = pty.openpty()
    done = subprocess.run(
        [*COMMAND, blt(EXAMPLE_1), "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"Counting" in os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert json.loads(done.stdout)["order"] == ["C", "A", "B", "D"]


def test_a_fixed_name_close_to_a_candidate_gets_a_note(cli, blt, tmp_path):
    rules = tmp_path / "rules.toml"
    rules.write_text('[fixed]\n"Ada Lens" = 1\n')
    ballots = blt(Ballots.from_pairs([(2, ["Ada Lenz", "Bo Ek"])]))
    result = cli("count", ballots, "--composition", str(rules), "--json")
    assert json.loads(result.stdout)["order"] == ["Ada Lens", "Ada Lenz", "Bo Ek"]
    assert "“Ada Lens” and “Ada Lenz” nearly match" in result.stderr


def test_a_fixed_place_that_moved_up_is_not_called_a_step_down(cli, blt, tmp_path):
    rules = tmp_path / "rules.toml"
    rules.write_text('left = ["C"]\n[fixed]\nA = 3\n[step_down]\nA = 2\n')
    ballots = blt(Ballots.from_pairs([(2, "ABC")]))
    shown = cli("count", ballots, "--composition", str(rules), "--explain", "2").stdout
    assert "This place is fixed." in shown
    assert "A has a fixed place" in cli("count", ballots, "--composition", str(rules)).stdout


def test_says_who_is_represented_and_what_the_certificate_required(cli, blt):
    shown = lines(cli("count", blt(EXAMPLE_1)))
    assert "First choices: A 60, B 51, C 45 and D 44." in shown
    assert "2 105 (52%) 200 (100%) B, by 51 (26%)" in shown
    assert "2 of A, C and D in the top 2, ranked above all others by 149 ballots." in shown
    assert "This is also the list of top-down-by-parts." in shown
    assert "It required nothing here" in cli("count", blt("4 A, 3 B, 3 C"), "--places", "1").stdout
    assert "by 66 ballots: more than the quota of 50." in (
        cli("count", blt("35 AC, 34 BC, 31 CB")).stdout
    )
    other = json.loads(cli("count", blt(EXAMPLE_1), "--method", "bottom-up", "--json").stdout)
    assert other["representation"][0]["first_choice"] == 60
