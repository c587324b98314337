"""The rounds as tables, reached by plain links."""

from fractions import Fraction
from random import Random

import pytest

from counting.rounds import exact
from tests.fixtures.lists import page_of
from tests.outcome.results.reading import follow, links_of, table_of, text_of

# The paper's Tables 1 to 3, with its two misprints mended: the last "A" of the first, and 29.89.
TABLES = {
    "C": """Round|A1|B1|C1|D1|Actions
        1|60|51|45|44|Promote A1, B1, C1, Exclude D
        2|60|51|89|X|Promote C1, A1, Exclude B
        3|60|X|140|X|Promote C1, Exclude A. C is elected.""",
    "A": """Round|A1|A2|B1|B2|C|D1|D2|Actions
        1|60|0|51|0|45|44|0|Promote A1, B1, Reduce D1
        2a|60|0|51|0|89|0|0|Promote C
        2b|60|29.89|51|0|P|0|29.44|Promote A1, B1, Exclude D
        3a|60|0|51|0|89|X|X|Promote C
        3b|60|44.5|51|0|P|X|X|Promote A1, Reduce B1
        4a|60|0|0|0|140|X|X|Promote C
        4b|60|54.41|0|37.38|P|X|X|Promote A1, Exclude B. A is elected.""",
    "B": """Round|A|B1|B2|B3|C|D1|D2|D3|Actions
        1a|60|51|0|0|45|44|0|0|Promote A
        1b|P|51|0|0|45|44|30|0|Promote B1, Reduce D1
        2a|60|51|0|0|89|0|0|0|Promote C
        2b|69.74|51|0|0|P|0|29.44|0|Promote A
        2c|P|51|0|0|P|0|44.17|27.35|Promote B1, Reduce D2
        3a|60|51|0|0|89|0|0|0|Promote C
        3b|74.5|51|0|0|P|0|0|0|Promote A
        3c|P|51|0|0|P|0|0|49.67|Promote B1, Exclude D. B is elected.""",
}


def cells(table):
    return [line.strip().split("|") for line in table.splitlines()]


@pytest.fixture
def wide(count_list):
    """Too many columns for the paper's layout from place 4 on."""
    draw, names = Random(7), [f"Name {n}" for n in range(14)]
    return count_list([(draw.randint(1, 9), draw.sample(names, 5)) for _ in range(40)], places=6)


def test_links_lead_to_every_cell_of_the_papers_tables(draft, auditor_client):
    the_list = auditor_client.get(page_of(draft, "list"))
    for name in "CAB":
        place = follow(auditor_client, the_list, name)
        page = follow(auditor_client, place, "The tables, for auditors")
        assert table_of(page) == cells(TABLES[name])


def test_the_explanation_has_the_papers_tables_and_a_true_sum(client, db):
    page = client.get("/how-the-count-works/in-detail/")
    assert table_of(page)[5:] == [row for table in TABLES.values() for row in cells(table)]
    assert "45 ÷ (1 + 45/89), or 29.89" in text_of(page)
    assert "the list is C, A, B, D" in text_of(page)


def test_exact_fractions_come_on_request(draft, auditor_client):
    page = auditor_client.get(page_of(draft, "rounds", "count", 2))
    assert table_of(follow(auditor_client, page, "Show exact fractions"))[3][2] == "4005/134"
    assert ["A2", "29.89", "4005/134"] in table_of(follow(auditor_client, page, "2b"))


def test_a_fraction_may_have_any_number_of_digits():
    assert exact(Fraction(10**5000, 3)) == "1" + "0" * 5000 + "/3"


def test_every_exclusion_is_three_links_from_the_list(wide, auditor_client):
    result = wide.result
    place = follow(auditor_client, auditor_client.get(page_of(wide, "list")), result.order[5])
    place = follow(auditor_client, place, "The count in detail, for auditors")
    for stage in result.counts[5].stages():
        excluded = result.candidates[result.counts[5].decisions[stage[-1] - 1].candidate]
        table = table_of(follow(auditor_client, place, f"Round {stage[-1]}"))
        assert table[0][1] == excluded
        assert f"Exclude {excluded}" in table[-1][-1]


def test_a_folded_column_shows_the_best_of_its_ranks(wide, auditor_client):
    folded = auditor_client.get(page_of(wide, "rounds", "count", 6), {"round": 12})
    for column, name in enumerate(table_of(folded)[0][1:4], 1):
        ranks = table_of(follow(auditor_client, folded, name))
        assert ranks[0][1:-1] == [f"{name} ({rank})" for rank in range(1, 7)]
        for row, unfolded in zip(table_of(folded)[1:], ranks[1:], strict=True):
            if row[column] not in ("P", "0"):
                best = max(unfolded[1:-1], key=float)
                assert row[column] == f"{best} ({unfolded[1:].index(best) + 1})"


def test_the_next_exclusion_is_one_link_away(wide, auditor_client):
    ends = [stage[-1] for stage in wide.result.counts[5].stages()]
    page = auditor_client.get(page_of(wide, "rounds", "count", 6), {"round": ends[1]})
    steps = [address for text, address in links_of(page) if "exclusion" in text]
    assert [auditor_client.get(address).context["first"] for address in steps] == [ends[0], ends[2]]


def test_columns_are_paged(draft, auditor_client, monkeypatch):
    monkeypatch.setattr("listbuilder.outcome.results.views.places.COLUMNS_PER_PAGE", 3)
    address = page_of(draft, "rounds", "count", 1)
    pages = [table_of(auditor_client.get(address, {"columns": n}))[0][1:-1] for n in (1, 2)]
    assert pages == [["A1", "B1", "C1"], ["D1"]]


@pytest.mark.parametrize("query", ["round=99", "round=x", "page=-1", "open=9", "columns=²"])
def test_a_senseless_query_still_gives_the_table(draft, auditor_client, query):
    page = auditor_client.get(page_of(draft, "rounds", "count", 1) + f"?{query}")
    assert table_of(page) == cells(TABLES["C"])
    assert ("no such round" in page.text) == query.startswith("round")


def test_what_is_not_there_is_not_found(draft, auditor_client):
    for page in [
        ("place", 0),
        ("place", 5),
        ("contest", "recount", 1),
        ("contest", "other", 1),
        ("rounds", "count", 4),
        ("row", "count", 1, 4, 1),
        ("row", "count", 1, 1, 0),
        ("export", "pdf"),
    ]:
        assert auditor_client.get(page_of(draft, *page)).status_code == 404, page
