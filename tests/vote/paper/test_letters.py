import io
import re
import zipfile

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from listbuilder.core.activity.models import Detail, Entry
from listbuilder.office.officers.services import close_voting
from listbuilder.party.members.models import Member, Register
from listbuilder.setup.rolls.credentials import find_credential
from listbuilder.setup.rolls.models import Credential, RollEntry
from listbuilder.vote.paper.addresses import guess_layout
from listbuilder.vote.paper.views import post
from tests.forms import form_in

LAYOUT = {"layout": "{Straße}\n{PLZ} {Ort}"}


@pytest.fixture(autouse=True)
def _members_without_email(election):
    RollEntry.objects.filter(number__in="123").update(email="")
    RollEntry.objects.filter(number="1").update(name="=1+1")
    other = {"Ort": "<b>Dresden", "PLZ": "01067", "Straße": "=Weg 1", "Beitrag": "120"}
    Member.objects.create(register=Register.objects.create(published=True), number="1", other=other)


def codes_on(page):
    return re.findall(r'letter__code">([^<]+)', page.text)


def test_an_address_that_works_only_here_is_pointed_out(officer_client, url, settings):
    for address, local in [("http://127.0.0.1:8000", True), ("https://vote.test", False)]:
        settings.PUBLIC_URL = address
        assert ("only on this computer" in officer_client.get(url("letters")).text) == local


def test_letters_come_in_parts_with_working_codes_that_are_kept_nowhere(
    officer_client, url, monkeypatch
):
    monkeypatch.setattr(post, "LETTERS_A_PRINT", 2)
    form = officer_client.get(url("letters"))
    assert form.context["form"].initial == LAYOUT
    assert "Make letters 3 to 3" in form.text
    assert not Credential.objects.exists()

    pages = [officer_client.post(url("letters"), {**LAYOUT, "print": part}) for part in (1, 2)]

    codes = [code for page in pages for code in codes_on(page)]
    assert [find_credential(code).entry.number for code in codes] == ["1", "2", "3"]
    assert "01067 &lt;b&gt;Dresden" in pages[0].text
    assert "1 letter has no address" in pages[0].text
    assert pages[0].text.count('<svg class="qr"') == 2
    assert "no-store" in pages[0]["Cache-Control"]
    assert [e.data["letters"] for e in Entry.objects.filter(event="letters_made")] == [2, 1]
    stored = str([list(model.objects.values()) for model in (Credential, Entry, Detail)])
    assert not any(code in stored or code.replace("-", "") in stored for code in codes)


def test_the_mailing_house_gets_only_the_address_and_no_formula(officer_client, url):
    content = b"".join(officer_client.post(url("letters"), {**LAYOUT, "file": 1}))
    header, first, *others = (
        CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    )
    assert header[2:-2] == ["Straße", "PLZ", "Ort"]
    assert first[:5] == ["1", "=1+1", "=Weg 1", "01067", "<b>Dresden"]
    assert find_credential(first[5]) == find_credential(first[6]) is not None
    assert len(others) == 2
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_no_code_is_made_for_a_stranger_or_after_the_close(election, officer, officer_client, url):
    assert "no member with" in officer_client.post(url("letters"), {"member": "99"}).text
    assert "no column “Town”" in officer_client.post(url("letters"), {"layout": "{Town}"}).text
    assert len(codes_on(officer_client.post(url("letters"), {"member": "2"}))) == 1
    close_voting(election=election, officer=officer)
    assert "until voting closes" in officer_client.post(url("letters"), {"print": 1}).text
    assert Credential.objects.count() == 1


def test_the_address_is_laid_out_as_the_headings_language_has_it():
    british = ["Address 1", "Address 2", "Fee", "Postcode", "Town"]
    assert guess_layout(british) == "{Address 1}\n{Address 2}\n{Town}\n{Postcode}"
    dutch = ["Huisnummer", "Postcode", "Straat", "Woonplaats"]
    assert guess_layout(dutch) == "{Straat} {Huisnummer}\n{Postcode} {Woonplaats}"


def test_a_member_with_an_address_can_have_a_letter_and_is_told(
    election, entries, officer_client, url, run_jobs, mailoutbox
):
    RollEntry.objects.filter(email="").update(email="somebody@example.org")
    entry, link = entries[3], f"{url('letters')}?member=4"
    assert link in officer_client.get(reverse("rolls:entry", args=[election.pk, entry.pk])).text
    form = officer_client.get(link)
    assert "Make this member’s letter" in form.text

    [code] = codes_on(officer_client.post(link, form_in(form)))
    run_jobs()

    assert find_credential(code).entry == entry
    [notice] = [mail for mail in mailoutbox if "has made a letter" in mail.body]
    assert notice.to == [entry.email]
    assert code not in notice.body
