from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers.services import close_voting, extend_voting
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import services
from listbuilder.vote.paper.models import Pile, PostalEnvelope
from listbuilder.vote.voting.status import turnout
from tests.fixtures.voting import Voter


def test_a_number_is_checked_off_at_once_and_a_name_is_confirmed(
    election, entries, officer_client, url
):
    def enter(member):
        return officer_client.post(url("desk"), {"member": member}, follow=True)

    assert "Checked off Voter 3 (3)." in enter(" 3 ").text
    assert enter("VOTER 5").context["matches"] == enter("005").context["matches"] == [entries[4]]
    assert "Nobody on the roll" in enter("99").text
    assert turnout(election).voted == 1
    officer_client.post(url("envelope", entries[4].pk))
    assert turnout(election).voted == 2


def test_a_second_envelope_is_caught_and_each_can_be_taken_back(
    election, entries, officer_client, url
):
    for _time in range(2):
        page = officer_client.post(url("desk"), {"member": "1"}, follow=True)
    assert "Voter 1 (1) is checked off already" in page.text
    address = url("envelope", entries[0].pk)
    for _click in range(2):
        officer_client.post(address, {"further": "", "seen": 0})
    assert (PostalEnvelope.objects.get().further, turnout(election).voted) == (1, 1)
    answers = [officer_client.post(address, {"undo": "", "seen": 1}) for _click in range(2)]
    assert [answer.status_code for answer in answers] == [302, 409]
    assert turnout(election).voted == 1
    officer_client.post(address, {"undo": "", "seen": 0})
    assert (PostalEnvelope.objects.count(), turnout(election).voted) == (0, 0)
    assert Entry.objects.filter(event="check_off_undone").count() == 2


@pytest.mark.parametrize(("rule", "aside", "left"), [("paper", [2], 3), ("online", [1, 2], 2)])
def test_duplicates_are_set_aside_before_the_rest_is_opened(
    election, entries, officer, officer_client, url, aside, left
):
    Voter(entries[0]).vote([1])
    for entry in entries[:3]:
        services.check_off(entry=entry, actor=officer)
    services.record_further(entry=entries[1], actor=officer, seen=0)
    assert officer_client.post(url("open_envelopes"), {"counted": left}).status_code == 409
    close_voting(election=election, officer=officer)

    listed = officer_client.get(url("set_aside")).context["aside"]
    assert [int(envelope.entry.number) for envelope in listed] == aside
    assert "Open nothing yet" in officer_client.post(url("open_envelopes"), {"counted": 4}).text
    assert not Pile.objects.exists()
    officer_client.post(url("open_envelopes"), {"counted": left})
    assert Entry.objects.get(event="postal_envelopes_opened").data == {"opened": left}


def test_nothing_goes_back_once_the_envelopes_are_open(election, entries, opened, officer):
    later = timezone.now() + timedelta(days=1)
    with pytest.raises(Refusal, match="cannot start again"):
        extend_voting(election=election, officer=officer, closes_at=later, reason="More")
    with pytest.raises(Refusal, match="have been opened"):
        services.check_off(entry=entries[7], actor=officer)
    with pytest.raises(Refusal, match="have been opened"):
        services.undo_check_off(entry=entries[0], actor=officer, seen=0)


@pytest.mark.parametrize(
    ("rule", "said"),
    [("paper", "takes the place of any ballot"), ("online", "only if you cast no ballot online")],
)
def test_a_member_is_told_that_their_envelope_has_come(election, entries, officer, said):
    voter = Voter(entries[0])
    services.check_off(entry=entries[0], actor=officer)
    assert said in voter.client.get(voter.ballot_url).text
    assert said in voter.send(voter.review([1])).text
    close_voting(election=election, officer=officer)
    online_counts = "while voting was open counts" in voter.client.get(voter.ballot_url).text
    assert online_counts == (election.paper_rule == "online")


@pytest.mark.parametrize("rule", ["none"])
def test_an_officer_without_paper_meets_none_of_it(election, officer_client, url):
    overview = reverse("office:overview", args=[election.pk])
    assert url("overview") not in officer_client.get(overview).text
    assert officer_client.get(url("desk")).status_code == 404
    RollEntry.objects.filter(number="1").update(email="")
    assert url("letters") in officer_client.get(overview).text
