"""Once a selection's boxes are open, nothing stored joins a member's ballots to each other.

In both modes, with papers, a second vote and a struck voter.
"""

from pathlib import Path

import pytest
from django.conf import settings

from counting import proofs
from listbuilder.office.disputes.services import confirm, propose
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.paper.models import Typing
from listbuilder.vote.paper.services import check_off
from listbuilder.vote.verifiable.models import (
    CastBallot,
    Keyholder,
    Setup,
    SigningCredential,
    Tally,
)
from listbuilder.vote.voting.models import Envelope, Opening
from listbuilder.vote.voting.services.opening import order_opening
from listbuilder.vote.voting.tasks import wipe_opened_boxes
from tests.fixtures.paper import open_the_envelopes, typed_twice
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.verifiable import make_verifiable, play_ceremony, publish_trackers
from tests.fixtures.votes import close_now, open_now
from tests.fixtures.voting import Voter
from tests.vote.trustees.conftest import Desk
from tests.vote.verifiable.conftest import BrowserVoter
from tests.vote.voting.stored import database_dump, raw_files

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("transactional_db")]

# The members who vote in the same way on the first two lists, in the order in which they do.
ONLINE = {"1": [3, 1], "2": [1, 2], "3": [2, 3]}
BY_POST, STRUCK = "2", "3"


@pytest.fixture
def officers(selection):
    selection.lists.update(paper_rule="paper")
    return [national_officer(selection), give_national_role("second", selection, "officer")]


def play(selection, officers, run_jobs, kind_of_voter):
    """Up to the typed papers. Gives each list with the trackers that its voters were shown."""
    trackers = {open_now(election): [] for election in selection.all_lists()}
    for election, own in trackers.items():
        for entry in RollEntry.objects.of(election).order_by("pk"):
            voter = kind_of_voter(entry)
            own += [voter.vote([1]), voter.vote(ONLINE.get(entry.number, [3]))]
            if entry.number == BY_POST:
                check_off(entry=entry, actor=officers[0])
            if entry.number == STRUCK:
                act = {"election": election, "act": "strike", "reason": "Left", "entry": entry}
                proposal = propose(**act, officer=officers[0])
                confirm(election=election, officer=officers[1], proposal_id=proposal.pk)
        run_jobs()
        close_now(election)
    for election in trackers:
        open_the_envelopes(election, officers[0])
        if election.list_name != "South":
            typed_twice(election, officers, ["2 1 3"])
    return trackers


def left_of(ties):
    stored = database_dump() + raw_files()
    return [tie for tie in ties if (tie.encode() if isinstance(tie, str) else bytes(tie)) in stored]


def assert_only_sorted_lists_are_left(trackers, published=()):
    """`published` are the stored texts that may hold trackers, besides the openings' lists."""
    elsewhere = database_dump()
    for text in published:
        elsewhere = elsewhere.replace(text, b"")
    for election in trackers:
        listed = Opening.objects.get(election=election).trackers
        assert listed.split() == sorted(listed.split())
        assert set(listed.split()) < set(trackers[election])
        elsewhere = elsewhere.replace(listed.encode(), b"")
        ballots = BallotSet.objects.get(election=election)
        assert list(ballots.load().lines) == sorted(ballots.load().lines, key=lambda line: line[1])
    everybodys = [tracker for own in trackers.values() for tracker in own]
    assert len(set(everybodys)) == len(everybodys)
    assert not [tracker for tracker in everybodys if tracker.encode() in elsewhere]
    assert not Typing.objects.exists()
    owners = [*trackers, next(iter(trackers)).selection]
    assert not [file for each in owners for file in Path(settings.KEY_DIR).glob(f"{each.pk}/*")]


def test_with_the_servers_key(selection, officers, run_jobs):
    trackers = play(selection, officers, run_jobs, Voter)
    ties = [tie for row in Envelope.objects.values_list("sealed", "marks") for tie in row]
    assert len(left_of(ties)) == len(set(map(bytes, ties))) == 2 * 11

    order_opening(election=selection.all_lists()[0], officer=officers[0])
    run_jobs()

    assert left_of(ties) == []
    assert_only_sorted_lists_are_left(trackers)


def test_in_a_verifiable_vote(selection, officers, run_jobs, monkeypatch):
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    played = play_ceremony(make_verifiable(*selection.all_lists(), complaint_minutes=0))
    trackers = play(selection, officers, run_jobs, BrowserVoter)
    credentials = list(SigningCredential.objects.exclude(entry=None))
    ties = [each.secret for each in credentials]
    ties += CastBallot.objects.values_list("receipt", flat=True)
    assert len(left_of(ties)) == len(set(ties)) == 3 * 13

    for election in trackers:
        publish_trackers(election, run_jobs)
    for phase in ("shuffle", "decrypt"):
        for holder in Keyholder.objects.all()[:2]:
            for election in trackers:
                Desk(holder, played[holder.trustee]).send(phase, election)
                run_jobs()
    wipe_opened_boxes()

    assert left_of(ties) == []
    published = []
    for election in trackers:
        # A ballot names its credential, so neither may follow the order of the roll.
        setup, tally = Setup.objects.get(election=election), Tally.objects.get(election=election)
        public = sorted(each.public for each in credentials if each.election_id == election.pk)
        assert public == sorted(public, key=setup.text.index)
        box = proofs.Tally.resume(bytes(tally.archive), tally.record).trackers
        assert box == sorted(box)
        left_out = election.closing.left_out.split()
        assert left_out == sorted(left_out)
        published += [election.closing.trackers.encode(), *map(str.encode, left_out)]
    assert_only_sorted_lists_are_left(trackers, published)
