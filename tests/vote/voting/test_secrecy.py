"""What the server keeps, while voting is open and afterwards.

Each search is also shown a planted leak, so that none of these tests passes for want of looking.
"""

import json
import logging
import sqlite3
import struct
import sys
from base64 import b64encode
from contextlib import closing
from urllib.parse import quote

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.core.mail import send_mail
from django.core.signals import got_request_exception
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.views.debug import ExceptionReporter, SafeExceptionReporterFilter

from counting import Ballots
from listbuilder.core.jobs import services as jobs
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import send_invitations
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.voting import sealing, tasks
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Envelope, Opening
from listbuilder.vote.voting.shares import digest
from listbuilder.vote.voting.status import box_of, shares_at_hand
from listbuilder.vote.voting.views import voters as voters_views
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import close_now, make_server_key, open_now
from tests.fixtures.voting import Voter, close_and_order_opening, tracker_on
from tests.vote.voting.stored import database_dump, raw_files

RANKING = [9, 2, 12, 5, 7, 1, 11, 4, 10]


def forms_of(ranking):
    """The ways in which a program might write a ranking down."""
    for numbers in (ranking, [n - 1 for n in ranking], [f"Name {n}" for n in ranking]):
        for gap in (",", ", ", " ", "\n", "%2C", '","', '", "', "', '"):
            yield gap.join(map(str, numbers)).encode()
    for numbers in (ranking, [n - 1 for n in ranking]):
        for layout in (">9B", ">9H", "<9H", ">9I", "<9I", "<9Q"):
            packed = struct.pack(layout, *numbers)
            yield from (
                packed,
                packed.hex().encode(),
                b64encode(packed),
                repr(packed)[2:-1].encode(),
            )


@pytest.fixture
def election(transactional_db, new_vote):
    Candidate.objects.bulk_create(
        Candidate(election=new_vote, number=n, name=f"Name {n}") for n in range(1, 13)
    )
    make_roll(new_vote, 8)
    make_server_key(new_vote)
    return open_now(new_vote)


@pytest.fixture
def voters(election):
    return [Voter(entry) for entry in RollEntry.objects.of(election).order_by("pk")]


@pytest.fixture
def watch(election, officer, run_jobs, caplog, mailoutbox, monkeypatch):
    """Runs a voter's journey, bad days included, and names the places that then give it away."""
    reports, messages = [], []

    def report(request, **_):
        reports.append(ExceptionReporter(request, *sys.exc_info()).get_traceback_data())

    def broken(*_, **__):
        raise RuntimeError("A fault while casting")

    def watch():
        voter = Voter(RollEntry.objects.of(election).first())
        voter.client.force_login(officer)  # An officer who votes has a session.
        voter.client.raise_request_exception = False
        send_invitations(election=election, actor=None)
        with CaptureQueriesContext(connection) as queries:
            responses = [voter.press("add:10", RANKING[:-1]), voter.press("up:9", RANKING)]
            form = voter.review(RANKING)
            responses.append(voter.send({**form, "csrfmiddlewaretoken": ""}))
            statements = str(queries.captured_queries)
        with monkeypatch.context() as patch:
            patch.setattr(sealing, "SealedBox", broken)
            assert voter.send(form).status_code == 500
        with CaptureQueriesContext(connection) as queries:
            responses.append(voter.send(form))
            statements += str(queries.captured_queries)
        tracker = tracker_on(responses[-1])
        run_jobs()
        assert reports and mailoutbox and messages and caplog.text  # noqa: PT018

        places = {
            "database": database_dump(),
            "files": raw_files(),
            "statements": statements,
            "log": caplog.text,
            "sessions": [session.get_decoded() for session in Session.objects.all()],
            "cache": b"".join(cache._cache.values()),
            "headers": [(r.headers, r.cookies.output()) for r in responses],
            "mail": [(mail.subject, mail.body, mail.alternatives) for mail in mailoutbox],
            "queue": [vars(job) for job in messages],
            "error report": [
                (r["filtered_POST_items"], [frame.get("vars") for frame in own_frames(r)])
                for r in reports
            ],
        }
        secrets = [*forms_of(RANKING), form["value"].encode(), tracker.encode()]
        secrets.append(sealing.tracker_of(form["value"], form["entry"]))
        found = {n: p if isinstance(p, bytes) else str(p).encode() for n, p in places.items()}
        return {name for name, text in found.items() if any(s in text for s in secrets)}

    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.DEBUG, "django")
    monkeypatch.setattr(jobs, "send", messages.append)
    got_request_exception.connect(report)
    yield watch
    got_request_exception.disconnect(report)
    cache.clear()


def own_frames(report):
    return [frame for frame in report["frames"] if "/tests/" not in frame["filename"]]


def test_while_voting_is_open_nothing_holds_a_ranking_or_a_tracker(watch):
    assert watch() == set()


