"""Choosing the rules, and the count as a job."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from counting import Ballots, count
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.services import cancel
from listbuilder.outcome.results.models import ListRules
from listbuilder.outcome.results.services import start_count
from tests.fixtures.lists import EXAMPLE_1, SHORT_OF_DROOP, freeze
from tests.outcome.results.reading import text_of


@pytest.fixture
def rules_url(uploaded):
    freeze(uploaded, SHORT_OF_DROOP)
    return reverse("results:rules", args=[uploaded.pk])


@pytest.fixture
def list_url(uploaded):
    return reverse("results:list", args=[uploaded.pk])


def test_the_guard_is_offered_ticked(officer_client, rules_url):
    assert officer_client.get(rules_url).context["form"]["guard"].value() is True


@pytest.mark.parametrize(
    ("form", "arguments"),
    [
        ({}, {}),
        ({"guard": "on", "places": "2"}, {"guard": True, "places": 2}),
        ({"withdraw": ["0"]}, {"withdraw": ["A"]}),
        ({"ties": "seed", "seed": "4 6 1"}, {"seed": "4 6 1"}),
        ({"ties": "names", "lot": "d\r\n\r\n C \r\nB\r\nA"}, {"lot": list("DCBA")}),
    ],
)
def test_the_worker_counts_by_the_chosen_rules(
    officer_client, uploaded, rules_url, run_jobs, form, arguments
):
    assert "Counting the ballots" in officer_client.post(rules_url, form, follow=True).text
    run_jobs()
    assert uploaded.versions.get().result == count(SHORT_OF_DROOP, **arguments)


@pytest.mark.parametrize(
    ("form", "error"),
    [
        ({"places": "0"}, "greater than or equal to 1"),
        ({"withdraw": list("0123")}, "At least one candidate must stay"),
        ({"ties": "seed"}, "Enter a seed"),
        ({"ties": "file", "seed": "dice"}, "or leave the seed empty"),
        ({"ties": "file", "lot": "D\nC\nB\nA"}, "or leave the order empty"),
        ({"ties": "names", "lot": "A\nB"}, "every standing candidate once"),
        ({"ties": "names", "lot": "A\nB\nC\nZed"}, "No candidate is called “Zed”"),
    ],
)
def test_bad_rules_are_named_and_start_nothing(officer_client, uploaded, rules_url, form, error):
    page = text_of(officer_client.post(rules_url, form))
    assert "There is a problem" in page
    assert error in page
    assert not uploaded.versions.exists()


def test_sending_the_same_rules_again_counts_once(officer_client, uploaded, rules_url, run_jobs):
    for _ in range(2):
        officer_client.post(rules_url, {"guard": "on"})
    run_jobs()
    officer_client.post(rules_url, {"guard": "on"})
    assert (uploaded.versions.count(), Job.objects.count()) == (1, 1)


def test_other_rules_wait_for_the_running_count(officer_client, uploaded, rules_url):
    officer_client.post(rules_url, {"guard": "on"})
    assert "A count is running" in officer_client.post(rules_url, {}).text
    assert uploaded.versions.get().rules.guard


def test_counting_again_keeps_the_first_version(count_list):
    first, second = count_list(SHORT_OF_DROOP), count_list(guard=True)
    assert (first.number, first.result.order) == (1, list("ACBD"))
    assert (second.number, second.result.order) == (2, list("ABCD"))


def test_a_cancelled_count_says_so_and_starts_again(
    officer_client, uploaded, rules_url, list_url, run_jobs
):
    officer_client.post(rules_url, {})
    cancel(job=uploaded.versions.get().job)
    assert "cancelled" in officer_client.get(list_url).text

    for _ in range(2):
        officer_client.post(reverse("results:start", args=[uploaded.pk]))
    assert len(run_jobs()) == 1
    assert uploaded.versions.get().result.order == list("ACBD")


def test_a_failed_count_gives_its_reason_and_its_number(count_list, officer_client, list_url):
    count_list(Ballots.from_pairs([(3, "A")], "AB"), withdraw=("A",))
    assert "No ballot ranks a standing candidate" in officer_client.get(list_url).text
    assert count_list().number == 1


def test_there_is_nothing_to_count_before_the_ballots_are_in(officer_client, uploaded, list_url):
    assert "There is no list yet" in officer_client.get(list_url).text
    assert officer_client.get(reverse("results:rules", args=[uploaded.pk])).status_code == 409
    assert officer_client.post(reverse("results:start", args=[uploaded.pk])).status_code == 409


def test_only_an_officer_starts_a_count(uploaded, auditor):
    freeze(uploaded, EXAMPLE_1)
    with pytest.raises(PermissionDenied):
        start_count(election=uploaded, actor=auditor, rules=ListRules())


def test_certifying_fixes_the_rules(draft, certify, count_list):
    certify(draft)
    with pytest.raises(Refusal, match="fixed"):
        count_list(guard=True)


def test_rules_from_a_later_release_are_refused():
    with pytest.raises(Refusal, match="newer"):
        ListRules.from_json(ListRules().as_json() | {"version": 2})
