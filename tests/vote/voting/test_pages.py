"""Getting to the ballot, and filling it in without JavaScript."""

from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains, assertRedirects

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.views.ballot_page import with_typed_places
from tests.fixtures.votes import change
from tests.fixtures.voting import Voter, close_and_order_opening, form_of


def order_for(voter):
    rows = voter.client.get(voter.ballot_url).context["rows"]
    return [row["candidate"].number for row in rows]


def add_candidates(election, names):
    Candidate.objects.bulk_create(
        Candidate(election=election, number=number, name=name, statement="<b>Mine</b>")
        for number, name in enumerate(names, 6)
    )


def test_a_mail_scanner_uses_nothing_up_and_the_token_leaves_the_address(voter):
    link = reverse("voting:link", args=[voter.code])
    with CaptureQueriesContext(connection) as queries:
        answers = [Client().head(link), Client().get(link)]
        Client().get(link, follow=True)

    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    for answer in answers:
        assert answer["Location"] == voter.ballot_url
        assert answer["Referrer-Policy"] == "no-referrer"
        assert "no-store" in answer["Cache-Control"]
        assert voter.code.replace("-", "") not in str(answer.cookies).replace("-", "")
    assertContains(Client().get(link, follow=True), "Rank the candidates")


def test_a_bad_link_leaves_the_address_too(client, db):
    response = client.get(reverse("voting:link", args=["A" * 19]), follow=True)

    assertContains(response, "That link does not work")
    assert response.redirect_chain == [("/vote/?bad-link", 302)]


def test_a_typed_code_leads_to_the_ballot(client, voter):
    url = reverse("voting:code")

    assertContains(client.post(url, {"code": "AAAA"}), "not valid")
    assertContains(client.post(url, {}), "Enter the code")
    assertRedirects(client.post(url, {"code": f" {voter.code.lower()} "}), voter.ballot_url)
    assertContains(client.get(voter.ballot_url), "Voter 1")


def test_a_session_is_for_one_election_and_ends_on_signing_out(election, voter):
    other = Election.objects.create(title="Another region", source="vote", state="open")
    [cookie] = voter.client.cookies.values()
    voter.client.cookies[f"voter-{other.pk.hex}"] = cookie.value
    elsewhere = reverse("voting:ballot", args=[other.pk])
    assertContains(voter.client.get(elsewhere), "Enter your code")
    typed = voter.client.post(elsewhere, {"code": voter.code})
    assertContains(typed, "for another election", status_code=403)

    form = form_of(voter.client.get(voter.ballot_url))
    voter.client.post(reverse("voting:leave", args=[election.pk]), form)

    assertContains(voter.client.get(voter.ballot_url), "Enter your code")


@pytest.mark.parametrize(
    ("state", "field", "sentence"),
    [
        ("setup", "opens_at", "It opens on 1 July 2020, 12:00 CEST."),
        ("open", "closes_at", "It closed on 1 July 2020, 12:00 CEST."),
        ("closed", "closed_at", "It closed on 1 July 2020, 12:00 CEST."),
    ],
)
def test_outside_the_voting_hours_the_time_is_told(election, voter, state, field, sentence):
    change(election, state=state, **{field: datetime(2020, 7, 1, 10, tzinfo=UTC)})

    response = voter.client.get(voter.ballot_url)

    assertContains(response, sentence)
    assertNotContains(response, "Ada Okafor")


def test_names_stand_by_lot_by_alphabet_or_shuffled_for_each_voter(election, voters):
    change(election, name_order="lot")
    assert order_for(voters[0]) == [5, 4, 3, 2, 1]

    add_candidates(election, ["Fay", "ábel", *(f"Zed {letter}" for letter in "abcdefghijklm")])
    change(election, name_order="alphabet")
    assert order_for(voters[0])[:7] == [7, 1, 2, 3, 4, 5, 6]

    change(election, name_order="shuffled")
    first, second = order_for(voters[0]), order_for(voters[1])
    assert first != second
    assert sorted(first) == sorted(second) == list(range(1, 21))
    assert order_for(Voter(voters[0].entry)) == first


def test_each_button_changes_the_ranking_in_the_form(voter):
    for act, after in [
        ("add:2", "3,1,4,2"),
        ("add:1", "3,1,4"),
        ("add:99", "3,1,4"),
        ("unpick:1", "3,4"),
        ("remove:3", "1,4"),
        ("up:4", "3,4,1"),
        ("up:3", "3,1,4"),
        ("down:3", "1,3,4"),
        ("down:4", "3,1,4"),
        ("change", "3,1,4"),
    ]:
        assert form_of(voter.press(act, [3, 1, 4]))["ranking"] == after, act


