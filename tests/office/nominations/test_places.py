"""After the count, in an uploaded election."""

import re

import pytest
from django.urls import reverse

from listbuilder.office.nominations.services.linking import give_links
from listbuilder.office.nominations.tasks import follow_the_lists
from listbuilder.outcome.results import services as changes
from listbuilder.outcome.results.models import current_version
from tests.fixtures.lists import SECRET_TAG
from tests.office.nominations.conftest import Person, mails_to


@pytest.fixture
def linked(uploaded, officer):
    def linked(name):
        candidate = uploaded.candidates.get(name=name)
        addresses = {candidate.pk: f"{name.lower()}@example.org"}
        give_links(election=uploaded, officer=officer, addresses=addresses)
        return Person(uploaded.participants.get(candidate=candidate))

    return linked


def places(person):
    return re.findall(r"Your place[^<]*</dt><dd>(\w+)", person.read())


def test_a_draft_is_not_shown_or_answered(draft, linked, certify, make_public):
    a = linked("A")
    certify(draft)
    assert places(a) == []
    assert "The list has changed" in a.post("accept", number=1)
    assert "no lower place" in a.read("lower")
    make_public(draft)
    assert places(a) == ["2", "2"]


def test_a_moved_candidate_learns_no_private_tag(count_balanced, linked, make_public):
    make_public(count_balanced())
    moe = linked("Moe")
    assert places(moe) == ["2", "3"]
    assert "A balance rule." in moe.read()
    assert SECRET_TAG not in moe.read()


def test_a_candidate_below_the_end_is_told_so(count_list, linked, make_public):
    make_public(count_list(places=2))
    d = linked("D")
    assert places(d)[1] == "None"
    assert "The list ends before your turn comes." in d.read()
    assert "no place to accept" in d.post("accept", number=1)


def test_accepting_and_stepping_down(
    uploaded, draft, linked, make_public, run_jobs, officer_client
):
    c, a, d = map(linked, "CAD")
    make_public(draft)
    follow_the_lists(), follow_the_lists()
    assert "You have accepted place 2" in a.post("accept", number=1)
    answers = officer_client.get(reverse("nominations:links", args=[uploaded.pk]))
    assert "Accepted place 2" in answers.text
    assert "error-summary" in a.post("lower", number=1, place=1)
    assert "You have asked for place 3" in c.post("lower", number=1, place=3)
    run_jobs()
    assert list(current_version(uploaded).result.order) == list("ABCD")
    assert places(a) == ["2", "2"]

    make_public(current_version(uploaded))
    follow_the_lists(), run_jobs()
    assert (places(c), places(a)) == (["1", "3"], ["2", "1"])
    assert "Do you accept place 1?" in a.read()
    told = [sum("Your result" in m.subject for m in mails_to(f"{n}@example.org")) for n in "cad"]
    assert told == [2, 2, 1]
    assert "You have accepted place 4" in d.post("accept", number=2)


def test_a_withdrawal_waits_for_a_running_count(uploaded, draft, linked, run_jobs):
    c, a = map(linked, "CA")
    assert "You have withdrawn" in c.post("withdraw")
    assert "You have withdrawn" in a.post("withdraw")
    run_jobs(), follow_the_lists(), run_jobs()
    assert list(current_version(uploaded).result.order) == list("BD")


def test_a_wish_gives_no_draft_away(uploaded, draft, linked, make_public, officer, run_jobs):
    make_public(draft)
    c = linked("C")
    lower = changes.step_down(version=draft, officer=officer, name="C", place=4, reason="Try.")
    run_jobs()
    changes.set_aside(version=lower, officer=officer)
    changes.step_down(version=draft, officer=officer, name="A", place=4, reason="Try.")
    assert "You have asked for place 3" in c.post("lower", number=1, place=3)
    run_jobs(), follow_the_lists(), run_jobs()
    assert list(current_version(uploaded).result.order) == list("BDCA")
    assert places(c) == ["1", "1"]


def test_a_candidate_sees_that_a_wish_was_set_aside(uploaded, draft, linked, officer, run_jobs):
    c = linked("C")
    c.post("withdraw"), run_jobs()
    changes.set_aside(version=current_version(uploaded), officer=officer)
    assert "set your request aside" in c.read()
    c.post("withdraw"), run_jobs()
    assert "C" not in current_version(uploaded).result.order
