from datetime import UTC, datetime
from unittest import mock

import pytest
from pytest_django.asserts import assertContains

from tests.office.officers.helpers import last_entry, url


@pytest.fixture(autouse=True)
def _in_january():
    with mock.patch("django.utils.timezone.now", return_value=datetime(2030, 1, 15, tzinfo=UTC)):
        yield


@pytest.fixture
def save(officer_client, election):
    def save(closes, zone="Europe/Berlin", **more):
        day, _, time = closes.partition(" ")
        data = {"time_zone": zone, "closes_date": day, "closes_time": time, **more}
        response = officer_client.post(url("office:dates", election), data)
        election.refresh_from_db()
        return response

    return save


def test_a_time_is_read_in_the_chosen_zone(save, election):
    save("2030-07-01 20:00", zone="America/New_York")
    assert election.closes_at == datetime(2030, 7, 2, 0, 0, tzinfo=UTC)
    assert "closes by itself on 1 July 2030, 20:00 EDT" in str(last_entry(election))


@pytest.mark.parametrize(
    ("closes", "more", "problem"),
    [
        ("2030-03-31 02:30", {}, "skip this time"),
        ("2030-10-06 02:15", {"zone": "Australia/Lord_Howe"}, "skip this time"),
        ("2030-10-27 02:30", {}, "this time comes twice"),
        ("2030-10-27 02:30", {"closes_which": "2031-01-01T00:00:00+00:00"}, "comes twice"),
        ("2030-01-14 12:00", {}, "This time has passed."),
        ("2030-05-01", {}, "Enter a time of day."),
        (" 00:00", {}, "Enter a date."),
        ("9999-12-31 23:59", {"zone": "America/New_York"}, "Check the year"),
        ("0030-05-01 12:00", {}, "Check the year"),
        ("2030-05-01 12:00", {"zone": "Mars/Olympus"}, "Select a valid choice"),
        ("2030-05-01 12:00", {"opens_date": "2030-05-01", "opens_time": "12:00"}, "close after"),
    ],
)
def test_an_unclear_or_impossible_time_is_refused(save, election, closes, more, problem):
    assertContains(save(closes, **more), problem)
    assert election.closes_at is None


@pytest.mark.parametrize("hour", [0, 1])
def test_either_of_a_doubled_time_can_be_chosen_and_stays_chosen(
    save, officer_client, election, hour
):
    moment = datetime(2030, 10, 27, hour, 30, tzinfo=UTC)
    assertContains(save("2030-10-27 02:30"), f'value="{moment.isoformat()}"')

    save("2030-10-27 02:30", closes_which=moment.isoformat())

    assert election.closes_at == moment
    form = officer_client.get(url("office:dates", election)).context["form"]
    assert form["closes_which"].value() == moment.isoformat()


def test_emptying_the_dates_returns_to_closing_by_hand(save, election):
    save("2030-07-01 20:00")
    save("")
    assert election.closes_at is None
