from dataclasses import replace
from itertools import combinations

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting import Ballots
from counting.balance.rules import Balance
from counting.methods import METHODS
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import cancel
from listbuilder.hosting.demo import counts
from listbuilder.hosting.demo.seeding import demo_officer
from listbuilder.outcome.comparisons import services
from listbuilder.outcome.comparisons.models import Comparison
from listbuilder.outcome.comparisons.report import WORDS, reports
from listbuilder.outcome.comparisons.services import start_comparison
from listbuilder.outcome.results.models import ListRules
from listbuilder.outcome.results.services import new_version, set_aside, start_count, withdraw
from listbuilder.setup.elections.models import Election
from tests.fixtures.browser import assert_accessible, sign_in
from tests.fixtures.lists import EXAMPLE_1, SHORT_OF_DROOP, freeze


def url(name, election, *args):
    return reverse(f"comparisons:{name}", args=[election.pk, *args])


@pytest.fixture
def compared(count_list, officer, run_jobs):
    def compared(pairs=EXAMPLE_1, **rules):
        comparison = start_comparison(version=count_list(pairs, **rules), actor=officer)
        run_jobs()
        return Comparison.objects.get(pk=comparison.pk)

    return compared


def test_every_method_has_its_words():
    assert set(WORDS) == set(METHODS)


def test_the_worker_compares_once_on_a_queue_of_its_own(draft, uploaded, officer_client, run_jobs):
    assertContains(officer_client.get(url("compare", uploaded)), "Compare the methods")
    assert officer_client.get(url("start", uploaded)).status_code == 405
    officer_client.post(url("start", uploaded))
    officer_client.post(url("start", uploaded))
    assert [job.queue for job in run_jobs()] == [Queue.COMPARISONS]
    officer_client.post(url("start", uploaded))
    assert not run_jobs()

    response = officer_client.get(url("compare", uploaded))
    lists = {each.name: each.order for each in response.context["lists"]}
    assert (lists["top-down"], lists["bottom-up"]) == ((2, 0, 1, 3), (0, 3, 1, 2))
    assertContains(response, "Going from 2 seats to 3 unseats <bdi>C</bdi>.", count=2)
    assertContains(response, "That earns 2 of the top 2, but gets 1.")
    assertContains(response, "Only the top-down count makes an official list.")
    assertNotContains(response, "hx-trigger")


def test_results_appear_as_they_come_and_a_stopped_comparison_carries_on(
    draft, uploaded, officer, officer_client, run_jobs, monkeypatch
):
    comparison = start_comparison(version=draft, actor=officer)
    examine, seen = services.examine, []

    def watch(method, *args):
        if len(seen) == 1:
            poll = url("compare", uploaded) + "?shown="
            assert officer_client.get(poll + "2", headers={"HX-Request": "true"}).status_code == 204
            fresh = officer_client.get(poll + "1", headers={"HX-Request": "true"})
            assertContains(fresh, "Not compared yet", count=len(METHODS) - 2)
            assertNotContains(fresh, "<h1>")
            cancel(job=comparison.job)
        seen.append(method.name)
        return examine(method, *args)

    monkeypatch.setattr(services, "examine", watch)
    run_jobs()
    assert comparison.results.count() == 2
    assertContains(officer_client.get(url("compare", uploaded)), "Count the remaining methods")
    officer_client.post(url("start", uploaded))
    run_jobs()
    assert seen[2:] == list(METHODS)[2:]
    assert comparison.results.count() == len(METHODS)


def test_a_comparison_waits_for_the_official_count(uploaded, officer, run_jobs):
    freeze(uploaded, EXAMPLE_1)
    version = start_count(election=uploaded, actor=officer, rules=ListRules())
    comparison = start_comparison(version=version, actor=officer)
    Run.claim(comparison.job_id, "tests").execute()
    assert not comparison.results.exists()
    run_jobs(delayed=True)
    assert comparison.results.count() == len(METHODS)


def test_a_comparison_says_so_if_the_official_count_stopped(uploaded, officer, run_jobs):
    freeze(uploaded, EXAMPLE_1)
    version = start_count(election=uploaded, actor=officer, rules=ListRules())
    start_comparison(version=version, actor=officer)
    cancel(job=version.job)
    (job,) = run_jobs()
    assert job.state == Job.State.FAILED
    assert "official count did not finish" in job.failure_text


def test_it_has_the_candidates_lot_and_length_of_the_official_count(compared):
    comparison = compared([(1, name) for name in "ABCDE"], withdraw=("B",), seed="7", places=3)
    findings, result = comparison.findings(), comparison.version.result
    assert len(result.listed) == 3
    assert {findings[name].winners(3) for name in METHODS if name != "irv"} == {result.listed}


def test_re_open_nominations_and_those_it_rejects_take_no_part(uploaded, officer, run_jobs):
    freeze(uploaded, [(5, "ABRC"), (4, "BARC"), (1, "C")])
    version = new_version(uploaded, ListRules(balance=Balance(reopen="R")), officer)
    run_jobs()
    version.refresh_from_db()
    contest = Comparison(version=version, ballot_set=version.election.ballot_set).contest()
    assert (contest.named(contest.lot), contest.valid) == (["A", "B"], 9)


def test_it_says_when_the_official_list_is_not_the_count(compared, uploaded, officer_client):
    compared(SHORT_OF_DROOP, guard=True)
    assertContains(officer_client.get(url("compare", uploaded)), "official list differs")


