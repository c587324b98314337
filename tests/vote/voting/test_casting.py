from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape
from pytest_django.asserts import assertContains, assertNotContains, assertTemplateUsed

from listbuilder.core.activity.models import Entry
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import sealing, session
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.services.casting import find_voter
from listbuilder.vote.voting.status import turnout
from tests.fixtures.votes import change, close_now
from tests.fixtures.voting import Voter, form_of, tracker_on
from tests.vote.voting.conftest import in_the_box


def assert_back_at_review(response, ranking, text):
    assertTemplateUsed(response, "vote/voting/review.html")
    assertContains(response, text, status_code=409)
    assert form_of(response)["ranking"] == ranking


def test_a_cast_gives_a_receipt_and_stores_one_envelope(election, voter):
    form = voter.review([3, 1])
    assert in_the_box(election) == {}

    response = voter.send(form)

    assertContains(response, "Your ballot is cast")
    assert tracker_on(response) == sealing.show_tracker(
        sealing.tracker_of(form["value"], form["entry"])
    )
    assertNotContains(response, "Cleo Marsh")
    assert "no-store" in response["Cache-Control"]
    assert in_the_box(election) == {"1": [3, 1]}
    assert (turnout(election).voted, turnout(election).roll) == (1, 6)


def test_voting_again_replaces_the_ballot_and_the_tracker(election, voter):
    first = voter.vote([1, 2])
    assertContains(voter.client.get(voter.ballot_url), "You have already voted")

    response = voter.send(voter.review([5]))

    assertContains(response, "has replaced your earlier ballot")
    assert tracker_on(response) != first
    assert in_the_box(election) == {"1": [5]}


def test_a_double_click_shows_the_same_receipt_and_changes_nothing(election, voter):
    form = voter.review([2, 4])
    first = voter.send(form)
    stored = Envelope.objects.values().get()

    second = voter.send(form)

    assert tracker_on(second) == tracker_on(first)
    assertNotContains(second, "replaced")
    assert Envelope.objects.values().get() == stored


def test_a_replay_does_not_bring_an_old_ballot_back(election, voter):
    old = voter.review([1])
    voter.send(old)
    voter.vote([2])

    for replay in (old, {**old, "revision": "2"}):
        assertContains(voter.send(replay), "A later ballot has replaced", status_code=409)
    assert in_the_box(election) == {"1": [2]}


def test_a_delayed_first_submission_does_not_replace_a_later_one(election, voter):
    delayed = voter.review([1, 2])
    Voter(voter.entry).vote([3])

    assert_back_at_review(voter.send(delayed), "1,2", "you cast another after this page")
    assert in_the_box(election) == {"1": [3]}


def test_a_second_tab_casts_only_after_a_second_look(election, voter):
    one, two = voter.review([1]), voter.review([2])
    voter.send(one)

    again = voter.send(two)
    assert in_the_box(election) == {"1": [1]}
    assert form_of(again)["value"] != two["value"]

    assertContains(voter.send(form_of(again)), "Your ballot is cast")
    assert in_the_box(election) == {"1": [2]}


def test_a_shared_browser_does_not_mix_two_members_up(election, voters):
    first = voters[0]
    form = first.review([4, 5])
    second = Voter(voters[1].entry, first.client)

    for held in (first.send(form), first.client.post(first.ballot_url, form)):
        assertContains(held, "now votes as Voter 2", status_code=409)
        assertNotContains(held, "Émile Roux", status_code=409)
        assert first.send({**form, **form_of(held)}).status_code == 409
    assert in_the_box(election) == {}
    second.vote([1])
    assert in_the_box(election) == {"2": [1]}

    review = first.client.post(first.ballot_url, {**form_of(held), "code": first.code})
    first.send(form_of(review))
    assert in_the_box(election) == {"1": [4, 5], "2": [1]}


@pytest.mark.parametrize("closed_by", ["officer", "deadline"])
def test_after_the_close_a_new_ballot_is_refused_but_a_receipt_comes_again(
    election, voter, closed_by
):
    form = voter.review([1])
    tracker = tracker_on(voter.send(form))
    late = voter.review([2, 3])
    if closed_by == "officer":
        close_now(election)
    else:
        change(election, closes_at=timezone.now() - timedelta(seconds=1))

    refused = voter.send(late)

    assertContains(refused, "came too late", status_code=409)
    assert form_of(refused)["ranking"] == "2,3"
    assert tracker_on(voter.send(form)) == tracker
    assert in_the_box(election) == {"1": [1]}


def test_a_stale_csrf_token_casts_nothing_and_keeps_the_ranking(election, voter, settings):
    form = voter.review([5, 3])
    del voter.client.cookies[settings.CSRF_COOKIE_NAME]

    response = voter.send(form)

    assert_back_at_review(response, "5,3", "had expired")
    assert in_the_box(election) == {}
    assertContains(voter.send(form_of(response)), "Your ballot is cast")


