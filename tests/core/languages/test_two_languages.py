"""A party's own texts in a second language, from the forms to those who read them."""

import hashlib
import json
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone, translation

from listbuilder.office.campaign.spreadsheet import guess_columns, read_sheet
from listbuilder.office.nominations.services import nominating
from listbuilder.office.nominations.services.linking import participant_for
from listbuilder.office.officers.copying import copy_election
from listbuilder.setup.candidates.services import candidates_digest
from listbuilder.setup.rolls.models import RollEntry
from tests.core.languages.reading import speaking
from tests.fixtures.people import client_of
from tests.fixtures.selections import national_officer
from tests.fixtures.votes import change, first_officer, make_ready, open_now
from tests.fixtures.voting import Voter
from tests.forms import form_in, form_of
from tests.office.nominations.conftest import Person


def url(name, election, *args):
    return reverse(name, args=[election.pk, *args])


@pytest.fixture
def chair(election):
    return client_of(first_officer(election))


@pytest.fixture
def bilingual(election):
    election.candidates.filter(number=1).update(statement_second="Für <b>Busse</b>.")
    return change(election, second_language="de", title_second="Ratsliste", public_booklet=True)


def test_second_fields_come_only_with_a_second_language(election, chair):
    rules = url("office:rules", election)
    edit = url("candidates:edit", election, election.candidates.first().pk)
    for address in (rules, edit, url("rolls:texts", election), url("rolls:notice", election)):
        assert '_second"' not in chair.get(address).text
    released = form_of(chair, rules)
    del released["second_language"]
    assert "must differ" in chair.post(rules, released | {"second_language": "en-gb"}).text
    assert chair.post(rules, released | {"second_language": "de"}).url == rules
    chair.post(rules, form_of(chair, rules) | {"title_second": " Die  Ratsliste"})
    chair.post(edit, form_of(chair, edit) | {"statement_second": "Hallo"})

    # A script that knows nothing of them leaves them as they are.
    del released["reviewed"], released["once"]
    assert chair.post(rules, released).status_code == 302
    assert chair.post(edit, {"name": "Ada", "statement": "Hello"}).status_code == 302
    election.refresh_from_db()
    assert (election.second_language, election.title_second) == ("de", "Die Ratsliste")
    assert election.candidates.get(name="Ada").statement_second == "Hallo"


def test_each_reader_gets_their_language_or_else_the_first(bilingual):
    entry = RollEntry.objects.of(open_now(bilingual)).first()
    booklet = url("campaign:booklet", bilingual)
    for language, title in (("de", "Ratsliste"), ("fr", '<span lang="en-gb">Council list</span>')):
        voter = Voter(entry, speaking(language))
        for text in (voter.client.get(voter.ballot_url).text, voter.client.get(booklet).text):
            assert f'"eyebrow">{title}' in text
            assert 'lang="en-gb"><p>Statement 2.' in text
            assert ("Für &lt;b&gt;Busse" in text) == (language == "de")
            assert ("Statement 1." in text) == (language != "de")
    assert "Ada" in Client().get(booklet, {"q": "busse"}).text


def test_mails_follow_the_member(bilingual, chair, run_jobs, mailoutbox):
    texts = url("rolls:texts", bilingual)
    typed = {"invitation_text": "Do vote.", "invitation_text_second": "Wählen Sie."}
    assert "<p>Wählen Sie.</p>" in chair.post(texts, typed | {"preview": "1"}).text
    chair.post(texts, typed)
    roll = RollEntry.objects.of(make_ready(bilingual))
    roll.filter(email="voter1@example.org").update(language="de")
    roll.filter(email="voter2@example.org").update(language="fr")
    open_now(bilingual)
    run_jobs()
    notice = {"subject": "Hustings", "text": "Come.", "text_second": "Kommen Sie."}
    chair.post(url("rolls:notice", bilingual), notice | {"subject_second": "Podium"})
    run_jobs()
    german, french = ([m for m in mailoutbox if m.to == [f"voter{n}@example.org"]] for n in (1, 2))
    assert "Ratsliste" in german[0].subject
    assert "Wählen Sie." in german[0].body
    assert "Do vote." not in german[0].body
    assert german[1].subject == "Podium: Ratsliste"
    assert "Kommen Sie." in german[1].body
    assert french[1].subject == "Hustings: Council list"
    assert '<p lang="en-gb" style="margin:0 0 16px">Come.' in french[1].alternatives[0].content


def test_an_extension_a_letter_and_a_ballot_paper_follow_the_member(
    bilingual, chair, run_jobs, mailoutbox
):
    open_now(change(bilingual, paper_rule="paper"))
    roll = RollEntry.objects.of(bilingual)
    roll.filter(number="1").update(language="de")
    roll.filter(number="2").update(language="fr", email="")
    roll.filter(number="3").update(language="de", email="")
    extend = url("office:extend", bilingual)
    later = timezone.localdate() + timedelta(days=20)
    typed = {"closes_date": later, "reason": "Post", "message": "Slow post."}
    chair.post(extend, form_of(chair, extend) | typed | {"message_second": "Späte Post."})
    run_jobs()
    assert mailoutbox[-1].subject.endswith(": Ratsliste")
    assert "Späte Post." in mailoutbox[-1].body
    assert "Slow post." not in mailoutbox[-1].body

    letters = chair.post(url("paper:letters", bilingual), {"print": 1, "layout": ""}).text
    _page, french, german = letters.split("<article")
    assert '<span lang="en-gb">Council list</span></h2>' in french
    assert ": Ratsliste</h2>" in german
    assert "<h2>Ratsliste" in chair.get(url("paper:ballot_paper", bilingual), {"in": "de"}).text


