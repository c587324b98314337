"""The list of a members' vote, whose rules were fixed when it opened."""

import io
import zipfile

import pytest
from django.urls import reverse

from counting.ballots import ticket
from counting.bundle.archive import unpack
from counting.bundle.verify import verify
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import still_in
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.balance.services import fix_place
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services.opening import order_opening
from tests.fixtures.lists import page_of
from tests.fixtures.votes import NAMES, change, first_officer
from tests.fixtures.voting import Voter, close_and_order_opening
from tests.outcome.results.reading import table_of, text_of


@pytest.fixture
def election(transactional_db, sealed_vote):
    return change(sealed_vote, guard=True)


@pytest.fixture
def trackers(election, voters):
    return [voter.vote(ranking) for voter, ranking in zip(voters, [[3, 1], [3], [2]], strict=False)]


@pytest.fixture
def version(election, trackers, run_jobs):
    election.candidates.filter(number=5).update(withdrawn=True)
    close_and_order_opening(election)
    run_jobs()
    return current_version(election)


def test_it_is_counted_by_its_frozen_rules(version, election, trackers, officer_client):
    result = version.result
    assert result.guard
    assert result.names(result.lot) == sorted(NAMES[:4], key=lambda n: ticket(election.lot_seed, n))
    bundle = zipfile.ZipFile(io.BytesIO(version.read_bundle()))
    assert bundle.read("trackers.txt").decode().split() == sorted(trackers)

    assert officer_client.post(reverse("results:rules", args=[election.pk])).status_code == 409
    officer_client.post(reverse("results:start", args=[election.pk]))
    assert election.versions.count() == 1


def test_only_its_auditors_get_the_ballots_and_every_round(version, officer_client, auditor_client):
    for page in "ballots", "bundle":
        assert officer_client.get(page_of(version, page)).status_code == 403
        assert auditor_client.get(page_of(version, page)).status_code == 200
    rounds = page_of(version, "rounds", "count", 1)
    assert [len(table_of(c.get(rounds))) - 1 for c in (officer_client, auditor_client)] == [1, 3]


def test_the_members_are_mailed_the_published_result_once(
    version, election, make_public, officer_client, client, run_jobs, mailoutbox
):
    mail = reverse("results:mail", args=[election.pk, 1])
    assert officer_client.post(mail).status_code == 409
    make_public(version)
    for _ in range(2):
        officer_client.post(mail)
    run_jobs()

    stable = reverse("results:public", args=[election.pk])
    assert len({message.to[0] for message in mailoutbox}) == len(mailoutbox) == 6
    assert "1. Cleo Marsh" in mailoutbox[0].body
    assert stable in mailoutbox[0].body
    assert "advisory" not in mailoutbox[0].body
    assert "Turnout: 3 of 6 50.0%" in text_of(client.get(stable))


def test_an_advisory_result_says_so_in_the_mail_and_among_the_lists(
    version, election, make_public, officer_client, client, run_jobs, mailoutbox
):
    change(election, advisory=True)
    make_public(version)
    officer_client.post(reverse("results:mail", args=[election.pk, 1]))
    run_jobs()
    assert "This vote is advisory" in mailoutbox[0].body
    assert "Advisory vote" in client.get(reverse("results:index")).text


@pytest.mark.parametrize("on_leaving", ["move-up", "recount"])
@pytest.mark.django_db(transaction=True)
def test_who_withdraws_during_the_vote_gives_up_a_fixed_place(
    ready_vote, run_jobs, client, on_leaving
):
    election, officer = ready_vote, first_officer(ready_vote)
    leader, last = election.candidates.all()[:2]
    Settings.objects.create(election=election, on_leaving=on_leaving)
    fix_place(election=election, officer=officer, name=leader.name, place=1)
    fix_place(election=election, officer=officer, name=last.name, place=5)
    open_voting(election=election, officer=officer)
    Voter(RollEntry.objects.of(election).first()).vote([1, 2, 3, 4, 5])
    withdraw_candidate(candidate=leader, officer=officer, reason="Moved abroad")
    close_voting(election=election, officer=officer)
    order_opening(election=election, officer=officer)
    run_jobs()

    version = current_version(election)
    assert version.result.order == [*NAMES[2:5], last.name]
    assert leader.name not in still_in(version)
    assert verify(unpack(io.BytesIO(version.read_bundle()))).result.order == version.result.order
    client.force_login(officer)
    assert f"{leader} Withdrew before the count." in text_of(client.get(page_of(version, "list")))
