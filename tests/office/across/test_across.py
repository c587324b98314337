import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from counting.across import settling as rule_steps
from counting.errors import CountingError
from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.services import enqueue
from listbuilder.office.disputes.services import propose, set_up_rerun
from listbuilder.office.nominations.models import Participant
from listbuilder.office.nominations.selectors import place_of
from listbuilder.outcome.results import services, settling
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.tasks import settle_when_ready
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.setup.balance.services import save_settings
from listbuilder.vote.voting.services.keys import leave_out
from tests.fixtures.people import client_of
from tests.fixtures.selections import CANDIDATES, national_officer
from tests.fixtures.votes import change, close_now, make_server_key, open_now
from tests.forms import form_of
from tests.office.across.helpers import (
    TAG_NAME,
    count_votes,
    give_rule,
    heads,
    make_public,
    open_and_close,
    stand_twice,
    verify,
)


@pytest.fixture
def officer(selection):
    return national_officer(selection)


def url(selection, name="overview"):
    return reverse(f"across:{name}", args=[selection.pk])


def own_reasons(election, name):
    candidate = election.candidates.get(name=name)
    person = Participant.objects.create(election=election, name=name, candidate=candidate)
    return " ".join(place_of(person, current_version(election)).reasons)


def test_officers_learn_whether_it_can_be_met_and_may_reserve_places(selection, officer):
    client, (national, north, south) = client_of(officer), selection.all_lists()
    form = {"tag": TAG_NAME, "top": 1, "least": 50, "unit": "percent"}
    page = client.post(url(selection, "rule"), form, follow=True)
    assert "allow at most 0" in page.text
    holders = page.context["holders_url"]
    assert client.post(holders, form_of(client, holders)).url == url(selection)
    assert "cannot be met" in client.get(selection.get_absolute_url()).text
    with pytest.raises(Refusal, match="cannot be met"):
        open_now(north)

    give_rule(selection, holders=["Fay Novak", "Ivo Brandt"], least=2)
    assert "can meet the rule" in client.get(url(selection)).text
    assert "at least 2 of all" in client.get(reverse("balance:rules", args=[north.pk])).text
    places = {str(national.pk): 1, str(north.pk): 1, str(south.pk): 0}
    assert "cannot meet this rule" in client.post(url(selection, "reserve"), places).text
    places |= {str(national.pk): 0, str(south.pk): 1}
    assert "already give" in client.post(url(selection, "reserve"), places, follow=True).text
    client.post(url(selection, "remove"))
    assert not AcrossRule.objects.exists()
    assert north.balance_rules.get().keys == {"top": 1, "at_least": 1}


def test_the_first_opening_freezes_the_rule_and_every_list_logs_it(selection, officer):
    _national, north, south = selection.all_lists()
    give_rule(selection, one_place=True)
    open_now(north)
    with pytest.raises(Refusal, match="no longer be changed"):
        give_rule(selection, least=2)
    stand_twice(selection, "Dev Patel", south)
    with pytest.raises(Refusal, match="not as when"):
        open_now(south)
    south.candidates.filter(name="Dev Patel").delete()
    open_now(south)
    seeds = [entry.data["across_seed"] for entry in Entry.objects.filter(event="across_frozen")]
    assert seeds == [AcrossRule.objects.get().frozen["rule"]["seed"]] * 2


def test_from_the_counts_to_the_public_page(selection, officer, client, run_jobs, tmp_path):
    give_rule(selection)
    lists = national, north, south = open_and_close(selection)
    count_votes(national)
    count_votes(north)
    early = current_version(north).read_bundle()
    with pytest.raises(Refusal, match="until all are counted"):
        make_public(north)
    count_votes(south)
    assert heads(lists) == ["Ada Okafor", "Fay Novak", "Gus Tanaka"]

    make_public(north)
    page = client.get(reverse("results:public", args=[north.pk])).text
    for words in page, own_reasons(north, "Dev Patel"), own_reasons(north, "Fay Novak"):
        assert "because its vote was closest" in words
        assert "10.00% of the ballots here, and 20.00%" in words
        assert TAG_NAME not in words
    assert TAG_NAME in client_of(officer).get(reverse("results:list", args=[north.pk])).text

    assert "was checked" in verify(tmp_path, south, north, national)[1]
    assert "was not checked" in verify(tmp_path, north)[1]
    for bundles, cause in [
        ((north, south), "missing: “National”"),
        ((national, north, south, north), "both the list “North”"),
        ((national, early, south), "before the rule across lists was settled"),
    ]:
        status, words = verify(tmp_path, *bundles)
        assert status
        assert cause in words

    arguments = AcrossRule.objects.get().job.arguments
    enqueue(settling.JOB, queue=Queue.COUNTS, arguments=arguments)
    version = current_version(north)
    services.withdraw(version=version, officer=officer, names=["Fay Novak"], reason="Moved away")
    run_jobs()
    assert heads(lists) == ["Ada Okafor", "Dev Patel", "Gus Tanaka"]
    assert [election.versions.count() for election in lists] == [2, 3, 2]
    assert "changed again afterwards" in verify(tmp_path, *lists)[1]


