"""Withdrawals, stepping down and waivers."""

import pytest
from django.urls import reverse

from listbuilder.core.errors import Refusal
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import set_aside, start_count, withdraw
from listbuilder.setup.balance.services import fix_place
from tests.fixtures.lists import EXAMPLE_1, add_rule, freeze, page_of, settle
from tests.fixtures.votes import NAMES
from tests.outcome.results.reading import text_of


@pytest.fixture
def change(uploaded, officer_client, run_jobs):
    """Sends a change of the current version, lets the worker count, and returns the next page."""

    def change(kind, version=None, reason="As the candidate asked.", **fields):
        version = version or current_version(uploaded)
        address = reverse("results:change", args=[uploaded.pk, version.pk, kind])
        response = officer_client.post(address, {"reason": reason, **fields})
        run_jobs()
        return text_of(
            officer_client.get(response.url) if response.status_code == 302 else response
        )

    return change


def order(election):
    return "".join(current_version(election).result.order)


def test_after_a_withdrawal_those_below_move_up(draft, certify, change, uploaded):
    certify(draft)
    page = change("withdrawal", names=["C"])
    assert order(uploaded) == "ABD"
    assert "1 A Up from 2 105 first choices C left the list." in page
    assert "Not on the list C Counted in place 1." in page
    assert [(v.number, v.state) for v in uploaded.versions.all()] == [
        (2, "draft"),
        (1, "certified"),
    ]
    assert draft.result.order == list("CABD")


def test_the_vacancy_rule_may_ask_for_a_recount(uploaded, officer, count_list, change):
    freeze(uploaded, EXAMPLE_1)
    settle(uploaded, officer, on_leaving="recount")
    count_list()
    assert "Not on the list C Left the list, and the ballots were counted again" in change(
        "withdrawal", names=["C"]
    )
    assert current_version(uploaded).result.withdrawn == (2,)


def test_a_short_list_is_filled_from_below(count_list, change, uploaded):
    count_list(places=2)
    change("withdrawal", names=["C"])
    assert order(uploaded) == "AB"


def test_a_change_sent_twice_makes_one_version(draft, change, uploaded):
    change("withdrawal", draft, names=["C"])
    assert "The list has changed since" in change("withdrawal", draft, names=["C"])
    assert uploaded.versions.count() == 2


def test_a_candidate_steps_down(draft, change, uploaded, auditor_client):
    change("step-down", name="A", place=4)
    assert order(uploaded) == "CBDA"
    page = auditor_client.get(page_of(current_version(uploaded), "place", 4))
    assert "A asked to step down, so the ballots did not decide this place" in page.text


def test_who_stepped_down_to_the_end_stays_last_when_the_list_shrinks(draft, change, uploaded):
    change("step-down", name="A", place=4)
    change("step-down", name="C", place=3)
    page = change("withdrawal", names=["B"])
    assert order(uploaded) == "DCA"
    assert "A stepped down to place 4." in page
    assert "A stepped down to place 3." not in page
    assert "the place kept for A is now place 3." in page


def test_the_last_fixed_places_stay_last_when_the_list_shrinks(
    uploaded, officer, officer_client, count_list, change
):
    freeze(uploaded, EXAMPLE_1)
    fix_place(election=uploaded, officer=officer, name="A", place=4)
    fix_place(election=uploaded, officer=officer, name="C", place=3)
    count_list()
    the_list = change("withdrawal", names=["B"])
    assert order(uploaded) == "DCA"
    the_place = text_of(officer_client.get(page_of(current_version(uploaded), "place", 3)))
    for page in the_list, the_place:
        assert "The list became shorter, so the place kept for A is now place 3." in page
        assert "A has a fixed place." in page
        assert "A asked" not in page
        assert "stepped down" not in page


def test_a_withdrawal_during_the_vote_leaves_a_fixed_last_place_last(setup_vote, request, run_jobs):
    setup_vote.fixed_places.create(place=5, candidate=setup_vote.candidates.get(number=1))
    frozen_vote = request.getfixturevalue("frozen_vote")
    frozen_vote.candidates.filter(number=2).update(withdrawn=True)
    start_count(election=frozen_vote, actor=None)
    run_jobs()
    assert current_version(frozen_vote).result.order[3:] == [NAMES[0]]


@pytest.mark.parametrize(
    ("kind", "fields", "error"),
    [
        ("withdrawal", {"names": ["A"], "reason": " "}, "Reason: This field is required"),
        ("withdrawal", {"names": ["Zed"]}, "not one of the available choices"),
        ("step-down", {"name": "A", "place": 1}, "A has place 2. Choose a lower one"),
        ("step-down", {"name": "A", "place": 2}, "A has place 2. Choose a lower one"),
        ("step-down", {"name": "A", "place": 5}, "the list ends at 4"),
        ("waiver", {"indexes": [0]}, "not one of the available choices"),
    ],
)
def test_a_bad_change_is_named_and_makes_no_version(draft, change, uploaded, kind, fields, error):
    assert error in change(kind, **fields)
    assert uploaded.versions.count() == 1


def test_a_waiver_resolves_the_conflict_that_a_withdrawal_made(
    uploaded, officer, count_list, change
):
    freeze(uploaded, EXAMPLE_1)
    add_rule(uploaded, officer, ["D"], top=2, at_least=1)
    count_list()
    page = change("withdrawal", names=["D"], reason="D is ill.")
    assert "The count did not finish" in page
    assert "cannot meet this rule: At least 1 place in the top 2 goes to" in page
    assert "waived = true" not in page
    assert "Waive a balance rule Count again" in page

    page = change("waiver", indexes=[0], reason="Nobody else qualifies.")
    assert (current_version(uploaded).number, order(uploaded)) == (2, "CAB")
    assert "D left the list. D is ill. Waived: At least 1 place" in page
    assert "”. Nobody else qualifies." in page
    assert "Not met for places 1 to 2: At least 1 place in the top 2" in page


def test_a_first_count_can_need_a_waiver(uploaded, officer, count_list, change):
    freeze(uploaded, EXAMPLE_1)
    add_rule(uploaded, officer, ["D"], top=2, at_least=2)
    assert count_list().counted_at is None
    assert "Waived: At least 2 places" in change("waiver", indexes=[0])
    assert (current_version(uploaded).number, order(uploaded)) == (1, "CABD")


def test_a_mistaken_change_is_set_aside_and_stays_on_record(draft, change, officer_client):
    change("withdrawal", names=["C"])
    election = draft.election
    address = reverse("results:set_aside", args=[election.pk, current_version(election).pk])
    for _ in range(2):
        officer_client.post(address)
    assert current_version(election) == draft
    assert election.versions.get(number=2).state == "set_aside"


def test_a_certified_change_cannot_be_set_aside(draft, change, certify, officer):
    change("withdrawal", names=["C"])
    with pytest.raises(Refusal, match="not been certified"):
        set_aside(version=certify(current_version(draft.election)), officer=officer)


def test_a_stale_version_cannot_be_changed(draft, count_list, officer):
    count_list(guard=True)
    with pytest.raises(Refusal, match="has changed"):
        withdraw(version=draft, officer=officer, names=["A"], reason="Left.")


def test_counting_by_other_rules_does_not_lose_a_change(draft, change, count_list):
    change("withdrawal", names=["C"])
    with pytest.raises(Refusal, match="Set those changes aside"):
        count_list(guard=True)
