"""An uploaded election's two pages offer one setting, “Places on the list”."""

import pytest
from django.urls import reverse

from listbuilder.outcome.results.certifying import signing_obstacle
from listbuilder.outcome.results.models import ListRules, current_version
from listbuilder.outcome.results.services import new_version
from listbuilder.setup.balance.services import fix_place
from tests.fixtures.lists import EXAMPLE_1, add_rule, freeze
from tests.forms import form_of

SETTINGS = {"choose": "recount", "on_leaving": "move-up"}


@pytest.fixture
def pages(uploaded):
    freeze(uploaded, EXAMPLE_1)
    return [reverse(name, args=[uploaded.pk]) for name in ("results:rules", "balance:settings")]


@pytest.fixture
def count(uploaded, pages, officer_client, run_jobs):
    """Posts the form as the page shows it, or else only these fields, as a script would."""

    def count(*, script=False, **typed):
        shown = {} if script else form_of(officer_client, pages[0])
        assert officer_client.post(pages[0], shown | typed).status_code == 302
        run_jobs()
        version = current_version(uploaded)
        return "".join(version.result.order) if version.counted_at else version.job.reason

    return count


@pytest.mark.parametrize("script", [False, True])
def test_rules_bind_only_the_places_on_the_list(uploaded, officer, count, script):
    add_rule(uploaded, officer, ["B"], alternate=True)  # which four names cannot meet
    assert count(places=2, script=script) == "CB"


def test_a_fixed_candidate_does_not_drop_off(uploaded, officer, count):
    fix_place(election=uploaded, officer=officer, name="A", place=4)
    assert "Place 4 is fixed for A" in count(places=2)


def test_each_page_shows_and_changes_what_the_other_set(uploaded, pages, count, officer_client):
    rules, settings = pages
    officer_client.post(settings, {**SETTINGS, "length": 3})
    assert form_of(officer_client, rules)["places"] == ["3"]
    assert count(places="") == "CABD"
    assert count(places=2) == "CA"
    assert form_of(officer_client, settings)["length"] == ["2"]

    officer_client.post(settings, SETTINGS)
    assert "Count again" in signing_obstacle(current_version(uploaded))
    assert count() == "CABD"


def test_a_script_gets_the_list_that_it_always_got(pages, count, officer_client):
    assert count(script=True, places=2) == "CA"
    assert count(script=True) == "CABD"
    officer_client.post(pages[1], {**SETTINGS, "length": 3})
    assert count(script=True) == count(script=True, guard="on") == "CAB"


def test_a_draft_that_was_cut_by_places_alone_stays_as_it_is(
    uploaded, pages, officer, officer_client, run_jobs
):
    new_version(uploaded, ListRules(places=2), officer), run_jobs()
    assert not signing_obstacle(current_version(uploaded))
    assert form_of(officer_client, pages[0])["places"] == ["2"]
