"""Who may open what, and what never reaches the public."""

import io
import zipfile

import pytest
from django.urls import reverse

from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import waive
from tests.fixtures.lists import SECRET_TAG, page_of
from tests.outcome.results.reading import crawl, table_of, text_of

VERSION_PAGES = [
    ("list",),
    ("certificate",),
    ("ties",),
    ("search",),
    ("declaration",),
    ("export", "csv"),
    ("bundle",),
    ("ballots",),
    ("place", 1),
    ("contest", "count", 1),
    ("rounds", "count", 1),
    ("row", "count", 1, 1, 1),
]


def test_a_draft_is_for_officers_and_auditors(
    draft, client, officer_client, auditor_client, trustee_client, outsider_client
):
    for page in VERSION_PAGES:
        address = page_of(draft, *page)
        readers = officer_client, auditor_client, trustee_client, outsider_client, client
        assert [c.get(address).status_code for c in readers] == [200, 200, 403, 404, 302], page
        assert officer_client.post(address).status_code == 405
        assert officer_client.get(page_of(draft, *page, public=True)).status_code == 404


def test_only_officers_act(draft, client, officer_client, auditor_client, outsider_client):
    for name, args, has_page in [
        ("rules", [], True),
        ("start", [], False),
        ("change", [draft.pk, "withdrawal"], True),
        ("set_aside", [draft.pk], False),
        ("sign", [1], True),
        ("publish", [1], True),
        ("mail", [1], False),
    ]:
        address = reverse(f"results:{name}", args=[draft.election_id, *args])
        others = auditor_client, outsider_client, client
        assert [c.post(address).status_code for c in others] == [403, 404, 302], name
        assert officer_client.get(address).status_code == (200 if has_page else 405), name
        assert officer_client.delete(address).status_code == 405


def test_by_default_the_public_gets_exclusions_and_last_rounds(draft, make_public, client):
    def get(*page, **query):
        return client.get(page_of(draft, *page, public=True), query)

    make_public(draft)
    assert "B Round 4 D Round 2" in text_of(get("contest", "count", 2))
    for query in {}, {"round": 1}, {"page": 0}, {"page": 2}:
        assert [row[0] for row in table_of(get("rounds", "count", 2, **query))[1:]] == ["4a", "4b"]
    assert get("row", "count", 2, 4, 1).status_code == 200
    for page in [("row", "count", 2, 3, 1), ("ballots",), ("bundle",)]:
        assert get(*page).status_code == 403


def test_the_rules_may_open_everything(count_list, make_public, client):
    version = make_public(count_list(public_ballots=True))
    reached = crawl(client, page_of(version, "list", public=True))
    assert {page_of(version, *page, public=True) for page in VERSION_PAGES} <= set(reached)


@pytest.mark.parametrize("public_ballots", [False, True])
def test_a_private_tag_is_on_no_public_page_and_in_no_public_file(
    count_balanced, officer, run_jobs, make_public, officer_client, public_ballots
):
    first = count_balanced(public_ballots=public_ballots)
    waive(version=first, officer=officer, indexes=[0], reason="Decided by the board.")
    run_jobs()
    version = make_public(current_version(first.election))

    # Even somebody who knows the tags is shown none on the public side.
    reached = crawl(officer_client, page_of(version, "list", public=True))
    assert "A balance rule." in reached[page_of(version, "place", 2, public=True)].text
    for address, response in reached.items():
        content = response.content
        if address.endswith("xlsx"):
            content = zipfile.ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml")
        assert SECRET_TAG.encode() not in content, address
        assert b"/recount/" not in content, address
        assert b"/list/" not in content, address
    for page, status in [
        (("contest", "recount", 2), 404),
        (("rounds", "recount", 2), 404),
        (("row", "recount", 2, 1, 1), 404),
        (("bundle",), 403),
    ]:
        assert officer_client.get(page_of(version, *page, public=True)).status_code == status


def test_with_private_tags_the_bundle_is_for_auditors(
    count_balanced, officer_client, auditor_client
):
    version = count_balanced()
    assert officer_client.get(page_of(version, "bundle")).status_code == 403
    assert auditor_client.get(page_of(version, "bundle")).status_code == 200
    assert SECRET_TAG in officer_client.get(page_of(version, "list")).text
    for page in [("export", "csv"), ("export", "json"), ("declaration",)]:
        assert SECRET_TAG not in officer_client.get(page_of(version, *page)).text


def test_a_public_tag_is_named_in_public(count_balanced, make_public, client):
    version = make_public(count_balanced(public_tag=True))
    page = text_of(client.get(page_of(version, "place", 2, public=True)))
    assert SECRET_TAG in page
    assert "The recount for place 2" in page