def test_that_search_finds_a_leak_in_each_place(election, watch, monkeypatch):
    receipt = voters_views._receipt

    def careless(request, *args, **kwargs):
        ranking = request.POST["ranking"]
        logging.getLogger("listbuilder").debug("Cast %s", ranking)
        request.session["draft"] = ranking.split(",")
        cache.set("draft", ranking)
        send_mail("Your ballot", ranking, None, ["voter1@example.org"])
        jobs.enqueue("none", queue="mail", arguments={"ranking": RANKING}).delete()
        Election.objects.update(description=json.dumps(RANKING))
        (KeyFolder(election.pk).path / "draft").write_bytes(bytes(RANKING))
        response = receipt(request, *args, **kwargs)
        response["Content-Location"] = f"?ranking={quote(ranking)}"
        return response

    monkeypatch.setattr(voters_views, "_receipt", careless)
    monkeypatch.setattr(SafeExceptionReporterFilter, "is_active", lambda *_: False)
    try:
        assert len(watch()) == 10
    finally:
        erase_planted_leak(election)


def erase_planted_leak(election):
    KeyFolder(election.pk).empty()
    Election.objects.update(description="")
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")


def cast_all(voters):
    """Everybody votes twice. Returns each thing that could tie one of them to a ballot."""
    election = voters[0].entry.election
    [key] = shares_at_hand(box_of(election)).values()
    ties = []
    for number in (1, 2):
        for voter in voters:
            voter.vote([number, 3 + voters.index(voter)])
        for envelope in Envelope.objects.all():
            ties += [bytes(envelope.sealed), bytes(envelope.marks)[-sealing.MARK_BYTES :]]
    seed = KeyFolder(election.pk).order_seed()
    return [*ties, seed.encode(), (KeyFolder(election.pk).path / digest(key)).read_bytes()]


def left_of(ties):
    stored = database_dump() + raw_files()
    return [tie for tie in ties if tie in stored]


def test_after_the_opening_no_envelope_mark_or_key_is_left(election, voters, run_jobs):
    ties = cast_all(voters)
    assert len(left_of(ties)) >= 3 * len(voters) + 2

    close_and_order_opening(election)
    run_jobs()

    assert left_of(ties) == []


@pytest.mark.skipif("connection.vendor != 'sqlite'", reason="It is about SQLite's log.")
def test_a_reader_delays_the_truncation_of_the_log_and_the_clock_catches_up(
    election, voters, run_jobs
):
    ties = cast_all(voters)
    close_and_order_opening(election)
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as backup:
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM voting_envelope").fetchone()
        run_jobs()
        assert not Envelope.objects.exists()
        assert left_of(ties)
        assert not Opening.objects.get().wiped

    tasks.wipe_opened_boxes()

    assert left_of(ties) == []
    assert Opening.objects.get().wiped


def test_what_is_stored_does_not_depend_on_who_cast_which_ballot(election, voters, run_jobs):
    rankings = [[n, 12] for n in (5, 3, 8, 1, 7, 2, 6, 4)]
    trackers = [voter.vote(ranking) for voter, ranking in zip(voters, rankings, strict=True)]
    close_and_order_opening(election)
    run_jobs()

    names = [f"Name {n}" for n in range(1, 13)]
    pairs = [(1, [f"Name {n}" for n in ranking]) for ranking in reversed(rankings)]
    otherwise = BallotSet.of(Ballots.from_pairs(pairs, names, title=election.title))
    assert bytes(BallotSet.objects.get().data) == otherwise.data
    assert Opening.objects.get().trackers.split() == sorted(trackers)
    # The bundle has the sorted list too. Outside that list, no tracker stands anywhere.
    elsewhere = database_dump().replace("\n".join(sorted(trackers)).encode(), b"")
    assert not [tracker for tracker in trackers if tracker.encode() in elsewhere]


@pytest.mark.slow
def test_nothing_links_a_members_ballots_once_a_selection_is_opened(
    transactional_db, selection, run_jobs
):
    lists = list(selection.all_lists())
    make_server_key(lists[0])
    ties = [file.read_bytes() for file in KeyFolder(selection.pk).path.iterdir()]
    rankings = [[3, 1], [1, 2], [2, 3]]
    trackers = {open_now(election): [] for election in lists}
    for election in lists:
        entries = RollEntry.objects.of(election).order_by("pk")
        for entry, ranking in zip(entries, rankings, strict=False):
            trackers[election].append(Voter(entry).vote(ranking))
        ties.append(KeyFolder(election.pk).order_seed().encode())
    for envelope in Envelope.objects.all():
        ties += [bytes(envelope.sealed), bytes(envelope.marks)]
    assert len(set(left_of(ties))) == 1 + 3 + 2 * 9  # So no mark or seed serves two lists.

    close_now(lists[1]), close_now(lists[2])
    close_and_order_opening(lists[0])
    run_jobs()

    assert left_of(ties) == []
    elsewhere = database_dump()
    for election, own in trackers.items():
        names = [candidate.name for candidate in election.candidates.order_by("number")]
        pairs = [(1, [names[n - 1] for n in ranking]) for ranking in reversed(rankings)]
        otherwise = BallotSet.of(Ballots.from_pairs(pairs, names, title=election.title))
        assert bytes(BallotSet.objects.get(election=election).data) == otherwise.data
        elsewhere = elsewhere.replace("\n".join(sorted(own)).encode(), b"")
    everybodys = [tracker for own in trackers.values() for tracker in own]
    assert len(set(everybodys)) == 9
    assert not [tracker for tracker in everybodys if tracker.encode() in elsewhere]
