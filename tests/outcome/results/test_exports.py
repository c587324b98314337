import csv
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from tests.fixtures.lists import SHORT_OF_DROOP, page_of
from tests.fixtures.votes import change

NAMES = ["=1+1", "+A1", "-2", "@SUM(A1)", "Ada;=1+1", "Zoë Ng-Li"]


@pytest.fixture
def export(officer_client):
    return lambda version, kind: officer_client.get(page_of(version, "export", kind))


@pytest.fixture
def odd_names(count_list):
    return count_list([(len(NAMES) - n, [name]) for n, name in enumerate(NAMES)])


def test_no_name_becomes_a_formula_in_csv(odd_names, export):
    response = export(odd_names, "csv")
    rows = list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))
    names = [row[1] for row in rows[1:]]
    assert names == ["'=1+1", "'+A1", "'-2", "'@SUM(A1)", "Ada;'=1+1", "Zoë Ng-Li"]
    assert 'filename="regional-list-v1-draft-list.csv"' in response["Content-Disposition"]


def test_names_are_text_cells_in_xlsx(odd_names, export):
    content = export(odd_names, "xlsx").content
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert [row[:2] for row in rows[1:]] == [[n, name] for n, name in enumerate(NAMES, 1)]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_json_has_the_order_the_moves_and_the_certificate(count_list, certify, export):
    version = certify(count_list(SHORT_OF_DROOP, guard=True))
    data = export(version, "json").json()
    assert (data["order"], data["state"]) == (list("ABCD"), "certified")
    assert [place["counted"] for place in data["places"]] == [1, 3, 2, 4]
    assert data["droop"] == {"holds": True, "places": 4, "shortfalls": []}
    assert data["fingerprint"] == version.fingerprint


@pytest.mark.parametrize("advisory", [True, False])
def test_every_export_says_whether_the_vote_is_advisory(draft, uploaded, export, advisory):
    change(uploaded, advisory=advisory)
    table = export(draft, "csv")
    assert table.text.count("Advisory vote") == (4 if advisory else 0)
    assert ("-advisory-list.csv" in table["Content-Disposition"]) == advisory
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(export(draft, "xlsx").content))
    assert ("Advisory vote" in workbook.get_sheet_by_index(0).to_python()[1]) == advisory
    assert export(draft, "json").json()["advisory"] is advisory
