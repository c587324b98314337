import pytest
from django.http import HttpResponse
from django.utils.html import format_html

from listbuilder.core.full_stops import fill, one_full_stop
from listbuilder.setup.balance.services import fix_place
from tests.fixtures.lists import freeze, page_of


def test_a_name_ends_its_sentence_and_free_text_stays_as_it_is():
    sentence = "Removed %(name)s. Reason: %(reason)s"
    assert fill(sentence, {"name": "F.F.", "reason": "Well.."}) == "Removed F.F. Reason: Well.."
    assert fill(sentence, {"name": "Bo", "reason": "5%"}) == "Removed Bo. Reason: 5%"


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("F.F.", "<bdi>F.F.</bdi>"),
        ("<i>", "<bdi>&lt;i&gt;</bdi>."),
        ("A.</bdi>.", "<bdi>A.&lt;/bdi&gt;.</bdi>"),
        ("A..B... C", "<bdi>A..B... C</bdi>."),
    ],
)
def test_a_page_drops_only_the_second_stop(name, shown):
    view = one_full_stop(lambda request: HttpResponse(format_html("<bdi>{}</bdi>.", name)))
    assert view(None).text == shown


def test_no_page_of_a_list_doubles_a_stop(uploaded, officer, officer_client, count_list):
    freeze(uploaded, [(3, ["Al Jr."]), (2, ["Bo F.F."]), (1, ["Cy B."])])
    fix_place(election=uploaded, officer=officer, name="Cy B.", place=3)
    version = count_list()
    pages = [("list",), ("place", 2), ("place", 3), ("contest", "count", 1), ("rounds", "count", 1)]
    addresses = [page_of(version, *page) for page in pages]
    for address in [*addresses, f"/elections/{uploaded.pk}/balance/"]:
        page = officer_client.get(address).text
        assert "Cy B." in page
        assert ".." not in page.replace("</bdi>", ""), address
