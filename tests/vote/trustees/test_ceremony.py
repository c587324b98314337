import pytest
from django.urls import reverse

from counting import proofs
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.vote.trustees.services.ceremony import begin_ceremony
from listbuilder.vote.trustees.status import id_of
from listbuilder.vote.verifiable import status
from tests.fixtures.people import client_of
from tests.fixtures.votes import first_officer


@pytest.fixture
def election(verifiable_vote):
    return verifiable_vote


def begin(election, seen=""):
    return begin_ceremony(election=election, officer=first_officer(election), seen=seen)


def test_trustees_make_the_key_in_turns_and_each_message_may_come_twice(election, desks_of):
    officer, page = client_of(first_officer(election)), reverse("voting:key", args=[election.pk])
    officer.post(officer.get(page).url, {"seen": ""})
    desks = desks_of()
    assert desks[0].post("confirm/", "anything").status_code == 409
    for step in (1, 2, 3):
        assert Mail.objects.filter(kind="trustees_turn").count() == 3 * step
        for desk in desks:
            message = desk.trustee.key_message(desk.state["ceremony"])
            assert [desk.post("key/", message).status_code for _twice in range(2)] == [200, 200]
        assert [each["steps"] for each in desks[0].state["trustees"]] == [step] * 3

    fingerprint = proofs.Ceremony.load(desks[0].state["ceremony"]).fingerprint
    assert "not the fingerprint" in desks[0].post("confirm/", "0000").json()["refusal"]
    for desk in desks:
        assert status.key_status(election)[0] == "waiting"
        desk.post("confirm/", fingerprint)
    assert status.key_status(election)[0] == "done"
    assert fingerprint in officer.get(page, follow=True).text


def test_a_message_of_another_trustee_or_of_nobody_is_refused(election, desks_of):
    begin(election)
    first, second, _third = desks_of()
    message = first.trustee.key_message(first.state["ceremony"])
    assert "another trustee's" in second.post("key/", message).json()["refusal"]
    for junk in (b"\xff", b"{}", b"x" * 300_000):
        assert second.post("key/", junk).status_code == 409


def test_only_a_page_that_showed_the_key_replaces_it_and_old_addresses_end(election, desks_of):
    key = begin(election)
    desk = desks_of()[0]
    assert id_of(begin(election)) == id_of(key)
    assert id_of(begin(election, seen=id_of(key))) != id_of(key)
    assert desk.client.get(desk.path).status_code == 404

    desk = desks_of()[0]
    assert desk.client.get(desk.path).status_code == 200
    assert desk.client.get(desk.path[:-3] + "xx/").status_code == 404
    desk.user.roles.all().delete()
    assert desk.client.get(desk.path).status_code == 404


def test_the_key_of_an_open_vote_stays(open_verifiable_vote):
    with pytest.raises(Refusal):
        begin(open_verifiable_vote, seen=id_of(status.key_of(open_verifiable_vote)))
