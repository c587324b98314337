import json

import pytest
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from counting import proofs
from counting.proofs.ballots import encrypt
from counting.proofs.group import g
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import CastBallot, Setup
from listbuilder.vote.voting.models import Envelope
from tests.fixtures.verifiable import encrypted
from tests.fixtures.votes import change, close_now, open_now
from tests.fixtures.voting import Voter, form_of, tracker_on
from tests.vote.verifiable.conftest import voters_of
from tests.vote.verifiable.helpers import in_the_box


def test_a_cast_gets_a_signed_receipt_and_a_mail(election, voters, run_jobs, mailoutbox):
    form = voters[0].review([2, 1])
    page = voters[0].send(form)
    tracker = proofs.tracker(form["ballot"])
    assert tracker_on(page) == tracker
    setup = proofs.Setup.load(Setup.objects.get().text)
    assert proofs.check_receipt(setup, page.context["receipt"])[0] == tracker
    run_jobs()
    assert [mail.to for mail in mailoutbox if tracker in mail.body] == [["voter1@example.org"]]


def test_repeats_and_stale_pages_change_nothing(election, voters):
    voter = voters[0]
    first, stale = voter.review([1]), voter.review([2])
    assert voter.send(first).context["receipt"] == voter.send(first).context["receipt"]
    assertContains(voter.send(stale), "you cast another after", status_code=409)
    last = voter.review([3])
    assertContains(voter.send(last), "replaced your earlier ballot")
    assertContains(voter.send(first), "A later ballot has replaced", status_code=409)
    late = voters[1].review([4])
    close_now(election)
    assert tracker_on(voter.send(last)) == proofs.tracker(last["ballot"])
    assertContains(voters[1].send(late), "came too late", status_code=409)
    assert list(CastBallot.objects.exclude(text="").values_list("text")) == [(last["ballot"],)]


def test_only_a_sound_ballot_of_this_voter_is_taken(election, voters):
    def with_one_alpha(voter):
        secret = voter.entry.signing_credential.secret
        return encrypt(election.freeze.described, secret, g, 12345)

    voters[1].send(voters[1].review([1]) | {"ballot": with_one_alpha(voters[1])})
    form = voters[0].review([1])
    changed = json.loads(form["ballot"])
    changed["answers"][0]["choices"]["beta"] = str(g)
    another = encrypted(voters[2].entry, [1]).ballot
    for ballot in ["", "{}", "é\0", json.dumps(changed), another, with_one_alpha(voters[0])]:
        assert voters[0].send(form | {"ballot": ballot}).status_code == 409
    assert [ballot.entry for ballot in CastBallot.objects.all()] == [voters[1].entry]
    assert RollEntry.objects.filter(has_voted=True).count() == 1


def test_a_plain_ranking_is_not_taken_unless_the_rules_allow_it(election, voters):
    form = voters[0].review([1]) | {"ranking": "2,1", "value": "0" * 32}
    del form["ballot"]
    for fields in (form, form | {"unencrypted": "yes"}):
        assert voters[0].send(fields).status_code == 409
    assert not CastBallot.objects.exists()
    assert not Envelope.objects.exists()
    assertNotContains(voters[0].client.get(f"{voters[0].ballot_url}?unencrypted"), 'unencrypted" ')


def test_an_ordinary_vote_takes_no_encrypted_ballot(voter):
    assert voter.send(voter.review([1]) | {"ballot": "{}"}).status_code == 409
    assert voter.send(voter.review([1]) | {"unencrypted": "yes"}).status_code == 409
    assert "wasm" not in voter.client.get(voter.ballot_url)["Content-Security-Policy"]


def test_the_server_encrypts_after_a_warning(election, played_trustees, run_jobs):
    open_now(change(election, server_may_encrypt=True))
    voter = Voter(RollEntry.objects.of(election).earliest("pk"))
    assertContains(voter.client.get(f"{voter.ballot_url}?unencrypted"), "will see your ranking")
    review = voter.press("review", [5, 3], unencrypted="yes")
    assertContains(review, "will see your ranking")
    form = form_of(review)
    unwarned = {name: value for name, value in form.items() if name != "unencrypted"}
    assert voter.send(unwarned).status_code == 409
    assert tracker_on(voter.send(form)) == tracker_on(voter.send(form))
    voters_of(election)[1].vote([1])
    assert in_the_box(election, played_trustees, run_jobs) == [[1], [5, 3]]
    assert election.closing.by_server == 1


@pytest.mark.parametrize("present", [True, False])
def test_in_a_hall_only_those_checked_in_vote(election, voters, present):
    form = voters[0].review([1])
    change(election, in_hall=True)
    RollEntry.objects.update(checked_in_at=timezone.now() if present else None)
    assert voters[0].send(form).status_code == (200 if present else 403)
    assert CastBallot.objects.exists() == present


def test_only_the_pages_that_encrypt_may_run_webassembly(election, voters):
    def may(path):
        return "'wasm-unsafe-eval'" in voters[0].client.get(path)["Content-Security-Policy"]

    assert may(voters[0].ballot_url)
    assert not any(map(may, ["/", "/vote/", f"{voters[0].ballot_url}proofs/"]))
