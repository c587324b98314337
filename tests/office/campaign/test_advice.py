import pytest
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.errors import Refusal
from listbuilder.office.officers.copying import copy_election
from listbuilder.office.officers.services import blockers_of
from listbuilder.setup.candidates.models import Adviser
from listbuilder.vote.paper.ballot_paper import BallotPaper
from tests.fixtures.votes import change, first_officer, open_now
from tests.office.campaign.helpers import advise, ask, logged, url


def test_the_advice_labels_orders_and_starts_the_ballot_and_is_frozen(officer_client, election):
    ids = dict(election.candidates.values_list("number", "pk"))
    form = {"adviser": "The committee", "orders_ballot": "on", f"place_{ids[3]}": 2}
    clash = officer_client.post(url("advice", election), form | {f"place_{ids[1]}": 2})
    assertContains(clash, "Place 2 is advised for both")
    form |= {f"place_{ids[1]}": 4, f"note_{ids[1]}": "New voice"}
    officer_client.post(url("advice", election), form)
    open_now(election)

    ballot = officer_client.post(url("voting:preview", election), {"act": "advice"})
    assertContains(ballot, "Advice: place 4 · New voice")
    assert [row["candidate"].number for row in ballot.context["rows"]] == [3, 1, 5, 4, 2]
    assert [c.number for c in BallotPaper(election).lines.values()] == [3, 1, 5, 4, 2]
    assert ballot.context["carried"]["ranking"] == "3,1"
    begun = officer_client.post(url("voting:preview", election), {"act": "advice", "ranking": "2"})
    assert begun.context["carried"]["ranking"] == "2"
    assert logged(election, "advice_frozen").get().data == {"places": [[3, 2], [1, 4]]}
    with pytest.raises(Refusal):
        advise(election, [2])


def test_a_vote_without_advice_shows_none_and_cannot_be_ordered_by_it(officer_client, ready_vote):
    assertNotContains(officer_client.get(url("voting:preview", ready_vote)), "the advice")
    (blocker,) = blockers_of(change(ready_vote, name_order="advice"))
    assert "advisory order" in blocker


def test_the_published_list_shows_who_moved(draft, make_public, client):
    election = make_public(draft).election  # C A B D
    assertNotContains(client.get(url("results:public", election)), "Who moved")
    Adviser.objects.create(election=election, name="The committee")
    for place, name in enumerate("ABC", 1):
        election.candidates.filter(name=name).update(advised_place=place)
    page = client.get(url("results:public", election))
    assertContains(page, "Up 2", 1)
    assertContains(page, "Down 1", 2)


def test_a_copy_keeps_advice_questions_and_answers(election):
    advise(election, [2, 1])
    election.candidates.first().answers.create(question=ask(election, "Debts?", False), text="No")
    twin = copy_election(
        source=election,
        officer=first_officer(election),
        title="Again",
        candidates=True,
        same_roll=False,
        regions=[],
        check_ins=False,
    )
    ada = twin.candidates.first()
    assert (ada.advised_place, twin.adviser.name) == (2, "The committee")
    assert [(a.question.election, a.question.public, a.text) for a in ada.answers.all()] == [
        (twin, False, "No")
    ]
