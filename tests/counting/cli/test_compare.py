import json

from counting import Ballots
from counting.methods import METHODS
from tests.counting.methods.contests import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3


def test_sets(cli, blt):
    path = blt(EXAMPLE_1)
    assert json.loads(cli("sets", path, "--places", "3", "--json").stdout) == [
        ["A", "B", "C"],
        ["A", "B", "D"],
    ]
    assert "A and C\nA and D\nC and D\n3 sets" in cli("sets", path, "--places", "2").stdout


def test_too_many_sets_leave_the_conditions_and_no_partial_json(cli, blt):
    path = blt(Ballots.from_pairs([(30, ["Ann"]), *((1, [f"C{n}"]) for n in range(49))]))
    shown = cli("sets", path, "--places", "20").stdout
    assert "30 ballots rank Ann above all others: owed 1 seat." in shown
    assert "too many to list" in shown
    result = cli("sets", path, "--places", "20", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "too many to list" in result.stderr


def test_compare_shows_the_papers_argument(cli, blt):
    assert "going from 2 seats to 3 unseats C" in cli("compare", blt(EXAMPLE_1)).stdout
    assert "otten:\n  51 ballots rank B and E" in cli("compare", blt(EXAMPLE_2)).stdout
    assert "stv, 3 seats: of A, B, C and D it elects A, B and C." in (
        cli("compare", blt(EXAMPLE_3)).stdout
    )


def test_compare_as_json(cli, blt):
    methods = json.loads(cli("compare", blt(EXAMPLE_1), "--places", "2", "--json").stdout)[
        "methods"
    ]
    assert list(methods) == list(METHODS)
    assert methods["bottom-up"]["order"] == ["A", "D"]
    assert methods["stv"]["unseatings"] == [{"seats": 2, "unseated": ["C"]}]
