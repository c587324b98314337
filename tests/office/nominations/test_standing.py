from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.nominations.models import Call, Participant, Second
from listbuilder.office.nominations.services.nominating import end_call, set_call
from listbuilder.office.officers.copying import copy_election
from listbuilder.office.officers.services import blockers_of, open_voting, steps_of
from listbuilder.setup.candidates.models import Photo
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import change
from tests.forms import form_in, form_of
from tests.office.nominations.conftest import close_nominations, mails_to


@pytest.fixture
def election(vote):
    return vote


def test_unused_nominations_are_one_optional_step(election, officer_client):
    (step,) = (step for step in steps_of(election) if step.title == "Nominations")
    assert (step.status, step.blockers) == ("optional", ())
    assert officer_client.get(election.get_absolute_url()).text.count(step.url) == 1


def test_an_approved_nominee_is_a_candidate(election, members, nominee, decide, run_jobs):
    tag = election.tags.create(name="xylophonist")
    assert "people may work out" in nominee.read("stand")
    nominee.stand(statement="<script>x</script>", tags=[tag.pk])
    assert not election.candidates.filter(name="Vera Vo").exists()
    decide(nominee, approve="")
    candidate = election.candidates.get(name="Vera Vo")
    assert (candidate.number, list(candidate.tags.all())) == (6, [tag])
    assert b"Photographer" not in bytes(candidate.photo.data)
    assert "&lt;script&gt;x" in nominee.read()
    run_jobs()
    assert "is approved" in mails_to("voter1@example.org")[-1].subject
    logged = list(Entry.objects.filter(log=election.pk).select_related("detail"))
    assert {"nomination_made", "nomination_seconded", "nomination_approved"} <= {
        entry.event for entry in logged
    }
    assert "xylophonist" not in str([(entry.data, entry.detail.values) for entry in logged])
    assert check_log(election_id=election.pk) == len(logged)


def test_nobody_seconds_themselves_or_twice(members, decide):
    nominee, other = members[:2]
    nominee.stand()
    assert "You cannot second yourself." in nominee.second(nominee)
    other.second(nominee), other.second(nominee)
    assert Second.objects.count() == 1
    assert "does not have enough seconders" in decide(nominee, approve="")


def test_a_seconder_sees_no_tag(election, members):
    members[0].stand(tags=[election.tags.create(name="xylophonist").pk])
    pages = members[1].read() + members[1].read("second", members[0].nomination.pk)
    assert "For the trees." in pages
    assert "xylophonist" not in pages


def test_whoever_leaves_the_roll_no_longer_counts(election, members, nominee, decide):
    RollEntry.objects.filter(number="2").delete()
    assert "does not have enough seconders" in decide(nominee, approve="")
    assert "Only a member on" in members[1].stand("Other")
    members[3].second(nominee)
    assert "is approved" in decide(nominee, approve="")


def test_a_refusal_needs_a_reason_and_mails_it(nominee, decide, run_jobs):
    assert "Give a reason." in decide(nominee, refuse="")
    Participant.objects.update(language="de")
    decide(nominee, refuse="", reason="A member for only 100% of a week.")
    assert Mail.objects.get(kind="nomination_decided").language == "de"
    run_jobs()
    assert "A member for only 100% of a week." in mails_to("voter1@example.org")[-1].body
    assert "A member for only" in nominee.read()
    nominee.stand()
    assert nominee.nomination.state == "waiting"


def test_an_edit_reaches_the_ballot_only_through_an_officer(election, nominee, decide):
    decide(nominee, approve="")
    assert "Nothing was changed." in nominee.stand()
    nominee.stand(statement="Second thoughts.")
    read = nominee.nomination.revision
    nominee.stand(statement="Slipped in.", remove_photo="on")
    assert "Read it again." in decide(nominee, approve="", revision=read)
    decide(nominee, refuse="", reason="No.")
    candidate = election.candidates.get(name="Vera Vo")
    assert (candidate.statement, bool(candidate.photo)) == ("For the trees.", True)
    nominee.stand("Vera Vo-Li", "Third thoughts.")
    decide(nominee, approve="")
    candidate.refresh_from_db()
    assert (candidate.name, candidate.photo) == ("Vera Vo-Li", None)
    assert not Photo.objects.exists()


def test_a_nominee_is_told_at_once_that_a_name_is_on_the_ballot(nominee, decide):
    page = nominee.stand("ada okafor", "Kept for the next try.")
    assert "Somebody else is on the ballot under this name" in page
    assert "Kept for the next try." in page
    decide(nominee, approve="")
    assert "Your nomination is saved" in nominee.stand("Vera Vo", "Her own name is no clash.")


def test_a_later_clash_of_names_is_mended_by_the_nominee_or_an_officer(
    election, officer, nominee, decide, officer_client
):
    add_candidates(election=election, officer=officer, names=["vera vo"])
    assert "Somebody else is on the ballot under this name" in nominee.read()
    close_nominations()
    review = reverse("nominations:review", args=[election.pk, nominee.nomination.pk])
    assert form_of(officer_client, review)["name"] == ["Vera Vo"]
    assert "on the ballot twice" in decide(nominee, approve="")
    assert (election.candidates.count(), nominee.nomination.state) == (6, "waiting")

    assert "Vera Vo (Leeds) is approved" in decide(nominee, approve="", name="Vera Vo (Leeds)")
    assert election.candidates.last().name == nominee.nomination.name == "Vera Vo (Leeds)"


