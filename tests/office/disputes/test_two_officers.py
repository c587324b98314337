import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.disputes.services import drop
from listbuilder.office.officers.services import extend_voting, remove_role
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.services import accept, invite
from listbuilder.vote.voting.models import Envelope
from tests.fixtures.people import client_of, make_user
from tests.forms import form_of, post_at_once
from tests.office.disputes.conftest import mails_to


def join(vote, user):
    offer = invite(election=vote.election, officer=vote.first, email=user.email, kind=OFFICER)
    accept(invitation=offer, user=user)
    return user


def remove(vote, user, by):
    remove_role(role=vote.election.roles.get(user=user), officer=by, reason="Gone.")


def test_one_proposes_and_the_other_confirms(vote, run_jobs, mailoutbox):
    vote.open(voting=1)
    first, second = client_of(vote.first), client_of(vote.second)
    strike = vote.url("disputes:strike", vote.entries[0].pk)
    assertContains(first.get(vote.url("rolls:entry", vote.entries[0].pk)), strike)
    assertContains(first.post(strike, {"reason": ""}), "Give a reason")
    page = first.post(strike, {"reason": "Left in May."}).url
    assertContains(first.post(page), "another officer must confirm")
    assert second.post(strike, {"reason": "So do I."}).url == page
    assert Envelope.objects.count() == 1
    run_jobs()
    assert page in mails_to(mailoutbox, vote.second.email, "second officer")[0].body
    assertContains(second.get(vote.url("office:overview")), page)

    assertContains(second.post(page, follow=True), "is struck from the roll")
    assertContains(second.post(page, follow=True), "confirmed or dropped already")
    run_jobs()
    [told] = mails_to(mailoutbox, vote.auditor.email, "dispute")
    assert "Struck Voter 1 (1)" in told.body
    assert "Creator, Second" in told.body
    assert Envelope.objects.count() == 0


def test_neither_a_later_officer_nor_a_removal_gets_round_it(vote):
    vote.open()
    late, proposal = join(vote, make_user("late")), vote.propose("abandon")
    with pytest.raises(Refusal, match="you joined later"):
        vote.confirm(proposal, late)
    with pytest.raises(Refusal, match="you joined later"):
        drop(election=vote.election, officer=late, proposal_id=proposal.pk)
    with pytest.raises(PermissionDenied):
        vote.confirm(proposal, vote.auditor)
    remove(vote, vote.second, by=vote.first)
    with pytest.raises(Refusal, match="Invite one of these back first: Second"):
        vote.propose("strike", vote.entries[0])
    with pytest.raises(Refusal, match="Invite one of these back"):
        vote.confirm(proposal, vote.first)
    for page in vote.url("disputes:home"), proposal.get_absolute_url():
        assertContains(client_of(vote.first).get(page), "leave its box shut")
    vote.confirm(proposal, join(vote, vote.second))
    assert vote.election.state == "abandoned"


def test_an_only_officer_acts_alone_whoever_joins_later(vote):
    remove(vote, vote.second, by=vote.first)
    vote.open()
    with pytest.raises(Refusal, match="you joined later"):
        vote.propose("abandon", officer=join(vote, vote.second))
    assert vote.propose("abandon") is None
    assert vote.election.state == "abandoned"


def test_a_proposal_lapses_with_its_officer_and_a_dropped_one_stays_dropped(vote):
    third = join(vote, make_user("third"))
    vote.open()
    proposal = vote.propose("abandon", officer=third)
    remove(vote, third, by=vote.first)
    with pytest.raises(Refusal, match="no longer an officer"):
        vote.confirm(proposal)
    drop(election=vote.election, officer=vote.second, proposal_id=proposal.pk)
    vote.propose("abandon")
    with pytest.raises(Refusal, match="confirmed or dropped already"):
        vote.confirm(proposal)


def test_a_page_from_before_an_extension_abandons_nothing(vote):
    election, second = vote.open().election, client_of(vote.second)
    page = vote.propose("abandon").get_absolute_url()
    form, later = form_of(second, page), election.closes_at.replace(year=2099)
    extend_voting(election=election, officer=vote.first, closes_at=later, reason="More time.")
    assertContains(second.post(page, form), "Nothing was done")


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_two_who_confirm_at_once_act_once(vote):
    third = join(vote, make_user("third"))
    vote.open(voting=1)
    page = vote.propose("strike", vote.entries[0]).get_absolute_url()
    answers = post_at_once(page, (client_of(vote.second), {}), (client_of(third), {}))
    assert {answer.status_code for answer in answers} <= {200, 302}
    assert Entry.objects.filter(event="voter_struck").count() == 1
