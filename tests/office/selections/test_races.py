"""An act on all lists beside another act, on real threads and connections.

Each pair is run with either one ahead. A deadlock would end one of them with an exception.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Event

import pytest
from django.db import connection
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers.services import open_if_due
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.rolls.models import Mailing, RollEntry
from listbuilder.vote.voting.models import Box, Envelope
from listbuilder.vote.voting.services import keys
from tests.fixtures.people import client_of
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import make_ready
from tests.fixtures.voting import Voter
from tests.forms import form_of
from tests.office.across.helpers import count_votes, give_rule, open_and_close
from tests.office.selections.helpers import column, list_called, logged, url

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

LATER = {"closes_date": f"{date.today().year + 1}-06-01", "closes_time": "10:00", "reason": "Why"}


@pytest.fixture(params=[1, -1], ids=["first ahead", "second ahead"])
def race(request):
    """Starts one act once the other has a lock, and gives what each returned or was refused."""
    has_a_lock = Event()

    def linger(execute, sql, *more):
        result = execute(sql, *more)
        if "pg_advisory" in sql or sql.startswith("BEGIN"):
            has_a_lock.set()
            time.sleep(0.02)
        return result

    def run(act):
        try:
            with connection.execute_wrapper(linger):
                return act()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    def race(*acts):
        ahead, behind = acts[:: request.param]
        with ThreadPoolExecutor(2) as pool:
            futures = [pool.submit(run, ahead)]
            assert has_a_lock.wait(30)
            futures.append(pool.submit(run, behind))
        return [future.result() for future in futures[:: request.param]]

    return race


@pytest.fixture
def second(selection):
    return client_of(give_national_role("second", selection, "officer"))


def press(client, name, selection, **fields):
    """Opens the page now. The function sends its form, and tells whether it was carried out."""
    address = url(name, selection)
    form = form_of(client, address) | fields
    return lambda: client.post(address, form).status_code == 302


def ready(selection):
    make_ready(selection.all_lists()[0])
    return selection


def test_opening_beside_the_clock(selection, national, race, run_jobs, mailoutbox):
    give_rule(ready(selection))
    selection.lists.update(opens_at=timezone.now())
    south = list_called(selection, "South")
    race(press(national, "open", selection), lambda: open_if_due(south))
    assert logged(selection, "voting_opened") == [1, 1, 1]
    run_jobs()
    assert len({mail.to[0] for mail in mailoutbox}) == len(mailoutbox) == 7


def test_opening_beside_a_new_list(selection, national, second, race):
    opened, added = race(
        press(national, "open", ready(selection)),
        press(second, "add_lists", selection, for_everybody="Youth"),
    )
    assert opened
    assert column(selection, "state") == ["open"] * 3 + ["setup"] * added


def test_closing_beside_a_cast(selection, national, race):
    press(national, "open", ready(selection))()
    south = list_called(selection, "South")
    voter = Voter(RollEntry.objects.of(south).earliest("pk"))
    ballot = voter.review([1])
    closed, answer = race(press(national, "close", selection), lambda: voter.send(ballot))
    assert closed
    assert column(selection, "state") == ["closed"] * 3
    at_the_close = Entry.objects.get(log=south.pk, event="voting_closed").data["voted"]
    assert at_the_close == Envelope.objects.count() == ('id="tracker"' in answer.text)


def test_extending_beside_the_first_share(selection, national, race):
    selection.lists.update(key_holder="trustees", threshold=2)
    trustees = [give_national_role(name, selection, "trustee") for name in "abc"]
    first = selection.all_lists()[0]
    keys.make_key(election=first, officer=national_officer(selection))
    for trustee in trustees:
        words = keys.collect_share(election=first, trustee=trustee)
        keys.prove_share(election=first, trustee=trustee, text=words)
    for act in "open", "close":
        assert press(national, act, selection)()
    extended, refusal = race(
        press(national, "extend", selection, **LATER),
        lambda: keys.hand_in_share(election=first, trustee=trustee, text=words),
    )
    assert extended == bool(refusal)
    assert column(selection, "state") == ["open" if extended else "closed"] * 3
    assert [box.unlocked for box in Box.objects.all()] == [not extended] * 3
    assert logged(selection, "share_handed_in") == [not extended] * 3


def test_signing_beside_a_withdrawal(selection, national, race):
    for election in open_and_close(selection):
        count_votes(election)
    draft, officer = list_called(selection, "South").versions.get(), national_officer(selection)
    signed, change = race(
        press(national, "sign", selection),
        lambda: withdraw(version=draft, officer=officer, names=["Gus Tanaka"], reason="Moved."),
    )
    assert logged(selection, "list_certified") == [signed] * 3
    assert change.number == 2
    assert not change.signatures.exists()


def test_two_officers_or_two_clicks_do_each_act_once(selection, national, second, race, run_jobs):
    def by_both(act, **fields):
        pressed = [press(client, act, selection, **fields) for client in (national, second)]
        assert sorted(race(*pressed)) == [False, True], act
        run_jobs()

    click = press(national, "open", ready(selection))
    assert race(click, click) == [True, True]
    run_jobs()
    by_both("remind")
    by_both("notice", subject="Hustings", text="On Friday.")
    by_both("extend", **LATER, tell_the_roll=[])
    by_both("close")
    for event in "voting_opened", "voting_extended", "voting_closed_early":
        assert logged(selection, event) == [1, 1, 1]
    kinds = sorted(Mailing.objects.values_list("kind", flat=True))
    assert kinds == sorted(["invitation", "notice", "reminder"] * 3)
