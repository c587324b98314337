import io
import json
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from counting.bundle import archive, verify
from counting.bundle.proofs import verify_proofs
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.disputes.services import propose
from listbuilder.office.officers.services import delete_election, extend_voting
from listbuilder.outcome.audit.checks import checks
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.elections.models import Role
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees.tasks import call_the_trustees
from listbuilder.vote.verifiable.models import Closing, Tally
from tests.fixtures.people import client_of, make_user
from tests.fixtures.verifiable import (
    cast_encrypted,
    make_verifiable,
    play_ceremony,
    publish_trackers,
)
from tests.fixtures.votes import change, close_now, first_officer, open_now

RANKINGS = [[2, 1], [5], [2, 1]]


@pytest.fixture
def election(open_verifiable_vote, run_jobs):
    for entry, ranking in zip(RollEntry.objects.of(open_verifiable_vote), RANKINGS, strict=True):
        cast_encrypted(entry, ranking)
    publish_trackers(close_now(open_verifiable_vote), run_jobs)
    return open_verifiable_vote


@pytest.fixture
def desks(election, played_trustees, desks_of):
    return desks_of(played_trustees)


def called():
    """Whom the clock has mailed since this was last asked."""
    call_the_trustees()
    call_the_trustees()
    mails = Mail.objects.filter(kind="trustees_turn")
    found = sorted(int(mail.to.partition("@")[0][-1]) for mail in mails)
    mails.delete()
    return found


def test_two_of_three_trustees_lead_from_the_box_to_a_proved_list(election, desks, run_jobs):
    turns = []
    for phase in ("shuffle", "decrypt"):
        for desk in desks[1:]:
            turns.append(called())
            desk.send(phase, election)
            run_jobs()
    assert turns == [[1, 2, 3], [1, 3], [1, 2, 3], []]
    assert Mail.objects.filter(kind="destroy_trustees_file").count() == 3
    assert desks[0].state["stage"] == "over"
    assert desks[0].fetch(election).status_code == 409

    election.refresh_from_db()
    assert sorted(election.ballot_set.load().lines) == [(1, (4,)), (2, (1, 0))]
    version, auditor = current_version(election), make_user("auditor")
    Role.objects.create(election=election, user=auditor, kind="auditor")
    url = reverse("results:version:proofs", args=[election.pk, 1])
    assert client_of(first_officer(election)).get(url).status_code == 403
    files = archive.unpack(io.BytesIO(version.read_bundle()))
    proved = verify_proofs(files, verify.verify(files), client_of(auditor).get(url).content)
    assert (proved.tally.decrypted_by, proved.spoilt) == ((2, 3), 0)
    page = client_of(auditor).get(reverse("audit:audit", args=[election.pk])).text
    assert "--proofs election.bel" in page
    assert "The records agree" in page

    Tally.objects.update(archive=b"other")
    [failed] = [check.claim for check in checks(election, version) if not check.holds]
    assert "archive of proofs" in failed


def test_nothing_is_handed_out_or_taken_for_decryption_during_complaints(election, desks, run_jobs):
    for desk in desks[:2]:
        desk.send("shuffle", election)
        run_jobs()
    message = desks[0].make("decrypt", election)
    Closing.objects.update(complaints_until=timezone.now() + timedelta(hours=1))
    assert called() == []
    assert "complain until" in desks[0].fetch(election).json()["refusal"]
    assert "complain until" in desks[0].post(f"{election.pk}/", message).json()["refusal"]
    Closing.objects.update(complaints_until=timezone.now())
    assert called() == [1, 2, 3]


def test_of_two_shuffles_at_once_the_later_is_due_again(election, desks, run_jobs):
    messages = [desk.make("shuffle", election) for desk in desks[:2]]
    for desk, message in [*zip(desks, messages, strict=False)] * 2:
        desk.post(f"{election.pk}/", message)
    assert Tally.objects.get().shuffled_by == []  # A request checks no proof.
    run_jobs()
    [box] = desks[1].state["lists"]
    assert (box["shuffled_by"], box["due"], box["problem"]) == ([1], True, "")
    assert Mail.objects.get(kind="trustees_turn").to == desks[1].user.email


