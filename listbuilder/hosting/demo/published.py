"""The demo's published list: a vote that is played through, so that its report has a record."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from random import Random
from unittest.mock import patch
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from listbuilder.hosting.demo.campaign import run_campaign
from listbuilder.hosting.demo.counts import branch_ballots, count_and_publish, set_balance
from listbuilder.hosting.demo.jobs import finish_jobs
from listbuilder.hosting.demo.votes import cast
from listbuilder.office.disputes.services import confirm, propose
from listbuilder.office.officers.services import close_voting, extend_voting, open_voting
from listbuilder.office.reports.services import note_yesterday, save_remarks
from listbuilder.outcome.audit.services import answer_finding, record_finding
from listbuilder.outcome.results.services import withdraw
from listbuilder.party.members.identity import search_text
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.rules import rule_values
from listbuilder.setup.elections.services import change_rules, create_election
from listbuilder.setup.elections.standing import today
from listbuilder.setup.rolls.models import Eligibility, Roll, RollEntry
from listbuilder.setup.rolls.services.changes import add_entry, correct_address
from listbuilder.setup.rolls.services.mailing import send_reminders
from listbuilder.vote.voting.services.keys import download_key, make_key
from listbuilder.vote.voting.services.opening import order_opening

TITLE = "A made-up city council list"
DESCRIPTION = (
    "A made-up vote, counted and then balanced between women and men. Two officers certified "
    "the list, and did so again after a candidate had withdrawn."
)
REMARKS = (
    "All of this is made up. Voting was extended by a day, because a power cut had kept one "
    "district offline. One voter was struck, having left the party before the roll was fixed."
)
REGIONS = {"Harbour": 64, "Old Town": 58, "Riverside": 46, "Hilltop": 15, "The Islands": 7}
VOTES_A_DAY = [48, 23, 9, 31, 24]
DAYS_AGO = 12


def published_list(officer: User) -> None:
    """A list that has gone the whole way: balanced, certified, published, and changed since."""
    election = create_election(
        title=TITLE, description=DESCRIPTION, source=Election.Source.VOTE, creator=officer
    )
    second = User.objects.create_user(email="second@example.org", name="Second demo officer")
    auditor = User.objects.create_user(email="checker@example.org", name="Second demo auditor")
    Role.objects.create(election=election, user=second, kind=Role.Kind.OFFICER)
    Role.objects.create(election=election, user=auditor, kind=Role.Kind.AUDITOR)
    # Each cast commits on its own.
    transaction.on_commit(partial(_play, election, officer, second, auditor))


def _play(election: Election, officer: User, second: User, auditor: User) -> None:
    first_day = today(election) - timedelta(days=DAYS_AGO)
    start = datetime.combine(first_day, time(9), ZoneInfo(election.time_zone))
    days = [start + timedelta(days=number) for number in range(DAYS_AGO)]
    with _as_of(days[0]):
        _set_up(election, officer, closes_at=days[3] + timedelta(hours=11))
        open_voting(election=election, officer=officer)
        finish_jobs(election)
    _vote(election, officer, second, days)
    with _as_of(days[5]):
        close_voting(election=election, officer=None)
        order_opening(election=election, officer=officer)
        finish_jobs(election)
        version = election.versions.get()
        text = "The ballot box holds one ballot fewer than were cast. Why?"
        finding = record_finding(
            election=election, version=version, auditor=auditor, kind="finding", text=text
        )
    with _as_of(days[6]):
        answer = "Two officers struck a voter, whose ballot was destroyed unread."
        answer_finding(finding=finding, officer=officer, answer=answer)
        record_finding(
            election=election, version=version, auditor=auditor, kind="approval", text=""
        )
        count_and_publish(version, officer, second)
    with _as_of(days[9]):
        leaving, reason = version.result.order[6], "The candidate is moving to another city."
        version = withdraw(version=version, officer=officer, names=[leaving], reason=reason)
        count_and_publish(version, officer, second)
        save_remarks(election=election, officer=officer, text=REMARKS, quoted=[finding.pk])
        finish_jobs(election)


@contextmanager
def _as_of(moment: datetime) -> Iterator[None]:
    """The log's times are hashed, so the only way to a past record is to set the clock back."""
    now = timezone.now
    behind = now() - moment
    with patch.object(timezone, "now", lambda: now() - behind):
        yield


def _set_up(election: Election, officer: User, closes_at: datetime) -> None:
    rules = rule_values(election) | {"guard": True, "least_turnout": 40}
    change_rules(
        election=election, officer=officer, title=TITLE, description=DESCRIPTION, rules=rules
    )
    add_candidates(election=election, officer=officer, names=list(branch_ballots().candidates))
    run_campaign(election, officer)
    set_balance(election, officer)
    roll = Roll.objects.create(election=election, selection=Eligibility().dump(), published=True)
    regions = [region for region, members in REGIONS.items() for _ in range(members)]
    Random(1).shuffle(regions)
    for number, region in enumerate(regions, 2001):
        member = _member(number)
        roll.entries.create(
            election=election, region=region, search=search_text(**member), **member
        )
    make_key(election=election, officer=officer)
    download_key(election=election, officer=officer)
    Election.objects.filter(pk=election.pk).update(closes_at=closes_at)


def _member(number: int) -> dict[str, str]:
    return {"number": str(number), "name": f"Member {number}", "email": f"{number}@example.org"}


def _vote(election: Election, officer: User, second: User, days: list[datetime]) -> None:
    entries = list(RollEntry.objects.of(election).order_by("pk"))
    rankings = [
        [candidate + 1 for candidate in ranking]
        for weight, ranking in branch_ballots().read().profile
        for _ in range(weight)
    ]
    Random(2).shuffle(rankings)
    ballots = zip(entries, rankings, strict=False)
    for day, votes in enumerate(VOTES_A_DAY):
        with _as_of(days[day] + timedelta(hours=1)):
            note_yesterday(election)
            if day == 1:
                reason = "The member asked."
                add_entry(election=election, reason=reason, officer=officer, **_member(3001))
                email = "moved@example.org"
                correct_address(entry=entries[-1], email=email, reason=reason, officer=officer)
            if day == 2:
                reason = "They had left the party."
                proposal = propose(
                    election=election,
                    officer=officer,
                    act="strike",
                    reason=reason,
                    entry=entries[0],
                )
                assert proposal is not None
                confirm(election=election, officer=second, proposal_id=proposal.pk)
            if day == 3:
                send_reminders(election=election, officer=officer, sent_before=0)
                closes_at, reason = days[4] + timedelta(hours=11), "There was a power cut."
                extend_voting(
                    election=election, officer=officer, closes_at=closes_at, reason=reason
                )
            finish_jobs(election)
            for entry, ranking in islice(ballots, votes):
                cast(entry, ranking)
