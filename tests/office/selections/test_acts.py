"""The table of lists, and the acts on all or some of them."""

from datetime import date, timedelta
from unittest import mock

from django.urls import reverse
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from counting import Ballots
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations.models import Call, CopiedPromise, Nomination, Participant
from listbuilder.office.officers.services import blockers_of, open_if_due
from listbuilder.office.selections.status import rows_of
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.services import start_count, withdraw
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.rolls.models import Eligibility, Notice, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from tests.access.visits import undone
from tests.fixtures.lists import add_rule
from tests.fixtures.people import client_of, make_user
from tests.fixtures.selections import give_national_role, national_officer
from tests.fixtures.votes import change, first_officer, make_ready
from tests.forms import form_in, form_of
from tests.office.across.helpers import count_votes, give_rule, make_public, open_and_close
from tests.office.selections.helpers import column, list_called, logged, saved, send, url


def with_key(selection):
    for election in selection.all_lists():
        make_ready(election)
    return selection


def count(selection, run_jobs):
    """Takes lists that have closed to a draft each."""
    for election in selection.all_lists():
        names = [candidate.name for candidate in election.candidates.all()]
        ballots = BallotSet.of(Ballots.from_pairs([(3, names), (1, names[::-1])], names))
        freeze_ballots(election=election, ballot_set=ballots, actor=None)
        start_count(election=election, actor=None)
    run_jobs()


def waiting_nomination(election):
    past = timezone.now() - timedelta(days=1)
    Call.objects.create(election=election, opens_at=past - timedelta(days=1), closes_at=past)
    Nomination.objects.create(participant=Participant.objects.create(election=election))


def broken_promise(election):
    tag, candidate = election.tags.create(name="x", public=True), election.candidates.first()
    tag.candidates.add(candidate)
    CopiedPromise.objects.create(tag=tag, candidate=candidate)


def too_large_to_verify(election):
    change(election, key_holder="verifiable")
    RollEntry.objects.create(election=election, roll=election.rolls.get(), number="one too many")


FAULTS = [
    lambda e: change(e, closes_at=timezone.now()),
    lambda e: change(e, least_choices=4),
    lambda e: change(e, name_order="advice"),
    lambda e: e.candidates.exclude(number=1).delete(),
    lambda e: RollEntry.objects.of(e).delete(),
    lambda e: choose_roll(election=e, selection=Eligibility(), officer=first_officer(e)),
    lambda e: add_rule(e, first_officer(e), [], name="x", top=2, at_least=1),
    lambda e: Call.objects.create(
        election=e, opens_at=timezone.now(), closes_at=timezone.now() + timedelta(days=1)
    ),
    waiting_nomination,
    broken_promise,
    too_large_to_verify,
]


def test_the_table_misses_what_each_lists_own_task_list_misses(selection, monkeypatch):
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    monkeypatch.setattr("listbuilder.vote.verifiable.status.LARGEST_ROLL", 3)
    for fault in FAULTS:
        with undone():
            fault(list_called(selection, "North"))
            lists = list(selection.all_lists())
            first, [(words, _address)], last = (row.missing for row in rows_of(lists))
            assert first == last == []
            assert words in blockers_of(lists[1])


def test_opening_takes_the_ticked_lists_as_they_were_shown(selection, national):
    north, south = (list_called(with_key(selection), name) for name in ("North", "South"))
    address = url("open", selection)
    change(south, blank_allowed=True)
    assertContains(
        national.get(address), "Not on this list: A blank ballot is not allowed.", count=1
    )
    stale = form_of(national, address)
    add_candidates(election=south, officer=national_officer(selection), names=["Late Comer"])
    assertContains(national.post(address, stale), "after you opened the page: “South”")
    assertContains(send(national, address, lists=[]), "Tick at least one list")
    refusing = mock.Mock(side_effect=[None, None, Refusal("No post.")])
    with mock.patch("listbuilder.office.officers.services.send_invitations", refusing):
        assertContains(send(national, address), "because of “South”: No post.")
    assert column(selection, "state") == ["setup"] * 3

    form = form_of(national, address) | {"lists": [north.pk, south.pk]}
    assert "open on North; South." in saved(national.post(address, form, follow=True))
    saved(national.post(address, form, follow=True))
    assert column(selection, "state") == ["setup", "open", "open"]
    assert logged(selection, "voting_opened") == [0, 1, 1]


def test_the_clock_opens_the_lists_that_are_due_in_one_transaction(selection):
    national, north, south = with_key(selection).all_lists()
    for election in national, south:
        change(election, opens_at=timezone.now())
    change(north, opens_at=timezone.now() + timedelta(hours=1))
    open_if_due(south)
    assert column(selection, "state") == ["open", "setup", "open"]