def test_a_false_shuffle_is_refused_with_its_cause_and_can_be_made_again(election, desks, run_jobs):
    message = json.loads(desks[0].make("shuffle", election))
    message["signature"] = "0" * 128
    desks[0].post(f"{election.pk}/", json.dumps(message, separators=(",", ":")))
    run_jobs()
    [box] = desks[0].state["lists"]
    assert "sign" in box["problem"]
    page = client_of(first_officer(election)).get(reverse("trustees:box", args=[election.pk]))
    assert "Their last try was refused" in page.text
    desks[0].send("shuffle", election)
    run_jobs()
    assert Tally.objects.get().shuffled_by == [1]


def test_officers_are_warned_of_few_online_ballots_beside_papers(verifiable_vote, played_trustees):
    election = open_now(change(verifiable_vote, paper_rule="paper"))
    cast_encrypted(RollEntry.objects.of(election)[0], [1])
    page = reverse("trustees:box", args=[close_now(election).pk])
    assert (
        "Fewer than 20 ballots were cast online"
        in client_of(first_officer(election)).get(page).text
    )


def test_the_trustees_of_an_abandoned_vote_are_told_to_destroy_their_files(open_verifiable_vote):
    election = open_verifiable_vote
    officer = first_officer(election)
    assert propose(election=election, officer=officer, act="abandon", reason="Made up.") is None
    told = Mail.objects.filter(kind__startswith="destroy").values_list("kind", flat=True)
    assert list(told) == ["destroy_trustees_file"] * 3


def test_an_empty_box_opens_too(open_verifiable_vote, played_trustees, desks_of, run_jobs):
    election = close_now(open_verifiable_vote)
    publish_trackers(election, run_jobs)
    for phase in ("shuffle", "decrypt"):
        for desk in desks_of(played_trustees)[:2]:
            desk.send(phase, election)
            run_jobs()
    election.refresh_from_db()
    assert election.ballot_set.total == 0
    delete_election(election=election, officer=first_officer(election))
    assert not Tally.objects.exists()


def test_a_selection_has_one_key_and_waits_for_its_last_list(
    selection, desks_of, run_jobs, monkeypatch
):
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    lists = list(selection.all_lists())
    make_verifiable(*lists, complaint_minutes=0)
    desks = desks_of(play_ceremony(lists[0]))
    late = lists.pop()
    for each in lists:
        open_now(each)
        cast_encrypted(RollEntry.objects.of(each)[0], [2])
        close_now(each)
    officer, page = first_officer(late), reverse("trustees:box", args=[lists[0].pk])
    assert client_of(officer).post(page, {"all": ""}).status_code == 409
    assert "Leave it out" in client_of(officer).get(page).text
    client_of(officer).post(reverse("selections:leave_out", args=[selection.pk, late.pk]))

    publish_trackers(lists[0], run_jobs)
    assert called() == []
    assert "Still to come: North." in desks[0].fetch(lists[0]).json()["refusal"]
    assert "all closed lists" in client_of(officer).get(page).text
    client_of(officer).post(page, {"all": ""})
    run_jobs()
    assert called() == [1, 2, 3]
    later = timezone.now() + timedelta(days=9)
    with pytest.raises(Refusal):
        extend_voting(election=lists[1], officer=officer, closes_at=later, reason="More time")
    for desk in (desks[2], desks[0]):
        for each in lists:
            desk.send("shuffle", each)
    run_jobs()
    assert Mail.objects.get(kind="trustees_turn").to == desks[0].user.email  # overtaken in both
    for phase, acting in [("shuffle", desks[:1]), ("decrypt", desks[:2])]:
        for desk in acting:
            for each in lists:
                assert not Mail.objects.filter(kind="destroy_trustees_file")
                desk.send(phase, each)
                run_jobs()
    assert [each.ballot_set.load().lines for each in selection.joint_lists()] == [((1, (1,)),)] * 2
    assert Mail.objects.filter(kind="destroy_trustees_file").count() == 3
