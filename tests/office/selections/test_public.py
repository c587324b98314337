"""A selection's public page, report and feed."""

from datetime import timedelta

import pytest
from django.utils import timezone

from listbuilder.office.reports.services import keep_final_figures
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import Opening
from listbuilder.vote.voting.services.opening import order_opening
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import change, close_now, open_now
from tests.fixtures.voting import Voter


@pytest.fixture
def make_public(selection, run_jobs):
    officers = [national_officer(selection), give_national_role("second", selection, "officer")]
    lists = [open_now(election) for election in selection.all_lists()]
    for election in lists:
        Voter(RollEntry.objects.of(election).order_by("pk")[0]).vote([2, 1, 3])
        close_now(election)
    order_opening(election=lists[0], officer=officers[0])
    run_jobs()

    def make_public(*names):
        for election in selection.lists.filter(list_name__in=names):
            version = election.versions.get()
            for officer in officers:
                sign(version=version, officer=officer, fingerprint=version.fingerprint)
            publish(version=version, officer=officers[0])
            keep_final_figures(election)

    return make_public


def test_the_public_sees_what_is_published(selection, make_public, client, national):
    page = selection.get_absolute_url()
    addresses = [page, f"{page}report/", f"{page}list.json"]
    assert [client.get(address).status_code for address in addresses] == [302, 404, 404]

    make_public("National", "North")
    change(selection.lists.get(list_name="North"), standing="under_appeal")
    answers = [client.get(address) for address in addresses]
    for answer in answers:
        assert all(words in answer.text for words in ("Bo Lindqvist", "Under appeal", "South"))
        assert "Hana Weiss" not in answer.text
    feed = answers[2].json()
    assert [(each["name"], each["order"][0]) for each in feed["lists"]] == [
        ("National", "Bo Lindqvist"),
        ("North", "Émile Roux"),
    ]
    assert f"{page}public/" in national.get(page).text
    assert client.get(f"{page}?language=de")["Content-Language"] == "de"
    assert national.get(f"{page}?language=de")["Content-Language"] == "en-gb"

    make_public("South")
    assert all("Hana Weiss" in client.get(address).text for address in addresses)


def test_a_regional_list_has_no_turnout_by_day(selection, make_public, client):
    make_public("National", "North")
    Opening.objects.update(voted=60, roll=100)
    for election in selection.all_lists():
        change(election, opened_at=timezone.now() - timedelta(days=4))
        election.daily_totals.create(day=timezone.localdate() - timedelta(days=2), voted=30)
    national, north, _south = selection.all_lists()
    assert "By day" in client.get(f"/lists/{national.pk}/report/").text
    assert "By day" not in client.get(f"/lists/{north.pk}/report/").text
    assert client.get(f"{selection.get_absolute_url()}report/").text.count("By day") == 1