@pytest.mark.slow
@pytest.mark.parametrize("on_leaving", ["move-up", "recount"])
def test_a_double_winner_keeps_their_choice(selection, officer, client, tmp_path, on_leaving):
    national, north, south = selection.all_lists()
    for election in north, south:
        settings = {"length": None, "choose": "recount", "reopen": "Re-Open Nominations"}
        save_settings(election=election, officer=officer, on_leaving=on_leaving, **settings)
    person = stand_twice(selection, "Ada Okafor", north)
    give_rule(selection, one_place=True)
    with pytest.raises(Refusal, match="which list “Ada Okafor” would keep"):
        open_now(south)
    give_rule(selection, public=True, one_place=True, choices={person: str(national.pk)})
    lists = national, north, south = open_and_close(selection)
    count_votes(national, [(51, CANDIDATES["National"]), (49, CANDIDATES["National"][::-1])])
    count_votes(north, [(90, ["Ada Okafor", "Dev Patel"]), (10, ["Fay Novak"])])
    count_votes(south)
    assert heads(lists) == ["Ada Okafor", "Dev Patel", "Ivo Brandt"]
    make_public(north)
    told = "also won a top place on “National”"
    assert told in client.get(reverse("results:public", args=[north.pk])).text
    assert told in own_reasons(north, "Ada Okafor")
    assert told in own_reasons(north, "Dev Patel")
    assert TAG_NAME in own_reasons(south, "Gus Tanaka")
    assert "was checked" in verify(tmp_path, *lists)[1]


@pytest.mark.slow
def test_votes_that_give_no_list_are_not_waited_for(selection, officer, run_jobs, tmp_path):
    give_rule(selection, least=2)
    national, north, south = open_and_close(selection)
    count_votes(national, [])
    count_votes(north)
    change(south, state="abandoned")
    settle_when_ready()
    run_jobs()
    make_public(north)
    assert heads([north]) == ["Fay Novak"]
    page = client_of(officer).get(url(selection)).text
    assert "The rule cannot be met" in page
    assert "no top place left" in page
    assert "no bundle can show: “National” and “South”" in verify(tmp_path, north)[1]


@pytest.mark.slow
def test_a_list_that_is_left_out_or_run_again_goes_its_own_way(
    selection, officer, run_jobs, tmp_path
):
    give_rule(selection)
    national, north, south = selection.all_lists()
    for election in national, north:
        open_now(change(election, one_officer_certifies=True))
    for election in national, north:
        count_votes(close_now(election))
    propose(election=north, officer=officer, act="annul", reason="A branch was not invited")
    leave_out(election=south, officer=officer)
    settle_when_ready()
    run_jobs()
    assert heads([national, north]) == ["Cleo Marsh", "Dev Patel"]
    assert "leave it out if it was annulled" in verify(tmp_path, national, north)[1]

    rerun = set_up_rerun(election=north, officer=officer)
    run_jobs()
    for election, head in (rerun, "Dev Patel"), (south, "Gus Tanaka"):
        make_server_key(change(election, one_officer_certifies=True))
        count_votes(close_now(open_now(election)), [(1, [head])])
        assert make_public(election).result.order[0] == head
    assert national.versions.count() == 2
    assert "no bundle can show: “North” and “South”" in verify(tmp_path, national)[1]


@pytest.mark.slow
def test_a_failed_settlement_stores_nothing_and_can_be_tried_again(
    selection, officer, run_jobs, monkeypatch
):
    give_rule(selection)
    lists = open_and_close(selection)

    def break_off(election, *args, **kwargs):
        if election == lists[-1]:
            raise CountingError("The power went.")
        return services.new_version(election, *args, **kwargs)

    with monkeypatch.context() as patch:
        patch.setattr(settling, "new_version", break_off)
        for election in lists:
            count_votes(election)
    settle_when_ready()
    assert Job.objects.filter(handler=settling.JOB).count() == 1
    assert ListVersion.objects.count() == 3
    assert "The power went." in client_of(officer).get(url(selection)).text
    client_of(officer).post(url(selection, "try_again"))
    run_jobs()
    assert heads(lists)[1] == "Fay Novak"
    assert Entry.objects.filter(event="across_settled").count() == 3


@pytest.mark.slow
def test_a_withdrawal_during_the_settlement_starts_it_anew(
    selection, officer, run_jobs, monkeypatch, tmp_path
):
    give_rule(selection)
    lists = open_and_close(selection)

    def settle_and_withdraw(*args):
        monkeypatch.undo()
        version = current_version(lists[1])
        services.withdraw(version=version, officer=officer, names=["Fay Novak"], reason="Ill")
        return rule_steps.settle(*args)

    monkeypatch.setattr(settling, "settle", settle_and_withdraw)
    for election in lists:
        count_votes(election)
    assert heads(lists) == ["Ada Okafor", "Dev Patel", "Ivo Brandt"]
    assert "was checked" in verify(tmp_path, *lists)[1]


@pytest.mark.slow
def test_verify_finds_a_wrong_choice_that_each_bundle_agrees_with(selection, monkeypatch, tmp_path):
    give_rule(selection)
    lists = open_and_close(selection)
    with monkeypatch.context() as patch:
        lead = rule_steps._lead
        patch.setattr(rule_steps, "_lead", lambda *args: -lead(*args))
        for election in lists:
            count_votes(election)
    assert heads(lists)[0] == "Cleo Marsh"
    assert [verify(tmp_path, election)[0] for election in lists] == [0, 0, 0]
    status, words = verify(tmp_path, *lists)
    assert status
    assert "The choice is wrong" in words
    assert "Cleo Marsh in place of Ada Okafor. The rule gives: no change" in words


@pytest.mark.slow
def test_the_page_takes_no_query_for_each_list(selection, officer):
    give_rule(selection)
    client = client_of(officer)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(url(selection)).status_code == 200
        return len(captured)

    queries()
    with_three = queries()
    change(selection.all_lists()[2], is_rerun=True)
    assert queries() == with_three
