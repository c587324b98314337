import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Entry
from listbuilder.office.campaign.spreadsheet import guess_columns, read_people, read_sheet
from tests.fixtures.votes import NAMES
from tests.forms import form_in
from tests.office.campaign.helpers import ask, tag, url

TABLE = """Candidates for 2027
Name;Statement;E-mail;Tags;Under 30;Advice;Why?;Phone
Zoë Ash;"Trams, and
more trams.";Zoe@Example.org;woman, North;yes;1;Because;0123
ada okafor;;ada@example.org;Woman;no;;;
"""


def preview(client, election, text):
    file = SimpleUploadedFile("candidates.csv", text.encode())
    return client.post(url("spreadsheet", election), {"file": file})


def save(client, election, page, **changes):
    form = page.context["form"].data | {"shown": page.context["shown"], "apply": ""} | changes
    return client.post(url("spreadsheet", election), form, follow=True)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Statement,Email\nZoë Ash,For trams.,zoe@example.org",
        "Who,,Contact\nName,Statement,Email\nZoë Ash,For trams.,zoe@example.org",
        "Vorname;Name;Bio;E-Mail-Adresse\r\nZoë;Ash;For trams.;zoe@example.org\r\n",
        "1\tZoë\tAsh\tzoe@example.org\tFor trams.",
        "Zoë Ash, zoe@example.org, For trams.",
    ],
)
def test_columns_are_known_by_heading_or_by_content(text):
    sheet = read_sheet(text.encode())
    (zoe,) = read_people(sheet, guess_columns(sheet))
    assert (zoe.name, zoe.statement, zoe.email) == ("Zoë Ash", "For trams.", "zoe@example.org")


def test_a_table_for_several_elections_gives_each_rows_list():
    sheet = read_sheet(b"Name,List\nZoe Ash,North\nLi Wei,South\n")
    people = read_people(sheet, guess_columns(sheet, with_lists=True))
    assert [person.lists for person in people] == ["North", "South"]


def test_a_file_adds_and_updates_after_a_preview(officer_client, election, run_jobs, mailoutbox):
    ask(election, "Why?")
    tag(election, "Woman", [3], public=True)
    page = preview(officer_client, election, TABLE)
    assertContains(page, "To add: 1. To change: 1.")
    assertContains(save(officer_client, election, page, column_1=""), "check the rows again")
    assert election.candidates.count() == len(NAMES)

    save(officer_client, election, page, send_links="on")
    ada, zoe = election.candidates.first(), election.candidates.last()
    assert (ada.name, ada.statement) == (NAMES[0], "Statement 1.")
    assert (zoe.statement, zoe.advised_place) == ("Trams, and\nmore trams.", 1)
    assert zoe.answers.get().text == "Because"
    assert {t.name: (t.public, set(t.holders)) for t in election.tags.all()} == {
        "Woman": (True, {NAMES[0], NAMES[2], "Zoë Ash"}),
        "North": (False, {"Zoë Ash"}),
        "Under 30": (False, {"Zoë Ash"}),
    }
    entries = Entry.objects.count()
    save(officer_client, election, page, send_links="on")
    run_jobs()
    assert Entry.objects.count() == entries
    assert sorted(mail.to[0] for mail in mailoutbox) == ["ada@example.org", "zoe@example.org"]


def test_pasted_rows_get_the_preview_and_links_can_wait(officer_client, election, run_jobs):
    rows = {"names": "Zoë Ash\tzoe@example.org\r\nLi Wei\tli@example.org", "once": "1"}
    for _click in range(2):
        page = officer_client.post(url("candidates:list", election), rows, follow=True)
    save(officer_client, election, page)
    assert [c.name for c in election.candidates.all()] == [*NAMES, "Zoë Ash", "Li Wei"]
    assert run_jobs() == []
    links = officer_client.get(url("nominations:links", election)).text
    assert 'value="zoe@example.org"' in links
    assert "A link was sent" not in links


def test_a_script_may_still_send_first_and_last_names(officer_client, election):
    officer_client.post(url("candidates:list", election), {"names": "1\tZoë\tAsh"})
    assert election.candidates.last().name == "Zoë Ash"


def test_faulty_rows_are_named_and_stop_all(officer_client, election):
    table = "Name,Email\nLi Wei,li@example.org\nli wei,\n,x@example.org\nJo Lee,jo at home\nTotal,"
    page = save(officer_client, election, preview(officer_client, election, table))
    for problem in "Row 3: Row 2 has the same", "Row 4: It has no name", "Row 5: Email: Enter one":
        assertContains(page, problem)
    assertContains(page, "Row 6: This looks like a heading or a total")
    assert election.candidates.count() == len(NAMES)
    assertContains(preview(officer_client, election, "Name,Email\n"), "no candidates under them")


def test_a_statement_written_since_the_preview_is_not_overwritten_unseen(election, officer_client):
    address, rows = url("spreadsheet", election), "Name\tStatement\nAda Okafor\tStatement 1."
    preview = officer_client.post(address, {"names": rows})
    assert "No change" in preview.text
    election.candidates.filter(number=1).update(statement="My own words.")

    refused = officer_client.post(address, form_in(preview) | {"apply": ""})
    assert "Nothing was done" in refused.text
    assert election.candidates.get(number=1).statement == "My own words."

    officer_client.post(address, form_in(refused) | {"apply": ""})
    assert election.candidates.get(number=1).statement == "Statement 1."
