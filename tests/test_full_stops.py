import pytest
from django.template import Context, Template

from listbuilder.core.full_stops import fill
from listbuilder.setup.balance.services.editing import fix_place
from tests.fixtures.lists import freeze, page_of


def test_a_name_ends_its_sentence_and_free_text_stays_as_it_is():
    sentence = "Removed %(name)s. Reason: %(reason)s"
    assert fill(sentence, {"name": "F.F.", "reason": "Well.."}) == "Removed F.F. Reason: Well.."
    assert fill(sentence, {"name": "Bo", "reason": "5%"}) == "Removed Bo. Reason: 5%"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("F.F.", "<b>F.F.</b>"),
        ("<i>", "<b>&lt;i&gt;</b>."),
        ("A..B... C", "<b>A..B... C</b>."),
    ],
)
def test_the_filter_drops_only_the_second_stop(name, shown):
    source = "{% load design %}{% filter one_stop %}<b>{{ name }}</b>.{% endfilter %}"
    assert Template(source).render(Context({"name": name})) == shown


def test_no_page_of_a_list_doubles_a_stop(election, officer, officer_client, count_list):
    freeze(election, [(3, ["Al Jr."]), (2, ["Bo F.F."]), (1, ["Cy B."])])
    fix_place(election=election, officer=officer, name="Cy B.", place=3)
    version = count_list()
    pages = [("list",), ("place", 1), ("place", 3), ("rounds", "count", 1)]
    addresses = [page_of(version, *page) for page in pages]
    for address in [*addresses, f"/elections/{election.pk}/balance/"]:
        page = officer_client.get(address).text
        assert "Cy B." in page
        assert ".." not in page.replace("</bdi>", ""), address
