"""Questions, candidates' own statements, and taking words down."""

from datetime import timedelta

import pytest
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.hosting.retention.selectors import of_elections
from listbuilder.office.nominations.models import Nomination
from listbuilder.office.nominations.services.linking import give_links, participant_for
from listbuilder.office.nominations.services.nominating import approve, set_call
from listbuilder.office.officers.services import blockers_of
from listbuilder.setup.candidates.models import Answer, Photo
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import change, open_now
from tests.office.campaign.helpers import ask, browser_of, logged, url


@pytest.fixture
def ada(ready_vote, officer):
    """A typed-in candidate with a link."""
    addresses = {ready_vote.candidates.first().pk: "ada@example.org"}
    give_links(election=ready_vote, officer=officer, addresses=addresses)
    return ready_vote.participants.get()


def test_a_nominees_answers_reach_the_booklet_unless_confidential(
    ready_vote, officer, officer_client, client
):
    election = change(ready_vote, public_booklet=True)
    for form in (
        {"places": "", "audience": "public"},
        {"text": "Any debts?", "audience": "confidential", "required": "on"},
    ):
        officer_client.post(url("add_question", election), form)
    places, debts = (f"answer_{question.pk}" for question in election.questions.all())
    closes_at = timezone.now() + timedelta(days=1)
    set_call(election=election, officer=officer, opens_at=None, closes_at=closes_at, seconders=0)
    member = participant_for(entry=RollEntry.objects.first())
    nominee, stand = browser_of(member), url("nominations:stand", election)
    form = {"as": member.pk, "name": "Vera Vo", places: "3-1"}
    refused = nominee.post(stand, form)
    assertContains(refused, "Answer this question")
    assert places in refused.context["form"].errors
    nominee.post(stand, form | {places: "1 - 3;5", debts: "A mortgage"})
    nomination = Nomination.objects.get()
    review = officer_client.get(url("nominations:review", election, nomination.pk))
    assertContains(review, "A mortgage")
    assert not Answer.objects.exists()

    approve(nomination=nomination, officer=officer, revision=1)
    page = client.get(url("candidate", election, election.candidates.last().pk))
    assertContains(page, "Places sought: 1–3, 5")
    assertNotContains(page, "mortgage")
    assertContains(officer_client.get(url("answers", election)), "A mortgage")
    for data in of_elections([election.pk], timezone.now()):
        data.rows.delete()
    assert [answer.text for answer in Answer.objects.all()] == ["1–3, 5"]


def test_a_typed_in_candidate_writes_their_statement_until_the_opening(
    ada, election, run_jobs, mailoutbox
):
    client, page = browser_of(ada), url("nominations:statement", election)
    assertContains(client.get(url("nominations:mine", election)), page)
    for statement in "First thoughts", "Mine":
        client.post(page, {"as": ada.pk, "statement": statement, "name": "Somebody else"})
    run_jobs()
    assert sum("saved their statement" in mail.subject for mail in mailoutbox) == 2  # officers
    assert logged(election, "candidate_changed").last().actor == str(ada.pk)
    assert blockers_of(election) == []
    open_now(election)
    assertContains(client.post(page, {"as": ada.pk, "statement": "Late"}), "cannot be changed")
    assert election.candidates.values_list("name", "statement")[0] == ("Ada Okafor", "Mine")


def test_a_libel_is_taken_down_on_the_record(ada, election, officer_client, run_jobs, mailoutbox):
    candidate, question = ada.candidate, ask(election, "Why?")
    candidate.answers.create(question=question, text="Bo steals.")
    candidate.statement = "Vote for me. Bo is\na thief. Thank you."
    candidate.photo = Photo.objects.create(election=election, data=b"x")
    candidate.save()
    open_now(election)
    page = url("take_down", election, candidate.pk)
    form = {"parts": ["statement"], "words": "Bo is a thief.", "reason": "Untrue"}
    assertContains(officer_client.post(page, form | {"words": "Cleo"}), "are not in")
    officer_client.post(page, form)
    officer_client.post(page, {"parts": [question.pk, "photo"], "reason": "Untrue"})

    for shown in url("candidate", election, candidate.pk), url("voting:preview", election):
        text = officer_client.get(shown).text
        assert "Vote for me. […] Thank you." in text
        assert "have taken down" in text
        assert "thief" not in text
        assert "steals" not in text
    assert officer_client.get(candidate.photo_url).status_code == 404
    assertContains(officer_client.get(url("office:log", election)), "Bo steals.")
    assert "thief" not in str([entry.data for entry in logged(election, "words_taken_down")])
    run_jobs()
    assert any("taken down" in mail.body for mail in mailoutbox if mail.to == [ada.email])
