"""A deadline on a night when Berlin's clocks change, on a server that keeps Berlin's time."""

from datetime import UTC, datetime

import pytest
from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains

from listbuilder.office.officers.tasks import keep_the_dates
from listbuilder.vote.voting.models import Envelope
from tests.fixtures.people import client_of
from tests.fixtures.votes import change, first_officer


@pytest.mark.parametrize(
    ("deadline", "shown", "in_time", "too_late"),
    [
        # By the clock on the wall, 02:45 would be too late here, and 02:15 in time below.
        ("2030-10-27T02:30+01:00", "02:30 CET", "02:45+02:00", "02:30+01:00"),
        ("2030-10-27T02:30+02:00", "02:30 CEST", "02:29:59+02:00", "02:15+01:00"),
        ("2030-03-31T03:00+02:00", "03:00 CEST", "01:59:59+01:00", "03:00+02:00"),
    ],
    ids=["second half past two", "first half past two", "the hour that is skipped"],
)
def test_the_vote_ends_at_the_moment_that_was_meant(
    settings, monkeypatch, sealed_vote, voters, deadline, shown, in_time, too_late
):
    settings.TIME_ZONE = "Europe/Berlin"
    moment = datetime.fromisoformat(deadline)
    change(sealed_vote, closes_at=datetime.fromisoformat("2030-01-01T00:00Z"))
    form = {
        "time_zone": "Europe/Berlin",
        "closes_date": deadline[:10],
        "closes_time": deadline[11:16],
        "closes_which": moment.astimezone(UTC).isoformat(),
        "reason": "The post was slow.",
    }
    client_of(first_officer(sealed_vote)).post(
        reverse("office:extend", args=[sealed_vote.pk]), form
    )
    reviews = [voter.review([1]) for voter in voters[:2]]

    def at(time):
        now = datetime.fromisoformat(f"{deadline[:10]}T{time}").astimezone(UTC)
        monkeypatch.setattr(timezone, "now", lambda: now)

    at(in_time)
    keep_the_dates()
    assertContains(voters[0].send(reviews[0]), "Your ballot is cast")

    at(too_late)
    assertContains(voters[1].send(reviews[1]), shown, status_code=409)
    keep_the_dates()
    sealed_vote.refresh_from_db()
    assert (sealed_vote.state, sealed_vote.closed_at) == ("closed", moment)
    assert Envelope.objects.count() == 1
