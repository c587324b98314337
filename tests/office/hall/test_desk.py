import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from listbuilder.core.activity.models import Detail
from listbuilder.core.activity.services import check_log
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.hall.services import check_in
from listbuilder.office.officers.services import open_voting, steps_of
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Credential, Roll, RollEntry
from listbuilder.setup.rolls.services import changes, mailing
from listbuilder.setup.rolls.services.fresh_links import request_fresh_links
from listbuilder.vote.paper.services import make_letters
from tests.fixtures.votes import change
from tests.fixtures.voting import Voter
from tests.office.hall.conftest import Delegate
from tests.office.officers.helpers import events, last_entry, url
from tests.office.officers.test_setup import RULES


def test_a_slip_from_before_the_opening_and_a_latecomers_both_vote(
    election, officer, officer_client, entries
):
    early = officer_client.post(url("hall:check_in", election, entries[0].pk))
    (slip,) = early.context["slips"]
    assert slip.code in early.text
    assert "no-store" in early["Cache-Control"]
    assert Roll.of(election).frozen_at
    assert not Delegate(slip).sees_a_ballot()

    open_voting(election=election, officer=officer)
    stranger = {"number": "S1", "name": "Sam <b>Substitute", "reason": "For Voter 2"}
    late = officer_client.post(url("hall:add", election), stranger)
    assert "Sam &lt;b&gt;Substitute" in late.text
    assert Delegate(slip).vote([1])
    assert Delegate(late.context["slips"][0]).vote([2])
    assert events(election)[-2:] == ["roll_entry_added", "checked_in"]
    assert slip.code not in str(list(Detail.objects.values()))


def test_a_number_comes_first_and_only_a_sure_match_takes_the_focus(election, officer_client):
    def search(query):
        context = officer_client.get(url("hall:desk", election), {"q": query}).context
        return [entry.number for entry in context["found"]], str(context["sure"])

    assert search("1") == (["1", "10", "11", "12"], "Voter 1")
    assert search(" VÓTER  11 ") == (["11"], "Voter 11")
    assert search("voter 1")[1] == "None"
    assert search("voter 2") == (["2"], "Voter 2")
    assert search("ter 12") == (["12"], "Voter 12")
    assert len(search("voter")[0]) == 10
    assert search("%\0") == ([], "None")


def test_a_second_check_in_makes_no_second_slip(election, officer_client, entries, arrive):
    arrive(entries[0])
    digest = Credential.objects.get().digest
    again = officer_client.post(url("hall:check_in", election, entries[0].pk), follow=True)
    assert "was checked in already" in again.text
    assert Credential.objects.get().digest == digest


def test_a_new_slip_ends_the_old_one_and_its_session(
    election, officer, officer_client, entries, arrive
):
    open_voting(election=election, officer=officer)
    finder = Delegate(arrive(entries[0]))
    finder.vote([5])
    page, form = url("hall:delegate", election, entries[0].pk), {"seen": 1, "reason": "Lost"}
    owner = Delegate(officer_client.post(page, form).context["slips"][0])
    assert "no other was made" in officer_client.post(page, form).text
    assert not finder.sees_a_ballot()
    assert owner.vote([1])
    assert last_entry(election).event == "slip_replaced_after_voting"


def test_a_check_in_is_undone_only_until_its_slip_has_voted(
    election, officer, officer_client, entries, arrive
):
    open_voting(election=election, officer=officer)
    mistaken, voter = (Delegate(arrive(entry)) for entry in entries[:2])
    voter.vote([1])
    form = {"seen": 1, "reason": "Wrong row", "undo": ""}
    for entry in entries[:2]:
        response = officer_client.post(url("hall:delegate", election, entry.pk), form)
    assert "the check-in must stay" in response.text
    assert not mistaken.sees_a_ballot()
    assert list(RollEntry.objects.entitled(election)) == [entries[1]]
    assert last_entry(election).event == "check_in_undone"
    assert arrive(entries[0]).number == 2


def test_nothing_brings_a_link_to_anybody(election, officer, entries, arrive, run_jobs):
    open_voting(election=election, officer=officer)
    arrive(entries[0])
    for entry in entries[:2]:
        request_fresh_links(email=entry.email, election=None)
        changes.revoke_credentials(entry=entry, reason="Seen", officer=officer)
    changes.add_entry(
        election=election, number="N", name="N", email="n@example.org", reason="R", officer=officer
    )
    with pytest.raises(Refusal, match="In a hall"):
        mailing.send_reminders(election=election, officer=officer, sent_before=0)
    with pytest.raises(Refusal, match="In a hall"):
        changes.invite_again(entry=entries[1], officer=officer)
    with pytest.raises(Refusal, match="In a hall"):
        make_letters(election=election, officer=officer, entries=entries, layout="")
    run_jobs()
    assert not Mail.objects.exists()
    assert not Credential.objects.exists()


