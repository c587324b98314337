import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers import steps
from listbuilder.setup.elections.models import Role
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import shares
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.services import keys
from listbuilder.vote.voting.status import box_of, share_handed_in
from tests.fixtures.people import client_of, give_role
from tests.fixtures.rolls import make_roll
from tests.fixtures.votes import change, close_now, open_now, step_of
from tests.fixtures.voting import Voter
from tests.vote.voting.stored import database_dump


@pytest.fixture
def election(setup_vote):
    make_roll(setup_vote)
    return setup_vote


@pytest.fixture
def trustees(election, officer):
    """Any two of these three hold the key, and none has collected their share yet."""
    change(election, key_holder="trustees", threshold=2)
    trustees = [give_role(name, election, Role.Kind.TRUSTEE) for name in ("tess", "tom", "tui")]
    keys.make_key(election=election, officer=officer)
    return trustees


@pytest.fixture
def kept(election, trustees):
    """Each trustee's words, all proved."""
    words = [keys.collect_share(election=election, trustee=trustee) for trustee in trustees]
    for trustee, text in zip(trustees, words, strict=True):
        keys.prove_share(election=election, trustee=trustee, text=text)
    return words


def post(user, name, election, **data):
    return client_of(user).post(reverse(f"voting:{name}", args=[election.pk]), data, follow=True)


def upload(content):
    return SimpleUploadedFile("share.txt", content)


def on_server(election):
    return [file for file in KeyFolder(election.pk).path.iterdir() if file.name != "order-seed"]


def test_from_making_the_key_to_opening_the_box_with_two_of_three_shares(
    election, officer, trustees, run_jobs, mailoutbox, django_capture_on_commit_callbacks
):
    run_jobs()
    assert sorted(mail.to[0] for mail in mailoutbox) == [trustee.email for trustee in trustees]
    files = [post(t, "collect_share", election, download="").content for t in trustees]
    assert len({shares.read(file.decode()) for file in files}) == 3
    for trustee, file in zip(trustees, files, strict=True):
        with pytest.raises(Refusal, match="yet to collect"):
            keys.seal_box(election=election, actor=None)
        with django_capture_on_commit_callbacks(execute=True):
            assertContains(post(trustee, "share", election, file=upload(file)), "You have proved")
    assert on_server(election) == []

    open_now(election)
    Voter(RollEntry.objects.of(election).first()).vote([2, 1])
    close_now(election)
    post(trustees[2], "share", election, hand_in="", file=upload(files[2]))
    assert share_handed_in(election)
    assertContains(post(officer, "open_box", election), "1 more trustee", status_code=409)
    mailoutbox.clear()
    post(officer, "remind_trustees", election)
    run_jobs()
    assert sorted(mail.to[0] for mail in mailoutbox) == [t.email for t in trustees[:2]]
    notepad = files[0].decode().replace("\n", "\r\n").encode("utf-16")
    post(trustees[0], "share", election, hand_in="", file=upload(notepad))
    stored = database_dump() + b"".join(mail.message().as_bytes() for mail in mailoutbox)
    post(officer, "open_box", election)
    run_jobs()

    assert change(election).ballot_set.load().lines == ((1, (1, 0)),)
    assert list(KeyFolder(election.pk).path.iterdir()) == []
    for file in files:
        words = shares.read(file.decode())
        assert shares.digest(words).encode() in stored
        assert " ".join(words.split()[8:11]).encode() not in stored + database_dump()
    events = list(Entry.objects.filter(log=election.pk).values_list("event", flat=True))
    assert [events.count(e) for e in ("share_proved", "share_handed_in", "box_opened")] == [3, 2, 1]


def test_a_share_left_by_a_crash_is_gone_before_voting_opens(election, kept):
    assert len(on_server(election)) == 3  # No commit ran its removal, as after a crash.
    open_now(election)
    assert on_server(election) == []


def test_a_wrong_share_is_refused_at_once_and_locks_nothing(election, trustees, kept):
    close_now(open_now(election))
    foreign = shares.new_key(threshold=2, holders=3)[1][0]

    for data, reason in [
        ({"words": kept[1]}, "another trustee’s share"),
        ({"words": foreign}, "belong to another key"),
        ({"words": kept[0][:40]}, "should be 33 words"),
        ({"file": upload(b"%PDF-1.7\n\xff\0")}, "not the small text file"),
        ({"file": upload(b"x" * 30_000)}, "not the small text file"),
        ({}, "Choose the file, or type"),
    ]:
        assertContains(post(trustees[0], "share", election, hand_in="", **data), reason)

    assert on_server(election) == []
    assert not share_handed_in(election)


def test_no_share_is_given_or_taken_while_voting_is_open(election, officer, trustees, kept):
    assert post(trustees[0], "collect_share", election).status_code == 409
    open_now(election)

    for act in ("hand_in", "prove"):
        post(trustees[0], "share", election, words=kept[0], **{act: ""})
    for user, name in [(trustees[0], "collect_share"), (officer, "key"), (officer, "open_box")]:
        assert post(user, name, election).status_code == 409

    assert on_server(election) == []
    assert not share_handed_in(election)


def test_an_officer_cannot_download_a_trustees_key(election, officer, trustees):
    assertContains(post(officer, "download_key", election), "does not hold", status_code=409)


@pytest.mark.parametrize("what", ["trustee", "holder", "folder"])
def test_a_change_after_making_the_key_asks_for_a_new_one(election, officer, trustees, what):
    if what == "trustee":
        give_role("tam", election, Role.Kind.TRUSTEE)
    elif what == "holder":
        change(election, key_holder="server")
    else:
        KeyFolder(election.pk).empty()

    assert "Make the key again" in step_of(steps.key, election).blockers[0]
    assertNotContains(post(officer, "key", election), "Make the key again")


def test_a_new_key_makes_the_old_shares_worthless(election, officer, trustees, kept):
    keys.make_key(election=election, officer=officer)

    assertContains(post(trustees[0], "share", election, words=kept[0]), "belong to another key")
    assert step_of(steps.key, election).blockers


def test_an_old_tab_does_not_replace_a_newer_key(election, officer, kept):
    post(officer, "key", election, seen="")
    assert not step_of(steps.key, election).blockers

    post(officer, "key", election, seen=box_of(election).key_name)
    assert step_of(steps.key, election).blockers


@pytest.mark.parametrize(("threshold", "reason"), [(3, "at least 4 trustees"), (1, "at least two")])
def test_one_lost_share_must_lose_nothing(election, officer, trustees, threshold, reason):
    change(election, threshold=threshold)
    assertContains(post(officer, "key", election), reason, status_code=409)


def test_a_server_key_needs_a_copy_which_restores_it(election, officer, run_jobs):
    post(officer, "key", election)
    with pytest.raises(Refusal, match="Download a copy"):
        keys.seal_box(election=election, actor=None)
    copy = post(officer, "download_key", election).content
    open_now(election)
    assert post(officer, "download_key", election).status_code == 409
    voter = Voter(RollEntry.objects.of(election).first())

    KeyFolder(election.pk).empty()  # As on a server restored from a backup.
    voter.vote([3])
    close_now(election)
    assertContains(post(officer, "open_box", election), "no longer has the key", status_code=409)
    assertContains(post(officer, "restore_key", election, file=upload(copy)), "has its key again")
    post(officer, "open_box", election)
    run_jobs()

    assert change(election).ballot_set.load().lines == ((1, (2,)),)