@pytest.mark.parametrize(
    ("typed", "after"),
    [
        ({4: "1"}, [4, 1, 2, 3]),
        ({1: "3"}, [2, 3, 1, 4]),
        ({1: "99", 3: "0"}, [3, 2, 4, 1]),
        ({1: "4", 4: "1"}, [4, 2, 3, 1]),
        ({3: "1", 4: "1"}, [3, 4, 1, 2]),
        ({1: "", 2: "x", 3: "3"}, [1, 2, 3, 4]),
    ],
)
def test_typed_places_move_names(typed, after):
    form = {f"place-{number}": place for number, place in typed.items()}
    assert with_typed_places([1, 2, 3, 4], form) == after


def test_searching_ignores_accents_and_keeps_the_ranking(voter):
    response = voter.press("search", [2], search="roux EMI")

    assert [r["candidate"].name for r in response.context["rows"] if r["found"]] == ["Émile Roux"]
    assert form_of(response)["ranking"] == "2"


def test_names_and_statements_stay_text_and_cost_no_query(election, voter):
    with CaptureQueriesContext(connection) as before:
        voter.press("change", [1])
    queries = len(before)
    add_candidates(election, [f'"><script>{n}' for n in range(20)])

    with CaptureQueriesContext(connection) as after:
        response = voter.press("change", [1, 6, 7])

    assertContains(response, "&lt;b&gt;Mine")
    assertNotContains(response, "<script>")
    assert len(after) == queries


def test_another_site_cannot_fill_in_the_ballot(voter):
    form = {"act": "review", "ranking": "5"}
    response = voter.client.post(voter.ballot_url, form, headers={"Sec-Fetch-Site": "cross-site"})
    assertRedirects(response, voter.ballot_url)


def test_the_preview_stores_nothing(election, officer_client):
    url = reverse("voting:preview", args=[election.pk])

    review = officer_client.post(url, {"act": "review", "ranking": "2,1"})
    end = officer_client.post(review.context["cast_url"], {**form_of(review), "act": "cast"})

    assertContains(review, "This is a preview")
    assertContains(end, "No ballot was cast")
    assert not Envelope.objects.exists()


def test_only_the_last_tracker_is_found_and_only_once_the_box_is_open(
    election, voter, client, run_jobs
):
    replaced, last = voter.vote([1]), voter.vote([2])
    url = reverse("voting:tracker", args=[election.pk])
    assertContains(client.post(url, {"tracker": last}), "still sealed")

    close_and_order_opening(election)
    run_jobs()

    assertContains(voter.client.get(voter.ballot_url), url)
    assertContains(client.post(url, {"tracker": last.lower()}), "Your ballot was in the box")
    assertContains(client.post(url, {"tracker": replaced}), "was not in the box")
    assertContains(client.post(url, {"tracker": last[:9]}), "not a tracker")


def test_no_form_outlives_a_sign_out(election, voters):
    voter, code_page = voters[0], reverse("voting:code")
    browser, review = voter.client, voter.review([4, 5])
    history = [
        (voter.ballot_url, {"code": voter.code, "last_sign_out": review["last_sign_out"]}),
        (voter.ballot_url, review),
        (reverse("voting:cast", args=[election.pk]), review),
        (code_page, form_of(browser.get(code_page)) | {"code": voter.code[:-1]}),
    ]
    receipt = voter.send(review)

    browser.post(reverse("voting:leave", args=[election.pk]), form_of(receipt))

    for heading in ("Enter your code to vote", "Rank the candidates"):
        for address, form in history:
            page = browser.post(address, form, follow=True)
            assertContains(page, "from before somebody signed out")
            assertContains(page, heading if address != code_page else "Enter your code to vote")
            assertNotContains(page, voter.code[:-1])
            assert not form_of(page).get("ranking")
        next_member = Voter(voters[1].entry, browser)
    assert next_member.vote([1])


def test_a_script_needs_only_the_fields_of_the_first_release(election, voter):
    leave = reverse("voting:leave", args=[election.pk])
    voter.client.post(leave, form_of(voter.client.get(voter.ballot_url)))

    review = form_of(voter.press("review", [2], code=voter.code))
    fields = ("csrfmiddlewaretoken", "ranking", "value", "entry", "revision")

    assertContains(voter.send({name: review[name] for name in fields}), "Your ballot is cast")