def test_a_code_from_elsewhere_does_not_let_the_absent_vote(election, officer, entries):
    open_voting(election=change(election, in_hall=False), officer=officer)
    absent = Voter(entries[0])
    form = absent.review([1])
    change(election, in_hall=True)
    absent.send(form)
    assert not RollEntry.objects.filter(has_voted=True).exists()


def test_the_desk_closes_at_the_deadline(election, officer, entries, arrive):
    open_voting(election=election, officer=officer)
    change(election, closes_at=timezone.now() - timedelta(seconds=1))
    with pytest.raises(Refusal, match="so has the desk"):
        arrive(entries[0])


def test_the_desk_of_a_paused_vote_says_that_slips_do_not_work_yet(
    election, officer, officer_client, entries, arrive
):
    open_voting(election=election, officer=officer)
    assert "Voting is paused" not in officer_client.get(url("hall:desk", election)).text
    change(election, state=Election.State.PAUSED)

    slip = arrive(entries[0])

    assert "Voting is paused" in officer_client.get(url("hall:desk", election)).text
    assert not Delegate(slip).sees_a_ballot()
    change(election, state=Election.State.OPEN)
    assert Delegate(slip).sees_a_ballot()


def test_the_task_list_asks_for_no_mail_and_no_letters(election):
    RollEntry.objects.update(email="")
    titles = [step.title for step in steps_of(election)]
    assert "Check in the delegates" in titles
    assert not {"Send a test mail", "Print letters"} & set(titles)


def test_other_elections_have_no_desk(election, officer_client):
    change(election, in_hall=False)
    assert officer_client.get(url("hall:desk", election)).status_code == 404
    assert "/desk/" not in officer_client.get(url("office:overview", election)).text


def test_a_hall_has_no_postal_votes(election, officer_client):
    rules = {**RULES, "in_hall": "on", "paper_rule": "paper"}
    response = officer_client.post(url("office:rules", election), rules)
    assert "nobody can vote by post" in response.text


@pytest.mark.parametrize(
    ("address", "warned"),
    [
        ("http://127.0.0.1:8000", True),
        ("http://[::1]:8000", True),
        ("http://vote.localhost", True),
        ("http://192.168.1.20:8000", False),
        ("https://vote.example.org", False),
    ],
)
def test_an_address_that_no_phone_can_reach_is_named(
    election, officer_client, settings, address, warned
):
    settings.PUBLIC_URL = address
    for name in ("hall:desk", "office:review"):
        assert ("Phones cannot reach" in officer_client.get(url(name, election)).text) == warned


@pytest.mark.django_db(transaction=True)
def test_desks_that_work_at_once_while_voting_opens_give_one_slip_each(election, officer, entries):
    together = Barrier(5)

    def act(entry):
        own = Election.objects.get(pk=election.pk)
        together.wait()
        try:
            if entry is None:
                return open_voting(election=own, officer=officer)
            return check_in(election=own, entry_id=entry.pk, actor=officer)
        except Refusal:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(5) as pool:
        slips = [slip for slip in pool.map(act, [None, *entries[:2], *entries[:2]]) if slip]
    assert sorted(slip.entry.number for slip in slips) == ["1", "2"]
    assert all(Delegate(slip).sees_a_ballot() for slip in slips)
    assert events(election).count("checked_in") == 2
    assert check_log(election_id=election.pk)


def test_a_number_is_found_without_its_zeros_and_a_part_of_one_is_never_sure(
    election, officer_client, entries
):
    for entry, number in zip(entries[10:], ("1234", "0012"), strict=True):
        RollEntry.objects.filter(pk=entry.pk).update(number=number, search=f"voter {number}")

    def search(query):
        context = officer_client.get(url("hall:desk", election), {"q": query}).context
        return [entry.number for entry in context["found"]], context["sure"]

    assert search("12") == (["0012", "1234"], entries[11])
    assert search("123") == (["1234"], None)


def test_a_delegate_who_may_be_on_the_roll_gets_no_slip_unasked(election, officer_client):
    twin = {"number": "0001", "name": "Voter 1", "reason": "Not found"}

    question = officer_client.post(url("hall:add", election), twin).text

    assert "on the roll already, as Voter 1 (1, " in question
    assert not Credential.objects.exists()
    twin["confirmed"] = re.search(r'name="confirmed" value="(\w+)"', question)[1]
    assert officer_client.post(url("hall:add", election), twin).context["slips"]
