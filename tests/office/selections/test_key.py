"""The one key of a selection's lists, used through its pages."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.disputes.services import propose, set_up_rerun
from listbuilder.office.officers.services import extend_voting, open_voting
from listbuilder.setup.elections.models import Role
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope, Envelope, Share, SharedKey
from listbuilder.vote.voting.services import keys, opening
from listbuilder.vote.voting.tasks import wipe_shared_keys
from tests.fixtures.people import client_of, make_user
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import change, close_now, make_server_key, open_now
from tests.fixtures.voting import Voter, form_of


def url(page, selection, *more):
    return reverse(f"selections:{page}", args=[selection.pk, *more])


def states(selection):
    return [each.state for each in selection.all_lists()]


def in_folder(owner):
    return list(KeyFolder(owner.pk).path.glob("*"))


def logged(election, kind):
    return Entry.objects.filter(log=election.pk, event=kind).count()


def vote_everywhere(*lists):
    for election in lists:
        for entry in RollEntry.objects.of(election).order_by("pk")[:2]:
            Voter(entry).vote([2, 1])


def abandon(election, officer):
    assert propose(election=election, officer=officer, act="abandon", reason="Why") is None


@pytest.fixture
def lists(selection):
    return list(selection.all_lists())


@pytest.fixture
def officer(selection):
    return national_officer(selection)


@pytest.fixture
def desk(officer):
    return client_of(officer)


@pytest.fixture
def hand_in(selection, lists, desk):
    """Three trustees have proved their shares. `hand_in(0)` is the first one's answer."""
    for election in lists:
        change(election, key_holder="trustees", threshold=2)
    trustees = [client_of(give_national_role(n, selection, "trustee")) for n in ("a", "b", "c")]
    assert desk.post(url("key", selection), {"seen": ""}).status_code == 302
    assert Mail.objects.filter(kind="collect_share").count() == 3
    kept = []
    for trustee in trustees:
        kept.append(trustee.post(url("collect_share", selection), {"download": ""}).text)
        trustee.post(url("share", selection), {"words": kept[-1], "prove": ""})
    assert "Every trustee has proved" in desk.get(url("key", selection)).text
    return lambda n: trustees[n].post(
        url("share", selection), {"words": kept[n], "hand_in": ""}, follow=True
    )


@pytest.mark.slow
def test_one_share_each_opens_all_boxes_together(
    selection, lists, officer, desk, hand_in, run_jobs
):
    vote_everywhere(*map(open_now, lists))
    assert Share.objects.count() == 3
    assert len({bytes(each.box.public_key) for each in lists}) == 1
    close_now(lists[0]), close_now(lists[1])

    assert "Ask the trustees" not in desk.get(url("box", selection)).text
    hand_in(0)
    with pytest.raises(Refusal, match="yet to close for: South"):
        keys.ask_for_shares(election=lists[0], officer=officer)
    assert not in_folder(selection)
    with pytest.raises(Refusal, match="yet to close for: South"):
        opening.order_opening(election=lists[0], officer=officer)

    close_now(lists[2])
    desk.post(url("remind_trustees", selection), form_of(desk.get(url("box", selection))))
    assert Mail.objects.filter(kind="hand_in_share").count() == 3
    assert "Your share is handed in" in hand_in(0).text
    assert url("extend", selection) not in desk.get(url("overview", selection)).text
    later = timezone.now() + timedelta(days=30)
    for election in lists:
        with pytest.raises(Refusal, match="cannot start again"):
            extend_voting(election=election, officer=officer, closes_at=later, reason="Why")
    hand_in(2)
    desk.post(url("open_box", selection))
    run_jobs()

    assert states(selection) == ["frozen"] * 3
    assert [each.ballot_set.total for each in selection.all_lists()] == [2, 2, 2]
    assert not any(map(in_folder, [selection, *lists]))
    assert not Envelope.objects.exists()
    kinds = ["key_split", "share_proved", "share_handed_in", "opening_ordered", "box_opened"]
    for election in lists:
        assert [logged(election, kind) for kind in kinds] == [1, 3, 2, 1, 1]
    assert "destroy their share now" in desk.get(url("box", selection)).text


@pytest.mark.slow
def test_a_short_list_holds_up_the_others_until_it_is_abandoned(
    selection, lists, officer, desk, hand_in, run_jobs
):
    change(lists[2], least_turnout=100)
    vote_everywhere(*map(open_now, lists))
    struck = RollEntry.objects.of(lists[0]).filter(has_voted=True).first()
    propose(election=lists[0], officer=officer, act="strike", reason="Why", entry=struck)
    for election in lists:
        close_now(election)
    assert "must first be extended or abandoned: South" in hand_in(0).text
    assert not in_folder(selection)

    abandon(lists[2], officer)
    wipe_shared_keys()
    assert not Mail.objects.filter(kind="destroy_share")
    assert Envelope.objects.count() == 3  # Before any share is in.
    hand_in(0), hand_in(1)
    desk.post(url("open_box", selection))
    run_jobs()
    assert states(selection) == ["frozen", "frozen", "abandoned"]
    assert Mail.objects.filter(kind="destroy_share").count() == 3


