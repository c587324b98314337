"""A selection is restored, resumed and purged as one."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.errors import Refusal
from listbuilder.hosting.backups.services import make_backup, recover, restore_backup, resume_voting
from listbuilder.hosting.retention import selectors
from listbuilder.hosting.retention import services as retention
from listbuilder.office.disputes.services import propose
from listbuilder.office.selections import shared
from listbuilder.setup.elections.models import Role
from listbuilder.setup.rolls.conditions import Condition
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box, Share
from listbuilder.vote.voting.services import keys
from tests.fixtures.backups import dump, rankings_of
from tests.fixtures.people import client_of, make_user
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import change, close_now, make_server_key, open_now
from tests.fixtures.voting import Voter


@pytest.mark.slow
def test_one_copy_of_the_key_and_one_resuming_serve_all_lists(
    lose_server, selection, tmp_path, run_jobs, mailoutbox
):
    lists, officer = list(selection.all_lists()), national_officer(selection)
    deputy = make_user("deputy")
    Role.objects.create(election=lists[1], user=deputy, kind="officer")
    copy = make_server_key(lists[0])
    for election in lists:
        open_now(election)
    run_jobs()
    for election in lists:
        Voter(RollEntry.objects.of(election).earliest("pk")).vote([3, 1])
    change(lists[1], closes_at=timezone.now() - timedelta(hours=1))
    make_backup(path=tmp_path / "backup")
    lose_server()
    restore_backup(path=tmp_path / "backup")
    mailoutbox.clear()

    desk, resume = client_of(officer), reverse("backups:resume", args=[lists[1].pk])
    assert "Resume the vote" in desk.get(selection.get_absolute_url()).text
    assert "needs its key back" in desk.get(resume).text
    desk.post(reverse("selections:restore_key", args=[selection.pk]), {"words": copy})
    RollEntry.objects.filter(number="6").update(email="")  # on National and South, not on North
    page = desk.get(resume).text
    assert "1 member has no e-mail address" in page
    assert "Voted: 1 of 7." in page
    day = (timezone.now() + timedelta(days=3)).date()
    form = {"closes_date": day, "closes_time": "12:00", "tell_the_roll": "on"}
    assert "A national officer resumes" in client_of(deputy).post(resume, form).text
    assert desk.post(resume, form).url == selection.get_absolute_url()
    run_jobs()

    resumed = list(selection.all_lists())
    assert [each.state for each in resumed] == ["open"] * 3
    assert [each.closes_at.date() == day for each in resumed] == [False, True, False]
    assert sorted(mail.to[0] for mail in mailoutbox) == [f"voter{n}@example.org" for n in "123457"]
    for election in resumed:
        close_now(election)
    desk.post(reverse("selections:open_box", args=[selection.pk]))
    run_jobs()
    assert [rankings_of(each) for each in selection.all_lists()] == [[[3, 1]]] * 3


def test_resuming_takes_back_shares_that_outlived_the_database(selection):
    lists, officer = list(selection.all_lists()), national_officer(selection)
    for election in lists:
        change(election, key_holder="trustees", threshold=2)
    trustees = [give_national_role(name, selection, "trustee") for name in "abc"]
    keys.make_key(election=lists[0], officer=officer)
    for trustee in trustees:
        words = keys.collect_share(election=lists[0], trustee=trustee)
        keys.prove_share(election=lists[0], trustee=trustee, text=words)
    open_now(lists[0]), open_now(lists[1])
    KeyFolder(selection.pk).put(words)

    recover(backup_at=timezone.now())
    assert all(share.proved for share in Share.objects.all())  # though one list is in set-up
    with pytest.raises(Refusal, match="can no longer seal"):
        open_now(lists[2])
    resume_voting(election=lists[0], officer=officer, closes_at=None, tell_the_roll=False)
    assert not list(KeyFolder(selection.pk).path.glob("*"))
    assert not Box.objects.filter(unlocked=True).exists()
    assert open_now(lists[2]).state == "open"


def test_no_list_is_purged_before_the_others(selection, run_jobs):
    lists, officer = list(selection.all_lists()), national_officer(selection)
    retention.set_period(administrator=officer, days=0, automatic=False)
    texts = dict.fromkeys(["contact", "invitation_text_second"], "Ring Made-up Person")
    who = Eligibility(conditions=[Condition("number", "is", "Made-up Person", excepted=True)])
    for subject, changes in (shared.SHARED_TEXTS, texts), (shared.SHARED_ROLL, who.dump()):
        shared.share(selection=selection, officer=officer, subject=subject, changes=changes)
    run_jobs()
    for election in lists:
        open_now(election)
    for election in lists:
        assert not selectors.due_elections(timezone.now())
        page = client_of(officer).get(reverse("retention:overview")).text
        assert f"In progress: <bdi>{election.list_name}" in page
        assert ">Due<" not in page
        propose(election=election, officer=officer, act="abandon", reason="Why")
        run_jobs()
    assert selectors.due_elections(timezone.now()) == lists
    assert client_of(officer).get(reverse("retention:overview")).text.count(">Due<") == 1

    assert "Made-up Person" in str(dump())
    retention.order_purge(administrator=officer, days=0, election_ids=[e.pk for e in lists])
    run_jobs()
    assert not RollEntry.objects.exists()
    assert "Made-up Person" not in str(dump())
    for page in ("overview", "box", "texts"):
        address = reverse(f"selections:{page}", args=[selection.pk])
        assert client_of(officer).get(address).status_code < 500
