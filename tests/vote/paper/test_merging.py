"""From two channels to one ballot set."""

import io
from unittest import mock

import pytest
from django.urls import reverse

from counting import Ballots, count
from counting.bundle import archive, write_bundle
from counting.bundle.archive import BundleError
from counting.bundle.verify import verify
from listbuilder.core.activity.services import log_links, record
from listbuilder.core.errors import Refusal
from listbuilder.office.officers.services import close_voting
from listbuilder.outcome.audit.checks import checks
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.paper import services
from listbuilder.vote.paper.events import PapersMerged
from listbuilder.vote.paper.models import Batch, Decision, Pile, Typing
from listbuilder.vote.paper.services import check_off
from listbuilder.vote.voting import status
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.sealing import Opener
from listbuilder.vote.voting.services import opening
from tests.fixtures.paper import open_the_envelopes, typed_twice
from tests.fixtures.voting import Voter


@pytest.fixture(autouse=True)
def _no_wiping():
    """SQLite cannot truncate its log inside the transaction that a test runs in."""
    with mock.patch.object(opening, "wipe"):
        yield


@pytest.mark.parametrize(
    ("rule", "papers", "counted", "online"),
    [
        ("paper", ["C", "B A=D", "?"], [(0, 1), (1, (0, 3)), (2,)], 1),
        ("online", ["B A=D", "?"], [(0, 1), (1, (0, 3)), (4,)], 2),
    ],
)
def test_each_member_counts_once(
    election, entries, officer, colleague, auditor_client, run_jobs, papers, counted, online
):
    trackers = [Voter(entries[0]).vote([1, 2]), Voter(entries[1]).vote([5])]
    for entry in entries[1:5]:
        check_off(entry=entry, actor=officer)
    assert status.turnout(election).voted == 5
    close_voting(election=election, officer=officer)
    open_the_envelopes(election, officer)
    services.record_empty(election=election, officer=officer, empty=1)
    where = {"election": election, "officer": officer}
    number = typed_twice(election, [officer, colleague], papers)
    services.decide(**where, number=number, paper=len(papers), ranking=None, reason="Signed")

    opening.order_opening(**where)
    with mock.patch.object(Opener, "open", autospec=True, side_effect=Opener.open) as unsealing:
        run_jobs()

    election.refresh_from_db()
    assert {ranking: n for n, ranking in election.ballot_set.load().lines} == dict.fromkeys(
        counted, 1
    )
    assert unsealing.call_count == online
    assert status.trackers(election) == sorted(trackers[:online])
    assert not any(model.objects.exists() for model in (Envelope, Batch, Typing, Decision))
    assert status.reconciliation(election).voted == 5
    version = election.versions.get()
    assert [check.claim for check in checks(election, version) if not check.holds] == []
    page = auditor_client.get(reverse("audit:audit", args=[election.pk])).text
    assert f"Ballots cast online: {online}. Ballots cast on paper: {3 - online}." in page
    files = archive.unpack(io.BytesIO(version.read_bundle()))
    assert verify(files).on_paper == 3 - online
    assert b'"batch"' not in files[archive.LOG]

    Pile.objects.update(envelopes=9, ballots=7)
    assert any("postal" in c.claim for c in checks(election, version) if not c.holds)


def test_the_box_waits_until_the_papers_reconcile(election, entries, officer, colleague):
    def refused(why):
        with pytest.raises(Refusal, match=why):
            opening.order_opening(election=election, officer=officer)

    for entry in entries[:3]:
        check_off(entry=entry, actor=officer)
    close_voting(election=election, officer=officer)
    refused("have not been opened")
    open_the_envelopes(election, officer)
    refused("3 papers are not yet in a batch")
    typed_twice(election, [officer, colleague], ["A", "B", "C"], ["A", "B", "D"])
    refused("1 batch is not finished")
    services.decide(election=election, officer=officer, number=1, paper=3, ranking=[[3]], reason="")
    services.record_empty(election=election, officer=officer, empty=1)
    refused("1 paper more than the envelopes")
    services.record_empty(election=election, officer=officer, empty=0)
    assert opening.order_opening(election=election, officer=officer).is_active


def test_a_decision_changed_during_the_opening_stops_it(
    election, opened, officer, colleague, run_jobs
):
    typed_twice(election, [officer, colleague], list("ABCD"), list("ABCE"))
    where = {"election": election, "officer": officer, "number": 1, "paper": 4, "reason": ""}
    services.decide(**where, ranking=[[4]])
    opening.order_opening(election=election, officer=officer)

    def meanwhile(*_arguments):
        services.decide(**where, ranking=[[5]])

    with mock.patch.object(opening, "_stop_at_bad_envelopes", meanwhile):
        run_jobs()

    assert not BallotSet.objects.exists()
    assert Typing.objects.count() == 2
    opening.order_opening(election=election, officer=officer)
    run_jobs()
    assert BallotSet.objects.get().load().lines[-1] == (1, (4,))


def test_a_small_channel_is_warned_of(election, opened, officer, colleague, officer_client):
    box = reverse("voting:box", args=[election.pk])
    assert "Open the ballot box</button>" not in officer_client.get(box).text
    typed_twice(election, [officer, colleague], list("ABCD"))
    assert "Fewer than 20 ballots" in officer_client.get(box).text
    with mock.patch("listbuilder.vote.voting.views.box.FEW_BALLOTS", 4):
        assert "Fewer than 20 ballots" not in officer_client.get(box).text


@pytest.mark.parametrize(("online", "paper"), [(2, 1), (1, 1), (0, 3)])
def test_verify_holds_the_channels_to_the_ballots_and_trackers(election, online, paper):
    record(election_id=election.pk, event=PapersMerged(online, paper), actor=None)
    ballots, log = Ballots.from_pairs([(3, "AB")]), log_links(election_id=election.pk)
    result = count(ballots, guard=election.guard, seed=election.lot_seed)
    bundle = write_bundle(ballots, result, trackers=["ONE"], log=log)
    with pytest.raises(BundleError, match="in the online and paper ballots"):
        verify(archive.unpack(io.BytesIO(bundle.content)))
