"""Every route, with GET and POST, for every kind of visitor. A new route fails until a module in
tests/access/routes says who may use it."""

import pytest
from django.urls import get_resolver

from tests.access.expectations import NOBODY, STAGES, WALKS, Route
from tests.access.visits import Visits, declarations, undone, walk
from tests.access.world import build_world, in_a_selection


def test_every_route_says_who_may_use_it():
    names = [name for name, _path in walk(get_resolver().url_patterns)]
    declared = {name for name, _route in declarations()}
    assert len(names) == len(set(names)), "Two routes share a name, so one would go untested."
    assert sorted(set(names) - declared) == [], "Declare these in tests/access/routes."
    assert sorted(declared - set(names)) == [], "These routes are gone."
    assert {route.stage for _name, route in declarations()} <= set(STAGES)


@pytest.mark.parametrize("stage", WALKS)
def test_each_route_lets_in_exactly_those_it_names(ready_vote, run_jobs, stage):
    visits = Visits(build_world(ready_vote, stage, run_jobs))
    faults = []
    for name, route in declarations():
        if route.stage == stage:
            with undone():
                faults.extend(visits.faults(name, route))
    assert not faults, "\n".join(faults)


@pytest.mark.slow
@pytest.mark.parametrize("stage", STAGES)
def test_national_roles_hold_in_a_list_and_a_deputy_gets_into_no_other(ready_vote, run_jobs, stage):
    """The same walk in a selection, where the neighbour has every role in another of its lists."""
    world = build_world(ready_vote, stage, run_jobs)
    in_a_selection(world)
    for election in world.election, world.next_door:
        election.refresh_from_db()
    visits, faults = Visits(world), []
    for name, route in declarations():
        if route.stage == stage:
            with undone():
                faults.extend(visits.faults(name, route))
    assert not faults, "\n".join(faults)


def test_the_walk_notices_a_wrong_declaration(ready_vote, run_jobs):
    visits = Visits(build_world(ready_vote, "setup", run_jobs))
    wrong = Route(get=frozenset({"officer", "neighbour"}), post=NOBODY)
    assert list(visits.faults("office:log", wrong)) == [
        "office:log: GET by auditor was let in (200)",
        "office:log: GET by neighbour was turned away (404)",
        "office:log: GET by observer was let in (200)",
    ]