def test_a_list_that_never_opened_is_left_out_and_needs_a_new_key(
    selection, lists, officer, desk, run_jobs
):
    assert desk.post(url("leave_out", selection, lists[2].pk)).status_code >= 400
    for election in lists[:2]:
        close_now(open_now(election))
    with pytest.raises(Refusal, match="yet to close for: South"):
        opening.order_opening(election=lists[0], officer=officer)
    with pytest.raises(Refusal, match="Another list has opened"):
        make_server_key(lists[2])
    assert "Leave it out" in desk.get(url("box", selection)).text

    desk.post(url("leave_out", selection, lists[2].pk))
    with pytest.raises(Refusal, match="Make the key"):
        open_voting(election=lists[2], officer=officer)
    open_now(lists[2])
    assert lists[2].box.key_name != lists[0].box.key_name
    desk.post(url("open_box", selection))
    run_jobs()
    assert states(selection) == ["frozen", "frozen", "open"]
    assert not in_folder(selection)
    assert in_folder(lists[2])


@pytest.mark.slow
def test_neither_a_lists_pages_nor_a_deputy_reach_the_key(selection, lists, desk):
    deputy = make_user("deputy")
    Role.objects.create(election=lists[1], user=deputy, kind="officer")
    regional = client_of(deputy)
    copy = make_server_key(lists[0])
    key = SharedKey.objects.get()

    def try_everything():
        for page in ["key", "download_key", "restore_key", "remind_trustees", "open_box"]:
            own = reverse(f"voting:{page}", args=[lists[1].pk])
            for client in (desk, regional):
                assert "shares its key" in client.post(own, {"words": copy}).text
            assert regional.post(url(page, selection), {"words": copy}).status_code == 403

    try_everything()
    own = reverse("voting:key", args=[lists[1].pk])
    assert "nothing for you to do" in regional.get(own).text
    assert desk.get(own).url == url("key", selection)
    for election in lists:
        close_now(open_now(election))
    try_everything()
    assert desk.post(url("download_key", selection)).status_code >= 400
    page = regional.get(reverse("voting:box", args=[lists[1].pk])).text
    assert "One key for all the lists" in page
    assert "Open the ballot box" not in page
    assert SharedKey.objects.get().key_name == key.key_name
    assert not logged(lists[1], "opening_ordered")


def test_a_stop_between_two_boxes_loses_nothing(selection, lists, desk, run_jobs, monkeypatch):
    vote_everywhere(*map(open_now, lists))
    for election in lists:
        close_now(election)
    store = opening._store

    def store_only_the_first(run, election, *more):
        if election != lists[0]:
            raise Refusal("The worker stops here.")
        store(run, election, *more)

    with monkeypatch.context() as patch:
        patch.setattr(opening, "_store", store_only_the_first)
        desk.post(url("open_box", selection))
        run_jobs()
    opening.wipe(election_id=lists[0].pk)
    wipe_shared_keys()
    assert states(selection) == ["frozen", "closed", "closed"]
    assert in_folder(selection)
    assert "Destroy every" not in desk.get(reverse("voting:box", args=[lists[0].pk])).text

    desk.post(url("open_box", selection))
    run_jobs()
    assert [each.ballot_set.total for each in selection.all_lists()] == [2, 2, 2]
    assert not in_folder(selection)


def test_a_damaged_envelope_keeps_every_box_shut(selection, lists, desk, run_jobs):
    vote_everywhere(*map(open_now, lists))
    for election in lists:
        close_now(election)
    Envelope.objects.filter(entry__election=lists[2]).update(sealed=b"\1damaged")
    desk.post(url("open_box", selection))
    run_jobs()
    assert states(selection) == ["closed"] * 3
    assert BadEnvelope.objects.count() == 2
    assert "South: 2 envelopes will not open" in desk.get(url("box", selection)).text


@pytest.mark.slow
def test_a_rerun_gets_a_new_key(selection, lists, officer, desk, run_jobs):
    vote_everywhere(*map(open_now, lists))
    for election in lists:
        close_now(election)
    desk.post(url("open_box", selection))
    run_jobs()
    propose(election=lists[1], officer=officer, act="annul", reason="Why")
    rerun = set_up_rerun(election=lists[1], officer=officer)
    run_jobs()
    assert desk.post(reverse("voting:download_key", args=[rerun.pk])).status_code == 200
    vote_everywhere(open_now(rerun))
    assert rerun.selection == selection
    assert rerun.box.key_name != SharedKey.objects.get().key_name
    desk.post(reverse("voting:open_box", args=[close_now(rerun).pk]))
    run_jobs()
    assert states(selection) == ["frozen"] * 4


def test_the_key_goes_with_the_last_abandoned_list(selection, lists, officer):
    for election in lists:
        open_now(election)
    for election in lists:
        assert in_folder(selection)
        abandon(election, officer)
        wipe_shared_keys()
    assert not in_folder(selection)
