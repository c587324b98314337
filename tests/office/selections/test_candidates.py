"""Candidates from one spreadsheet or one call, and which of them are one person."""

import re
from collections import defaultdict
from datetime import date

from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.office.nominations.models import Nomination, Participant
from listbuilder.office.nominations.services.linking import issue_link
from listbuilder.office.nominations.services.nominating import approve
from listbuilder.office.selections.importing import lists_in
from listbuilder.office.selections.people import candidates_of, unsettled_names
from listbuilder.setup.elections.models import Election
from tests.fixtures.selections import national_officer
from tests.forms import form_in, form_of
from tests.office.selections.helpers import column, list_called, saved, send, url

SHEET = """Name,Region,E-mail,Tags
Ann Lee,north; National,,woman
Bo Ek,North,bo@example.org,
Bo Ek,National,bo@example.org,
Cy Orr,North,,
Cy Orr,South,,
"""


def persons(selection):
    found = defaultdict(list)
    for candidate in candidates_of(selection):
        found[candidate.person or candidate.pk].append(candidate)
    return sorted((cs[0].name, *(c.election.list_name for c in cs)) for cs in found.values())


def load(client, selection, sheet):
    preview = send(client, url("spreadsheet", selection), names=sheet)
    return client.post(url("spreadsheet", selection), form_in(preview) | {"apply": ""}, follow=True)


def test_one_spreadsheet_fills_the_lists_and_a_name_alone_settles_nothing(new_selection, national):
    selection = new_selection
    assertContains(load(national, selection, SHEET + "Di Fox,Wset,,"), "no list “Wset”")
    assert persons(selection) == []
    for _again in range(2):
        saved(load(national, selection, SHEET))
    linked = [("Ann Lee", "National", "North"), ("Bo Ek", "National", "North")]
    assert persons(selection) == [*linked, ("Cy Orr", "North"), ("Cy Orr", "South")]
    assert column(selection, "tags__name") == ["woman"] * 3
    assert column(selection, "tags__candidates__name") == ["Ann Lee", "Ann Lee", None]
    assert unsettled_names(selection) == ["Cy Orr"]

    field = national.get(url("persons", selection)).context["form"].groups[-1].key
    for answer, count in ("several", 4), ("one", 3), ("several", 4):
        saved(send(national, url("persons", selection), **{field: answer}))
        selection.refresh_from_db()
        assert (len(persons(selection)), unsettled_names(selection)) == (count, [])
    ann, bo = candidates_of(selection)[:2]
    assertContains(send(national, url("persons", selection), first=ann.pk, second=bo.pk), "twice")


def test_a_stale_preview_overwrites_no_statement(selection, national):
    address = url("spreadsheet", selection)
    preview = send(national, address, names="Name,List,Statement\nDev Patel,North,Ours.\n")
    dev = list_called(selection, "North").candidates.filter(name="Dev Patel")
    dev.update(statement="His own.")
    assertContains(national.post(address, form_in(preview) | {"apply": ""}), "Nothing was done")
    assert dev.get().statement == "His own."


def test_a_column_of_ticks_for_each_list_will_do(new_selection, national):
    assertContains(load(national, new_selection, "Name,North,South\nAnn Lee,x,Y?\n"), "yes or no")
    saved(load(national, new_selection, "Name,North,South,Young\nAnn Lee,1,x,\nBo Ek,0,x,x\n"))
    assert persons(new_selection) == [("Ann Lee", "North", "South"), ("Bo Ek", "South")]
    assert column(new_selection, "tags__name") == ["Young"] * 3


def test_a_lists_name_may_hold_a_comma_or_an_accent():
    lists = [Election(list_name=name) for name in ("Ynys Môn", "Mid, West", "Mid")]
    assert lists_in("mid, west, Ynys Mon; Mid / East;", lists) == (
        [lists[1], lists[0], lists[2]],
        ["East"],
    )


def test_one_call_and_one_link_serve_all_of_a_members_lists(
    new_selection, national, run_jobs, mailoutbox
):
    selection, closing = new_selection, f"{date.today().year + 1}-06-01"
    saved(send(national, url("questions", selection), text="Why?"))
    saved(send(national, url("call", selection), closes_date=closing, closes_time="10:00"))
    form = form_of(national, url("nominations", selection))
    for _click in range(2):
        national.post(url("mail_call", selection), form)
    run_jobs()
    assert sorted(mail.to[0] for mail in mailoutbox) == [
        f"voter{n}@example.org" for n in range(1, 8)
    ]
    mail = next(mail for mail in mailoutbox if mail.to == ["voter1@example.org"])
    assert "Assembly: North" in mail.body
    assert "South" not in mail.body

    member, (whole, north, south) = Client(), selection.all_lists()
    assertContains(member.get(re.search(r"/stand/link/\w+/", mail.body)[0], follow=True), "North")
    answer = {f"answer_{whole.questions.get().pk}": "Because."}
    stand = reverse("nominations:stand", args=[whole.pk])
    saved(send(member, stand, statement="Hello.", also=north.pk, **answer))
    assert member.get(reverse("nominations:mine", args=[north.pk])).status_code == 200
    assert member.get(reverse("nominations:mine", args=[south.pk])).status_code == 302
    for nomination in Nomination.objects.all():
        approve(nomination=nomination, officer=national_officer(selection), revision=1)
    assert persons(selection) == [("Voter 1", "National", "North")]
    assert column(selection, "candidates__answers__text") == ["Because.", "Because.", None]

    mailoutbox.clear()
    Client().post(reverse("nominations:ask"), {"email": "voter1@example.org"})
    run_jobs()
    assert sum("personal link" in mail.subject for mail in mailoutbox) == 1
    member.post(reverse("nominations:leave", args=[north.pk]))
    assert member.get(reverse("nominations:mine", args=[whole.pk])).status_code == 302

    saved(send(national, url("end_call", selection), reason="Enough."))
    assert "all lists" in saved(
        send(national, url("call", selection), closes_date=closing, closes_time="11:00")
    )


def test_a_link_that_a_deputy_sent_elsewhere_opens_no_other_list(new_selection, national):
    closing = f"{date.today().year + 1}-06-01"
    saved(send(national, url("call", new_selection), closes_date=closing, closes_time="10:00"))
    north, whole = (list_called(new_selection, name) for name in ("North", "National"))
    member = Participant.objects.create(
        election=north, number="1", email="deputy@example.org", email_from_officer=True
    )
    browser = Client()
    own = browser.get(issue_link(participant=member, sent_to=member.email), follow=True)
    assert own.context["participant"] == member
    assert browser.get(reverse("nominations:mine", args=[whole.pk])).status_code == 302