def test_a_finished_comparison_outlives_its_version(
    compared, count_list, uploaded, officer, officer_client, run_jobs
):
    first = compared().version
    later = withdraw(version=first, officer=officer, names=["D"], reason="Left.")
    run_jobs()
    response = officer_client.get(url("compare", uploaded))
    assertContains(response, "Version 2 rests on the same count.")
    assertContains(response, "Alabama paradox")
    assertNotContains(response, "Compare the methods")
    assert officer_client.get(url("rounds", uploaded, "stv", 2)).status_code == 200

    set_aside(version=later, officer=officer)
    count_list(withdraw=("D",))
    response = officer_client.get(url("compare", uploaded))
    assertContains(response, "may differ in version 3")
    assertContains(response, "Compare the methods")


def test_rounds(compared, uploaded, auditor_client):
    compared()
    response = auditor_client.get(url("rounds", uploaded, "bottom-up", 4))
    assert [cell.get("text") for cell in response.context["table"]["rows"][2]["cells"]] == [
        None,
        "51",
        "49.67",
        None,
    ]
    assertContains(auditor_client.get(url("rounds", uploaded, "bottom-up", 4) + "?exact"), "149/3")
    for name in METHODS:
        address = url("rounds", uploaded, name, 1) + "?page=9"
        assert auditor_client.get(address, follow=True).status_code == 200
    for name, number in [("stv", 5), ("stv", 0), ("irv", 2), ("borda", 1)]:
        assert auditor_client.get(url("rounds", uploaded, name, number)).status_code == 404


def test_a_votes_officers_see_the_lists_once_it_is_published_but_no_rounds(
    draft, make_public, officer_client, run_jobs
):
    election = make_public(draft).election
    Election.objects.filter(pk=election.pk).update(source=Election.Source.VOTE)
    assertContains(officer_client.get(draft.get_absolute_url()), url("compare", election))
    officer_client.post(url("start", election))
    run_jobs()
    page = officer_client.get(url("compare", election))
    assertContains(page, "The lists side by side")
    assertNotContains(page, url("compare", election) + "stv/")
    assertNotContains(page, url("compare", election) + "bottom-up/")
    assert officer_client.get(url("rounds", election, "stv", 1)).status_code == 403


def test_only_those_who_may_see_the_ballots_get_in(
    compared, uploaded, client, officer_client, auditor_client, trustee_client, outsider_client
):
    version = compared().version
    Election.objects.filter(pk=uploaded.pk).update(source=Election.Source.VOTE)
    answers = {client: 302, outsider_client: 404, trustee_client: 403, officer_client: 403}
    for visitor, status in answers.items():
        assert visitor.get(url("compare", uploaded)).status_code == status
        assert visitor.get(url("rounds", uploaded, "stv", 1)).status_code == status
        assert visitor.post(url("start", uploaded)).status_code == status
    assertNotContains(officer_client.get(version.get_absolute_url()), "Compare methods")
    assertContains(auditor_client.get(version.get_absolute_url()), url("compare", uploaded))

    version.stored_rules = replace(version.rules, public_ballots=True).as_json()
    version.save(update_fields=["stored_rules"])
    assert officer_client.get(url("compare", uploaded)).status_code == 200


def test_queries_do_not_grow_with_the_list(compared, uploaded, officer_client):
    def queries():
        officer_client.get(url("compare", uploaded))
        with CaptureQueriesContext(connection) as made:
            officer_client.get(url("compare", uploaded))
        return len(made)

    pairs = [(n + 1, [f"<b>{n}</b>"]) for n in range(14)]
    compared(pairs, places=2)
    few = queries()
    compared(pairs)
    assert queries() == few
    assertNotContains(officer_client.get(url("compare", uploaded)), "<b>")


def test_the_demo_shows_the_papers_argument_to_a_visitor(as_demo, client, run_jobs):
    assert Client().get("/demo/argument/").status_code == 404
    as_demo()
    counts.papers_examples(demo_officer())
    counts.comparisons(demo_officer())
    assertContains(client.get("/"), reverse("argument"))
    assertContains(client.get(reverse("argument")), "<progress")
    run_jobs()
    response = client.get(reverse("argument"))
    assertContains(response, "Going from 2 seats to 3 unseats <bdi>C</bdi>.")
    assertContains(response, "51 ballots rank B and E above all others.")
    assertContains(response, "it chooses A, B and D instead.")
    first = response.context["elections"][0]
    assertContains(client.get(reverse("comparisons:compare", args=[first])), "Alabama paradox")


def test_the_pages_are_accessible(page, compared, uploaded, officer):
    findings = compared(Ballots.from_pairs(EXAMPLE_1), places=3).findings()
    lists = [report for report in reports(findings, "ABCD") if report.makes_list]
    sign_in(page, officer)
    page.goto(url("compare", uploaded))
    page.get_by_label("Follow a candidate").select_option(label="D")
    page.get_by_role("button", name="Follow").click()
    assert page.locator(".track--followed title").text_content() == "D"
    assert page.locator(".track--followed .track__number").all_text_contents() == [
        str(report.order.index(3) + 1) for report in lists if 3 in report.order
    ]
    boxes = [each.bounding_box() for each in page.locator(".moves__heading").all()]
    for one, other in combinations(boxes, 2):
        left, right = sorted((one, other), key=lambda box: box["x"])
        assert one["y"] != other["y"] or left["x"] + left["width"] + 12 < right["x"]
    assert_accessible(page)
    page.goto(url("rounds", uploaded, "stv", 3))
    assert_accessible(page)
