import re
from datetime import timedelta

import pytest
from django.utils import timezone

from counting import Ballots
from listbuilder.office.nominations.forms import CallForm
from listbuilder.office.nominations.models import Call
from listbuilder.office.nominations.services import answering
from listbuilder.office.nominations.services.linking import give_links
from listbuilder.office.officers.services import open_voting, steps_of
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import start_count, withdraw
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.balance.selectors import balance_of, rules_may_change
from listbuilder.setup.candidates.models import Photo
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import RULES
from listbuilder.setup.rolls.models import Credential, Roll, RollEntry
from listbuilder.setup.rolls.services.drawing import freeze_roll
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from listbuilder.vote.voting.services.keys import download_key
from tests.fixtures.people import client_of
from tests.fixtures.votes import NAMES, change, close_now, first_officer, open_now
from tests.office.hall.conftest import Delegate
from tests.office.officers.helpers import events, url

AGAIN = {"title": "Again", "candidates": "on", "roll": "same", "check_ins": "on"}


@pytest.fixture
def creator_client(election):
    return client_of(first_officer(election))


@pytest.fixture
def copy(election, creator_client):
    def copy(form=AGAIN):
        response = creator_client.post(url("office:copy", election), form)
        assert response.status_code == 302, response.context["form"].errors
        return Election.objects.get(title=form["title"])

    return copy


@pytest.fixture
def balanced(election):
    ada, bo, *_others, last = election.candidates.all()
    ada.photo = Photo.objects.create(election=election, data=b"portrait")
    ada.save()
    Settings.objects.create(election=election, length=4, choose="reorder", reopen=last)
    election.fixed_places.create(place=2, candidate=bo)
    tag = election.tags.create(name="woman", public=True)
    tag.candidates.add(ada)
    tag.outsiders.add(election.fixed_places.create(place=1, outsider="Leader"))
    election.balance_rules.create(position=1, tag=tag, keys={"alternate": True})


def test_a_re_ballot_keeps_the_people_and_none_of_the_secrets(
    election, version, officer, auditor, copy, creator_client
):
    withdraw(version=version, officer=officer, names=NAMES[1:2], reason="Ill")
    twin = copy()
    assert (twin.state, twin.opened_at, twin.versions.count()) == ("setup", None, 0)
    assert list(twin.candidates.values_list("number", "name", "lot_position")) == [
        (number, name, None) for number, name in enumerate([NAMES[0], *NAMES[2:]], 1)
    ]
    assert set(twin.roles.values_list("user", "kind")) == set(
        election.roles.values_list("user", "kind")
    )
    assert twin.lot_seed != election.lot_seed
    assert bytes(twin.box.public_key) != bytes(election.box.public_key)
    assert RollEntry.objects.of(twin).filter(has_voted=False).count() == 12
    assert not Credential.objects.filter(entry__election=twin).exists()
    assert "copied_from" in events(twin)
    assert events(election)[-1] == "copied_to"

    slips = creator_client.post(url("hall:awaited_slips", twin), {"seen": 4}).context["slips"]
    assert creator_client.post(url("hall:awaited_slips", twin), {"seen": 4}).status_code == 409
    assert [slip.entry.number for slip in slips] == ["1", "2", "3", "4"]
    download_key(election=twin, officer=officer)
    open_voting(election=twin, officer=officer)
    assert Delegate(slips[0]).vote([1])


def test_rules_candidates_and_settings_are_copied(election, balanced, copy):
    change(election, in_hall=False, paper_rule="online", guard=True, key_holder="trustees")
    freeze_roll(election=election, actor=None)
    now = timezone.now()
    Call.objects.create(
        election=election, opens_at=now, closes_at=now + timedelta(days=1), seconders=3
    )
    twin = copy()
    for name in (*RULES, "time_zone"):
        assert getattr(twin, name) == getattr(election, name)
    assert balance_of(twin) == balance_of(election)
    assert rules_may_change(twin)
    assert not hasattr(twin, "box")
    assert (Call.of(twin).seconders, Call.of(twin).has_opened) == (3, False)
    assert [step.status for step in steps_of(twin) if step.title == "Nominations"] == ["optional"]
    dates = CallForm(election=twin, call=Call.of(twin))
    assert [field.value() for field in dates if field.value()] == [3]
    election.delete()
    ada = twin.candidates.get(number=1)
    assert (ada.statement, bytes(ada.photo.data)) == ("Statement 1.", b"portrait")


def test_another_region_gets_the_rules_with_its_own_roll(
    election, balanced, entries, arrive, import_members, copy, creator_client, run_jobs
):
    arrive(entries[0])
    import_members()
    form = {"title": "South", "regions": "=South", "check_ins": "on"}
    unclear = creator_client.post(url("office:copy", election), {**form, "roll": "same"})
    assert "choose a new roll" in unclear.text
    twin = copy({**form, "roll": "new"})
    run_jobs()
    assert list(RollEntry.objects.of(twin).values_list("number", "checked_in_at")) == [
        ("003", None)
    ]
    assert Roll.of(twin).frozen_at is None
    rules = balance_of(twin)
    assert (rules.rules, rules.fixed) == (balance_of(election).rules, {})
    assert [candidate.name for candidate in twin.candidates.all()] == [rules.reopen]
    for page in "office:overview", "balance:rules":
        text = creator_client.get(url(page, twin)).text
        assert "checked once there are candidates" in text
        assert "can meet the rules" not in text


def test_candidates_keep_their_own_pages(election, officer, copy, client, run_jobs, mailoutbox):
    freeze_roll(election=election, actor=None)
    ada = election.candidates.first()
    give_links(election=election, officer=officer, addresses={ada.pk: "ada@example.org"})
    twin = copy()
    run_jobs()
    mailoutbox.clear()

    client.post(url("nominations:ask_in", twin), {"email": "ada@example.org"})
    run_jobs()
    page = client.get(re.search(r"http\S+", mailoutbox[0].body)[0], follow=True)
    assert page.request["PATH_INFO"] == url("nominations:mine", twin)
    assert ada.name in page.text


def test_nobody_who_has_withdrawn_comes_back(election, officer, copy, run_jobs):
    election.fixed_places.create(place=1, outsider="Leader")
    election.fixed_places.create(place=2, outsider="Deputy")
    freeze_ballots(
        election=close_now(open_now(election)),
        ballot_set=BallotSet.of(Ballots.from_pairs([(1, NAMES)], NAMES)),
        actor=None,
    )
    start_count(election=election, actor=officer)
    run_jobs()
    withdraw(version=current_version(election), officer=officer, names=["Leader"], reason="Ill")
    # That count is still running, so her own withdrawal has to wait.
    ada = election.participants.create(candidate=election.candidates.first(), email="a@example.org")
    answering.withdraw(participant=ada)

    twin = copy()
    assert [candidate.name for candidate in twin.candidates.all()] == NAMES[1:]
    assert balance_of(twin).fixed == {"Deputy": 2}


def test_check_ins_can_be_left_behind(entries, arrive, copy):
    arrive(entries[0])
    twin = copy({"title": "Tomorrow", "roll": "same"})
    assert not RollEntry.objects.entitled(twin).exists()


def test_only_an_administrator_makes_a_new_election_this_way(election, officer_client):
    response = officer_client.post(url("office:copy", election), AGAIN)
    assert "only an administrator" in response.text
    assert Election.objects.count() == 1