def test_an_expired_session_keeps_the_ranking_until_the_code_is_typed(election, voter, monkeypatch):
    form = voter.review([5, 3])
    with monkeypatch.context() as patch:
        patch.setattr(session, "LIFETIME", timedelta(seconds=-1))
        response = voter.send(form)
    assertContains(response, "Your ranking is kept", status_code=403)
    voter.client.cookies.clear()

    wrong = voter.client.post(voter.ballot_url, {**form_of(response), "code": "nonsense"})
    assertContains(wrong, "not valid", status_code=403)
    review = voter.client.post(voter.ballot_url, {**form_of(wrong), "code": voter.code})
    voter.send(form_of(review))

    assert in_the_box(election) == {"1": [5, 3]}


def test_revoking_ends_the_session_and_keeps_the_envelope(election, voter):
    voter.vote([1])
    form = voter.review([2])
    voter.entry.credentials.all().delete()

    assertContains(voter.send(form), "Enter your code", status_code=403)
    assert in_the_box(election) == {"1": [1]}


@pytest.mark.parametrize(
    "damage",
    [
        *({"ranking": r} for r in ["1,1", "0", "6", "-1", "a", "1,,2", "٣", "9" * 5000, ""]),
        {"value": ""},
        {"value": "guessable"},
        {"revision": "x"},
        {"entry": "\0"},
    ],
    ids=lambda damage: repr(damage)[:24],
)
def test_a_damaged_form_is_refused(election, voter, damage):
    assert voter.send({**voter.review([1, 2]), **damage}).status_code == 409
    assert not Envelope.objects.exists()


@pytest.mark.parametrize(
    ("blank_allowed", "ranking", "allowed"),
    [(False, [], False), (True, [], True), (True, [1, 2], False), (False, [1, 2, 3], True)],
)
def test_least_choices_and_blank_ballots(election, voter, blank_allowed, ranking, allowed):
    form = {**voter.review([1]), "ranking": ",".join(map(str, ranking))}
    change(election, least_choices=3, blank_allowed=blank_allowed)

    review, response = voter.press("review", ranking), voter.send(form)

    assert in_the_box(election) == ({"1": ranking} if allowed else {})
    for page in (review, response):
        assert ("There is a problem" in page.text) != allowed
        assert allowed or form_of(page)["ranking"] == form["ranking"]


def test_withdrawals_lower_the_least_number_of_choices(election, voter):
    change(election, least_choices=5)
    election.candidates.filter(number=2).update(withdrawn=True)

    review = voter.press("review", [1, 2, 3, 4, 5])

    assertContains(review, "has been closed up")
    voter.send(form_of(review))
    assert in_the_box(election) == {"1": [1, 3, 4, 5]}


def test_no_receipt_is_shown_for_a_ballot_that_was_not_committed(
    transactional_db, voter, monkeypatch
):
    form = voter.review([1])
    voter.client.raise_request_exception = False

    def full_disk():
        raise OperationalError("database or disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(connection, "_commit", full_disk)
        response = voter.send(form)

    assertContains(response, "Your ballot may not have arrived", status_code=503)
    assert not Envelope.objects.exists()
    assertContains(voter.send(form_of(response)), "Your ballot is cast")


def test_a_cast_is_lean(election, voter):
    form, logged = voter.review([1]), Entry.objects.count()

    with CaptureQueriesContext(connection) as queries:
        response = voter.send(form)

    verbs = [q["sql"].split()[0] for q in queries if "SAVEPOINT" not in q["sql"]]
    locks = ["SELECT", "SELECT"] if connection.vendor == "postgresql" else []
    # The voter with their election, the envelope, the tick on the roll, the party's name.
    assert verbs == [*locks, "SELECT", "INSERT", "UPDATE", "SELECT"]
    assert Entry.objects.count() == logged
    assert "sessionid" not in response.cookies


def test_each_receipt_is_its_voters_own(election, voters):
    for title, voter in zip(["One", "One", "<Two>"], voters, strict=False):
        Election.objects.update(title=title)
        form = voter.review([1])

        receipt = voter.send(form)

        assert tracker_on(receipt) == sealing.show_tracker(
            sealing.tracker_of(form["value"], form["entry"])
        )
        assertContains(receipt, f'"ranking {election.pk} {voter.entry.pk}"')
        assertContains(receipt, escape(title))
        left = voter.client.post(reverse("voting:leave", args=[election.pk]), form_of(receipt))
        assert left.status_code == 302


def test_only_a_postal_voters_receipt_speaks_of_their_paper(voters):
    RollEntry.objects.filter(pk=voters[1].entry.pk).update(voted_on_paper=True)

    receipts = [voter.send(voter.review([1])).text for voter in voters[:3]]

    assert ["postal vote has arrived" in receipt for receipt in receipts] == [False, True, False]


def test_a_credential_finds_its_voter_only_in_its_own_election(election, voter):
    digest = voter.entry.credentials.get().digest

    assert find_voter(election_id=election.pk, credential=digest) == voter.entry
    assert find_voter(election_id=uuid4(), credential=digest) is None