def test_reminding_extending_and_closing(selection, national, run_jobs):
    saved(send(national, url("open", with_key(selection))))
    run_jobs()
    south = list_called(selection, "South")
    RollEntry.objects.of(south).filter(number="4").update(has_voted=True)
    assertContains(national.get(url("overview", selection)), "1 of 3 (33.3%)")

    first, second = (form_of(national, url("remind", selection)) for _tab in range(2))
    saved(national.post(url("remind", selection), first, follow=True))
    run_jobs()
    assertContains(national.post(url("remind", selection), second), "Nothing was done")
    assert [e.mailings.filter(kind="reminder").count() for e in selection.all_lists()] == [1] * 3

    stale, day = form_of(national, url("close", selection)), f"{date.today().year + 1}-06-01"
    later = {"closes_date": day, "closes_time": "10:00", "reason": "A fault."}
    saved(send(national, url("extend", selection), lists=south.pk, **later))
    assert [bool(time) for time in column(selection, "closes_at")] == [False, False, True]
    saved(send(national, url("plan-reminder", selection), remind_date=day, remind_time="09:00"))
    assertContains(national.post(url("close", selection), stale), "the page: “South”")
    saved(send(national, url("close", selection), lists=south.pk))
    assert column(selection, "state") == ["open", "open", "closed"]


def test_only_what_was_shown_is_signed_and_published(selection, national, run_jobs):
    officer, second = (
        national_officer(selection),
        give_national_role("second", selection, "officer"),
    )
    for act in "open", "close":
        saved(send(national, url(act, with_key(selection))))
    count(selection, run_jobs)
    north, address = list_called(selection, "North"), url("sign", selection)
    assertContains(national.get(address), north.versions.get().fingerprint)

    stale = form_of(national, address)
    withdraw(version=north.versions.get(), officer=officer, names=["Dev Patel"], reason="Moved.")
    run_jobs()
    assertContains(national.post(address, stale), "the page: “North”")
    assertContains(national.post(address, {"lists": stale["lists"]}), "Nothing was done")
    stale = form_of(national, address)
    Finding.objects.create(election=north, auditor=make_user("a"), kind="finding", text="Odd.")
    assertContains(national.post(address, stale), "Odd.")
    assert logged(selection, "list_signed") == [0, 0, 0]

    saved(send(national, address))
    assertContains(national.get(address), "no list on which you can do this")
    assertNotContains(national.get(url("overview", selection)), url("publish", selection))
    saved(send(client_of(second), address))
    assert logged(selection, "list_certified") == [1, 1, 1]
    saved(send(national, url("publish", selection), lists=north.pk))
    assert logged(selection, "list_published") == [0, 1, 0]
    home = national.get(reverse("home"))
    assert len(home.context["cards"]) == 1
    assert home.context["cards"][0].states == [("Certified", 2), ("Published", 1)]


def subjects(mailoutbox):
    """Of the mails since the last call, by the member's number."""
    found = sorted((int(mail.to[0][5]), mail.subject) for mail in mailoutbox)
    mailoutbox.clear()
    return found


def test_one_notice_reaches_each_member_once(selection, national, run_jobs, mailoutbox):
    address, words = url("notice", selection), {"subject": "Hustings", "text": "On Friday."}
    preview = send(national, address, preview="1", **words)
    assertContains(preview, "Hustings: Assembly")
    assert not Notice.objects.exists()
    other_tab = form_of(national, address) | words
    for _click in range(2):
        saved(national.post(address, form_in(preview), follow=True))
    assertContains(national.post(address, other_tab), "Nothing was done")
    run_jobs()
    everybody = [(number, "Hustings: Assembly") for number in range(1, 7)]
    assert subjects(mailoutbox) == [*everybody, (7, "Hustings: Assembly: National")]

    saved(send(national, address, lists=list_called(selection, "South").pk, **words))
    run_jobs()
    assert [number for number, _subject in subjects(mailoutbox)] == [4, 5, 6]


def test_one_mail_tells_a_member_the_result_of_their_lists(
    selection, national, run_jobs, mailoutbox
):
    lists = open_and_close(selection)
    count(selection, run_jobs)
    for election in lists[:2]:
        make_public(election)
    mailoutbox.clear()
    address = url("mail-result", selection)
    other_tab = form_of(national, address)
    saved(send(national, address))
    assertContains(national.post(address, other_tab), "its result was mailed")
    run_jobs()
    for mail in mailoutbox:
        assert "1. Ada Okafor" in mail.body
        assert ("1. Dev Patel" in mail.body) == (mail.to[0][5] in "123")
        assert url("public", selection) in mail.body
    assert subjects(mailoutbox) == [(number, "The result: Assembly") for number in range(1, 8)]

    make_public(lists[2])
    saved(send(national, address))
    run_jobs()
    assert all("1. Gus Tanaka" in mail.body and "Ada" not in mail.body for mail in mailoutbox)
    assert [number for number, _subject in subjects(mailoutbox)] == [4, 5, 6]


def test_signing_is_not_offered_before_the_balance_across_lists_is_settled(selection, national):
    give_rule(selection)
    count_votes(open_and_close(selection)[0])
    overview = national.get(url("overview", selection))
    assertContains(overview, "Waits for the balance across lists")
    assertNotContains(overview, url("sign", selection))
