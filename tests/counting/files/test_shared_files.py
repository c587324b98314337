"""The public ballot files and the invented cases give the totals and lists that are stated."""

import json
import re

import pytest

from counting import AmbiguousFileError, BallotFileError, count, read_ballots
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared


def expected(folder):
    path = SHARED / folder / "expected.json"
    return json.loads(path.read_text()).items() if path.exists() else []


@pytest.mark.parametrize(("name", "right"), expected("ballots"))
def test_public_file(name, right):
    result = count(read_ballots(SHARED / "ballots" / name), places=right.get("places"))

    assert (result.total, result.valid) == (right["ballots"], right["valid"])
    if "order" in right:
        assert [c + 1 for c in result.listed] == right["order"]
    else:
        assert result.order[:10] == right["first_places"]


@pytest.mark.parametrize(("name", "right"), expected("cases"))
def test_case(name, right):
    if "refused" in right:
        line, culprit = re.findall(r"[0-9][0-9.]*", right["refused"])
        with pytest.raises(BallotFileError, match=rf"^Line {line}: .*{culprit}"):
            read_ballots(SHARED / "cases" / name)
        return
    result = count(read_ballots(SHARED / "cases" / name))

    assert (result.total, result.valid) == (right["ballots"], right["valid"])
    assert result.order == right["order"]


def test_a_form_with_several_questions_is_asked_which():
    path = SHARED / "ballots" / "msforms.xlsx"
    with pytest.raises(AmbiguousFileError, match="ranking:Question"):
        read_ballots(path)

    ballots = read_ballots(path, read_as=["ranking:Question"])

    assert ballots.candidates == ("Option 1", "Option 2", "Option 3")
    assert ballots.lines == ((1, (1, 0, 2)), (1, (2, 0, 1)))


ANSWERS = {
    "22_never_submitted.csv": ["leave-out:Date-submitted:empty"],
    "27_names_with_spaces_between.txt": ["split-names"],
    "28_two_contests.csv": ["candidates:List"],
}


@pytest.mark.parametrize(("name", "right"), expected("exports"))
def test_export(name, right):
    path, answers = SHARED / "exports" / name, ANSWERS.get(name, ())
    if answers:
        with pytest.raises(AmbiguousFileError) as question:
            read_ballots(path)
        assert all(word in str(question.value) for word in right.get("asks_about", ["spaces"]))
    result = count(read_ballots(path, read_as=answers))

    assert (result.total, result.valid) == (11, 11)
    if "order" in right:
        assert result.order == right["order"]
    else:
        assert ", ".join(result.order) in right["about"]
