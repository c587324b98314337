"""A double click does once what it asks for, and a stale page overrules nobody."""

from django.core.files.uploadedfile import SimpleUploadedFile

from listbuilder.vote.paper.models import Batch, Decision, Pile
from tests.fixtures.paper import typed_twice
from tests.forms import form_in, form_of, post_at_once

TWO_PAPERS = b'2 1\n2 1 2 0\n0\n"Ada Okafor"\n"Cleo Marsh"\n"Post"\n'


def test_a_double_click_makes_one_batch(transactional_db, opened, officer_client, url):
    click = officer_client, form_of(officer_client, url("new_batch")) | {"size": 2}

    answers = post_at_once(url("new_batch"), click, click)

    assert [answer["Location"] for answer in answers] == [url("batch", 1)] * 2
    assert Batch.objects.count() == 1
    officer_client.post(url("new_batch"), form_of(officer_client, url("new_batch")) | {"size": 2})
    assert Batch.objects.count() == 2


def test_a_double_click_uploads_one_batch(opened, officer_client, url):
    form = form_of(officer_client, url("upload"))

    for _click in range(2):
        file = SimpleUploadedFile("a.blt", TWO_PAPERS)
        assert officer_client.post(url("upload"), form | {"file": file}).url == url("batch", 1)

    assert Batch.objects.count() == 1


def test_a_double_click_at_the_desk_is_no_second_envelope(officer_client, url):
    form = form_of(officer_client, url("desk")) | {"member": "1"}

    assert [officer_client.post(url("desk"), form).url for _click in range(2)] == [url("desk")] * 2


def test_a_ruling_is_changed_only_by_an_officer_who_has_seen_it(
    opened, election, officer, colleague, officer_client, colleague_client, url
):
    page = url("settle", typed_twice(election, [officer, colleague], ["a b"], ["b a"]), 1)
    stale = form_of(officer_client, page) | {"marks": "a b"}
    colleague_client.post(page, {"reject": "", "reason": "The voter signed it."})

    refused = officer_client.post(page, stale)
    assert "Nothing was done" in refused.text
    assert "The voter signed it." in refused.text
    assert Decision.objects.get().ranking is None

    officer_client.post(page, form_in(refused))
    assert Decision.objects.get().ranking == [[1], [2]]


def test_a_colleagues_empty_envelopes_are_not_overwritten(
    opened, officer_client, colleague_client, url
):
    stale = form_of(officer_client, url("empty")) | {"empty": 1}
    colleague_client.post(url("empty"), {"empty": 2})

    assert "Nothing was done" in officer_client.post(url("empty"), stale).text
    assert Pile.objects.get().empty == 2