def test_a_slip_follows_the_member(bilingual, chair):
    roll = RollEntry.objects.of(make_ready(change(bilingual, in_hall=True)))
    roll.update(language="de")
    slip = chair.post(url("hall:check_in", bilingual, roll.first().pk)).text
    assert 'class="slip" lang="de"' in slip
    assert "<strong>Ratsliste</strong>" in slip


def test_a_nominee_gives_both_and_an_officer_reads_both(bilingual):
    officer, tomorrow = first_officer(make_ready(bilingual)), timezone.now() + timedelta(days=1)
    nominating.set_call(
        election=bilingual, officer=officer, opens_at=None, closes_at=tomorrow, seconders=0
    )
    nominee = Person(participant_for(entry=RollEntry.objects.of(bilingual).first()))
    nominee.stand(name="Vera", statement="Buses", statement_second="Busse")
    page = nominee.stand(name="Vera", statement="Buses", statement_second="Bahnen")
    assert 'lang="en-gb"><p>Buses' in page
    assert 'lang="de"><p>Bahnen' in page
    nominating.approve(nomination=nominee.nomination, officer=officer, revision=2)
    assert bilingual.candidates.get(name="Vera").statement_second == "Bahnen"


@pytest.mark.parametrize(
    ("headings", "kinds"),
    [
        ("Statement (German),Statement (English)", ["statement_second", "statement"]),
        ("Statement,Vorstellung", ["statement", "statement_second"]),
        ("Statement,Date of statement", ["statement", ""]),
    ],
)
def test_the_columns_of_two_statements_are_guessed(headings, kinds):
    sheet = read_sheet(f"Name,{headings}\nAda Okafor,One.,Two.\n".encode())
    assert guess_columns(sheet, second_language="de")[1:] == kinds


def test_a_spreadsheet_gives_both(bilingual, chair):
    address = url("campaign:spreadsheet", bilingual)
    rows = "Name\tStatement\tStatement in German\nBo Lindqvist\t\tFür Radwege."
    done = chair.post(address, form_in(chair.post(address, {"names": rows})) | {"apply": "1"})
    assert done.status_code == 302, done.context["form"].errors
    bo = bilingual.candidates.get(number=2)
    assert (bo.statement, bo.statement_second) == ("Statement 2.", "Für Radwege.")


def test_it_is_frozen_copied_and_taken_down_with_the_rest(bilingual, chair):
    rows = [[c.number, c.name, c.statement, None] for c in bilingual.candidates.all()]
    released = hashlib.sha256(json.dumps(rows).encode()).hexdigest()
    assert candidates_digest(bilingual) != released
    assert candidates_digest(change(bilingual, second_language="")) == released

    ada = open_now(change(bilingual, second_language="de")).candidates.first()
    chair.post(url("candidates:edit", bilingual, ada.pk), {"name": "A", "statement_second": "Neu"})
    copy = copy_election(
        source=bilingual,
        officer=first_officer(bilingual),
        title="Again",
        candidates=True,
        same_roll=True,
        regions=[],
        check_ins=False,
    )
    assert (copy.second_language, copy.title_second) == ("de", "Ratsliste")
    assert copy.candidates.first().statement_second == "Für <b>Busse</b>."

    taken = {"parts": "statement_second", "reason": "Libel"}
    chair.post(url("campaign:take_down", bilingual, ada.pk), taken)
    ada.refresh_from_db()
    assert (ada.statement, ada.statement_second, ada.taken_down) == ("Statement 1.", "", True)


def test_a_selection_shares_it_and_a_list_may_have_its_own_title(selection):
    chair, rules = client_of(national_officer(selection)), url("selections:rules", selection)
    assert chair.post(rules, form_of(chair, rules) | {"second_language": "de"}).url == rules
    chair.post(rules, form_of(chair, rules) | {"title_second": "Wahl"})
    own = url("office:rules", selection.lists.get(list_name="North"))
    chair.post(own, form_of(chair, own) | {"title_second": "Wahl: Nord"})
    chair.post(rules, form_of(chair, rules) | {"description_second": "Drei Listen"})
    texts = url("selections:texts", selection)
    chair.post(texts, form_of(chair, texts) | {"reminder_text_second": "Bald!"})
    selection.refresh_from_db()
    with translation.override("de"):
        titles = [*map(str, [selection, *selection.all_lists()])]
        assert [e.shown_list_name for e in selection.all_lists()] == ["National", "Nord", "South"]
    assert titles == ["Wahl", "Wahl: National", "Wahl: Nord", "Wahl: South"]
    shared = selection.lists.values_list("description_second", "reminder_text_second")
    assert set(shared) == {("Drei Listen", "Bald!")}