def test_an_officer_cannot_rename_a_nominee_without_a_clash(election, nominee, decide):
    decide(nominee, approve="", name="Somebody Else")
    assert election.candidates.last().name == "Vera Vo"


def test_a_stale_nomination_or_dates_form_undoes_nothing(election, nominee, officer_client):
    old = form_of(nominee.client, nominee.url("stand"))
    nominee.stand(statement="From the phone.")
    assert "changed after you opened" in nominee.post("stand", **old)
    assert nominee.nomination.statement == "From the phone."

    dates = reverse("nominations:dates", args=[election.pk])
    old = form_of(officer_client, dates)
    later = timezone.now() + timedelta(days=30)
    new = form_of(officer_client, dates) | {"closes_date": later.date(), "closes_time": "12:00"}
    assert officer_client.post(dates, new).status_code == 302
    refused = officer_client.post(dates, old | {"seconders": 1})
    assert "changed after you opened" in refused.text
    officer_client.post(dates, form_in(refused))
    assert (Call.objects.get().closes_at.date(), Call.objects.get().seconders) == (later.date(), 1)


def test_a_double_click_decides_once_and_sends_one_link(election, nominee, officer_client):
    review = reverse("nominations:review", args=[election.pk, nominee.nomination.pk])
    links = reverse("nominations:links", args=[election.pk])
    address = {str(election.candidates.first().pk): "ada@example.org"}
    for page, typed in (review, {"approve": ""}), (links, address):
        form = form_of(officer_client, page) | typed
        assert [officer_client.post(page, form).status_code for _ in range(2)] == [302, 302]
    assert Mail.objects.filter(kind="candidate_link").count() == 1


def test_voting_waits_for_the_close_and_every_decision(election, officer, nominee, decide):
    with pytest.raises(Refusal, match="until nominations close"):
        open_voting(election=election, officer=officer)
    end_call(election=election, officer=officer, reason="The meeting says so.")
    assert blockers_of(election) == ["1 nomination awaits a decision."]
    decide(nominee, approve="")
    open_voting(election=election, officer=officer)


def test_a_tag_declared_in_private_stays_private(election, nominee, decide):
    tag = election.tags.create(name="xylophonist")
    nominee.stand(tags=[tag.pk])
    decide(nominee, approve="")
    close_nominations()
    assert blockers_of(election) == []
    election.tags.update(public=True)
    (step,) = [step for step in steps_of(election) if step.blockers]
    assert "Make it private again." in step.hint
    assert step.url == reverse("balance:tag", args=[election.pk, tag.pk])


def test_a_refused_change_keeps_the_promise_and_a_public_tick_ends_it(election, nominee, decide):
    tag = election.tags.create(name="xylophonist")
    nominee.stand(tags=[tag.pk])
    decide(nominee, approve="")
    nominee.stand(statement="Rude words.")
    decide(nominee, refuse="", reason="Rude.")
    election.tags.update(public=True)
    assert "xylophonist" in str(blockers_of(election))
    nominee.stand(tags=[tag.pk])
    assert "xylophonist" not in str(blockers_of(election))


def test_the_promise_holds_in_a_copy_and_in_a_copy_of_that(election, officer, nominee, decide):
    tag, other = election.tags.create(name="xylophonist"), election.candidates.earliest("pk")
    nominee.stand(tags=[tag.pk])
    decide(nominee, approve="")
    tag.candidates.add(other)
    officer.is_administrator = True
    officer.save()
    asked = {"candidates": True, "same_roll": True, "regions": [], "check_ins": False}
    for title in ("Again", "And again"):
        election.tags.update(public=False)
        election = copy_election(source=election, officer=officer, title=title, **asked)
        assert "xylophonist" not in str(blockers_of(election))
        election.tags.update(public=True)
        assert "“xylophonist” as a private one" in str(blockers_of(election))
    election.tags.get().candidates.set(election.candidates.filter(name=other.name))
    assert "xylophonist" not in str(blockers_of(election))


@pytest.mark.parametrize("dates", [{"closes_at": 0}, {"opens_at": 1}])
def test_outside_the_dates_nothing_changes_and_input_is_kept(members, dates):
    members[0].stand()
    Call.objects.update(**{k: timezone.now() + timedelta(hours=v) for k, v in dates.items()})
    page = members[0].stand(statement="Too late.")
    assert "Nominations are not open." in page
    assert "Too late." in page
    assert "Nominations are not open." in members[1].second(members[0])
    assert (members[0].nomination.statement, Second.objects.count()) == ("For the trees.", 0)


def test_the_terms_are_checked(election, officer, call, nominee):
    terms = {"election": election, "officer": officer, "opens_at": None}
    with pytest.raises(Refusal, match="cannot go up"):
        set_call(**terms, closes_at=call.closes_at, seconders=3)
    change(election, opens_at=call.closes_at)
    with pytest.raises(Refusal, match="before voting opens"):
        set_call(**terms, closes_at=call.closes_at, seconders=2)


def test_no_page_asks_more_for_more_nominees(election, members, officer_client):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            members[3].read()
            officer_client.get(reverse("nominations:list", args=[election.pk]))
        return len(captured)

    members[0].stand()
    few = queries()
    members[1].stand("Two"), members[2].stand("Three"), members[3].second(members[0])
    assert queries() == few
