"""After the count, in an uploaded election."""

import re

import pytest
from django.urls import reverse

from listbuilder.office.nominations.services.linking import give_links
from listbuilder.office.nominations.services.telling import tell_candidates
from listbuilder.office.nominations.tasks import follow_the_lists
from listbuilder.outcome.results import services as changes
from listbuilder.outcome.results.models import current_version
from tests.fixtures.lists import EXAMPLE_1, SECRET_TAG, add_rule, freeze, page_of
from tests.office.nominations.conftest import Person, mails_to
from tests.outcome.results.reading import text_of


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


def test_a_candidates_page_leads_with_their_figures(count_list, linked, make_public):
    make_public(count_list(places=2))
    page = text_of(linked("D").read())
    assert "You have no place on the list. You were the first choice of 44 of the 200" in page
    assert "everybody in the top 2 by more voters than B was: 51" in page
    assert "Who is represented as the list grows" in page
    assert "C 45 A 60 B 51 D 44" in page


def test_a_candidate_gets_no_figures_from_a_few_ballots(count_list, linked, make_public):
    make_public(count_list([(12, "AB"), (7, "B")]))
    page = text_of(linked("B").read())
    assert "With fewer than 20 ballots, only the auditors" in page
    assert "first choice" not in page.lower()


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
    follow_the_lists(), run_jobs()
    assert not set_aside_mails("c")  # It was asked for again before the clock looked.


def set_aside_mails(name):
    return [m.body for m in mails_to(f"{name}@example.org") if "set aside" in m.subject]


def test_a_wish_that_is_set_aside_brings_one_mail(
    uploaded, draft, linked, make_public, officer, run_jobs
):
    make_public(draft)
    c, a = map(linked, "CA")
    a.post("withdraw"), run_jobs(), follow_the_lists()
    make_public(current_version(uploaded))
    c.post("lower", number=2, place=3), run_jobs(), follow_the_lists()

    changes.set_aside(version=current_version(uploaded), officer=officer)
    follow_the_lists(), follow_the_lists(), run_jobs()

    (body,) = set_aside_mails("c")
    assert "You asked for a lower place" in body
    assert not set_aside_mails("a")
    assert not uploaded.participants.filter(wish_watched=True).exists()


def test_a_place_that_another_asked_for_is_not_promised(
    uploaded, draft, linked, make_public, run_jobs
):
    make_public(draft)
    c, a, b = map(linked, "CAB")
    c.post("lower", number=1, place=3)  # is being counted
    b.post("lower", number=1, place=4)  # waits for that count

    assert "no lower place" in a.post("lower", number=1, place=3)
    run_jobs(), follow_the_lists(), run_jobs()
    assert "no lower place" in a.post("lower", number=1, place=4)
    assert list(current_version(uploaded).result.order) == list("ADCB")


@pytest.fixture
def reserved(uploaded, officer, count_list, make_public):
    """C A B D, published. Place 3 is reserved for B or D, by a private tag."""
    freeze(uploaded, EXAMPLE_1)
    add_rule(uploaded, officer, ["B", "D"], places=[3])
    return make_public(count_list())


def test_a_place_that_a_hard_rule_forbids_is_not_promised(uploaded, reserved, linked, run_jobs):
    c = linked("C")
    page = c.post("lower", number=1, place=3)
    assert "do not allow you place 3" in page
    assert SECRET_TAG not in page
    assert current_version(uploaded) == reserved

    assert "You have asked for place 4" in c.post("lower", number=1, place=4)
    run_jobs()
    assert current_version(uploaded).result.order[3] == "C"


def test_a_wish_waits_no_longer_once_a_certified_list_meets_it(
    uploaded, reserved, linked, officer, make_public, run_jobs
):
    b = linked("B")
    changes.withdraw(version=reserved, officer=officer, names=["D"], reason="Ill.")
    # Place 4 was free when B asked. Without D the list ends at 3, which B holds already.
    b.post("lower", number=1, place=4)
    run_jobs(), follow_the_lists()
    assert uploaded.participants.get().wish_pending
    make_public(current_version(uploaded))
    follow_the_lists(), run_jobs()
    assert not uploaded.participants.get().wish_pending
    assert not set_aside_mails("b")


def test_a_waiting_wish_that_a_rule_now_forbids_is_set_aside(
    uploaded, reserved, linked, officer, run_jobs
):
    c = linked("C")
    later = changes.withdraw(version=reserved, officer=officer, names=["A"], reason="Ill.")
    c.post("lower", number=1, place=4)  # Without A, the last place is the reserved one.
    run_jobs(), follow_the_lists(), run_jobs()
    assert current_version(uploaded) == later
    assert len(set_aside_mails("c")) == 1


def test_officers_see_a_withdrawal_that_waits_behind_a_failed_count(
    uploaded, reserved, linked, officer, officer_client, client, run_jobs
):
    failed = changes.step_down(version=reserved, officer=officer, name="C", place=3, reason="Try.")
    a = linked("A")
    run_jobs(), a.post("withdraw"), follow_the_lists(), run_jobs()

    notice = "<bdi>A</bdi> has withdrawn, but no version"
    pages = [reverse(f"results:{name}", args=[uploaded.pk]) for name in ("list", "public")]
    assert notice in officer_client.get(pages[0]).text
    assert notice in officer_client.get(page_of(reserved, "list")).text
    assert notice not in client.get(pages[1]).text
    assert "waits for a count" in mails_to("officer@example.org")[-1].body

    changes.set_aside(version=failed, officer=officer)
    follow_the_lists(), run_jobs()
    assert "A" not in current_version(uploaded).result.order
    assert notice not in officer_client.get(pages[0]).text


def test_a_candidate_who_is_told_first_learns_nobody_elses_place(
    count_list, linked, uploaded, officer
):
    count_list([(30, ["Wen", "Max"]), (20, ["Moe"])])
    moe = linked("Moe")
    tell_candidates(election=uploaded, officer=officer, number=1)
    page = text_of(moe.read())
    assert "You have place 2 on the list. You were the first choice of 20 of the 50" in page
    assert not re.search(r"\b(Wen|Max)\b", page)
