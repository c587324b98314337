"""Making a selection, and what its lists share."""

from datetime import date

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.elections.models import Selection
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.people import client_of
from tests.fixtures.selections import give_national_role
from tests.fixtures.votes import change
from tests.forms import form_of
from tests.office.selections.helpers import column, list_called, saved, send, url

SOON = f"{date.today().year + 1}-06-01"


def rolls(selection):
    return {
        each.list_name: "".join(sorted(e.number for e in RollEntry.objects.of(each)))
        for each in selection.all_lists()
    }


def test_one_form_makes_a_list_for_each_value(administrator_client, import_members, run_jobs):
    import_members("Number,Name,Ward,Paid\n1,A,Top,y\n2,B,top,n\n3,C,Top,y\n4,D,Low,y\n5,E,,y\n")
    address = reverse("selections:create")
    assertContains(administrator_client.get(address), "Members with no value: 1.")
    form = form_of(administrator_client, address)
    form |= {"title": "Council", "column": "other:Ward", "for_everybody": "low"}
    assertContains(administrator_client.post(address, form), "two lists called")
    assert not Selection.objects.exists()
    for _click in range(2):
        administrator_client.post(address, form | {"for_everybody": "Town"})
    run_jobs()
    selection = Selection.objects.get()
    assert rolls(selection) == {"Town": "12345", "Low": "4", "Top": "123"}

    saved(send(administrator_client, url("roll", selection), **{f"column-{b'Paid'.hex()}": "=y"}))
    run_jobs()
    assert rolls(selection) == {"Town": "1345", "Low": "4", "Top": "13"}


def test_a_list_that_differs_is_not_overwritten_unasked(selection, national):
    north = list_called(selection, "North")
    saved(send(national, reverse("office:rules", args=[north.pk]), least_choices=3))
    told = saved(send(national, url("rules", selection), least_choices=2, advisory="on", title="X"))
    assert "North (Least number of choices)" in told
    assert column(selection, "least_choices") == [2, 3, 2]
    assert column(selection, "advisory") == [True] * 3
    assert column(selection, "title") == ["X: National", "X: North", "X: South"]
    assert (
        saved(send(national, url("rules", selection), overwrite=north.pk)) == "Saved for all lists."
    )
    assert column(selection, "least_choices") == [2] * 3


def test_the_key_cannot_differ(selection, national):
    own = reverse("office:rules", args=[list_called(selection, "North").pk])
    assertContains(send(national, own, key_holder="trustees"), "is the same for all lists")
    saved(send(national, url("rules", selection), key_holder="trustees"))
    assert column(selection, "key_holder") == ["trustees"] * 3
    change(list_called(selection, "South"), state="open")
    assertContains(send(national, url("rules", selection), threshold=3), "one of them has opened")


def test_a_stale_form_undoes_nothing(selection, national):
    stale = form_of(national, url("texts", selection))
    saved(send(national, url("texts", selection), contact="office@example.org"))
    answer = national.post(url("texts", selection), stale | {"reminder_text": "Do vote."})
    assertContains(answer, "Nothing was done")
    assert column(selection, "contact") == ["office@example.org"] * 3
    assert column(selection, "reminder_text") == [""] * 3


def test_one_lists_refusal_changes_no_list(selection, national):
    own = reverse("office:dates", args=[list_called(selection, "South").pk])
    saved(send(national, own, closes_date=SOON, closes_time="10:00"))
    answer = send(national, url("dates", selection), opens_date=SOON, opens_time="11:00")
    assertContains(answer, "because of “South”")
    assert column(selection, "opens_at") == [None] * 3
    assert Selection.objects.get().shared["dates"]["opens_at"] is None


def test_a_later_list_gets_all_that_is_shared(selection, national, import_members, run_jobs):
    auditor = give_national_role("checker", selection, "auditor")
    saved(send(national, url("rules", selection), blank_allowed="on"))
    saved(send(national, url("dates", selection), closes_date=SOON, closes_time="10:00"))
    saved(send(national, url("texts", selection), invitation_text="Please vote."))
    saved(send(national, url("questions", selection), text="Why?"))
    saved(send(national, url("new_rule", selection, "alternate"), tag="woman"))
    saved(send(national, url("balance_settings", selection), length=2, reopen="on"))
    import_members("Member number,Name,Region\n8,Voter 8,West\n")
    assertContains(national.get(url("overview", selection)), "for which there is no list")
    no_administrator = client_of(give_national_role("second", selection, "officer"))
    saved(send(no_administrator, url("add_lists", selection), values="West"))
    run_jobs()

    west = list_called(selection, "West")
    assert rolls(selection)["West"] == "8"
    for field in "blank_allowed", "closes_at", "invitation_text", "questions__text":
        assert all(column(selection, field))
        assert len(set(column(selection, field))) == 1
    assert len({repr(balance_of(each)) for each in selection.all_lists()}) == 1
    assert (balance_of(west).length, balance_of(west).rules[0].tag) == (2, "woman")
    assert west.roles.filter(user=auditor, kind="auditor", national=True).exists()
    assert "differ" not in " ".join(
        s.hint for s in national.get(west.selection.get_absolute_url()).context["steps"]
    )


def test_balance_rules_and_tags_reach_every_list(selection, national):
    def rules():
        return [[row.keys for row in e.balance_rules.all()] for e in selection.all_lists()]

    answer = send(national, url("new_rule", selection, "top"), tag="young")
    holders = [each.candidates.first().pk for each in selection.all_lists()]
    saved(send(national, answer.redirect_chain[-1][0], holders=holders, public="on"))
    assert [(balance_of(e).tags, balance_of(e).public_tags) for e in selection.all_lists()] == [
        ({"young": (name,)}, ("young",)) for name in ("Ada Okafor", "Dev Patel", "Gus Tanaka")
    ]
    saved(send(national, url("new_rule", selection, "alternate"), tag="Young"))
    saved(send(national, url("rule", selection, 1), top=2))
    stale = form_of(national, url("balance", selection))
    saved(send(national, url("balance", selection), **{"raise": 2}))
    assertContains(national.post(url("balance", selection), stale | {"remove": 1}), "Nothing was")
    assert rules() == [[{"alternate": True}, {"top": 2, "at_least": 1}]] * 3

    list_called(selection, "South").balance_rules.first().delete()
    assert "South (Rules)" in saved(send(national, url("balance", selection), remove=2))
    assert rules() == [[{"alternate": True}]] * 2 + [[{"top": 2, "at_least": 1}]]
    assertContains(send(national, url("balance", selection), remove_tag="young"), "A rule uses")


@pytest.mark.parametrize(("field", "text"), [("text", "Why & how?"), ("places", "")])
def test_a_question_is_asked_and_removed_everywhere(selection, national, field, text):
    answer = send(national, url("questions", selection), **{field: text})
    assert column(selection, "questions__text") == [text] * 3
    address = url("remove_question", selection) + "?text=" + text.replace("&", "%26")
    assertContains(answer, url("remove_question", selection))
    saved(send(national, address))
    assert column(selection, "questions__text") == [None] * 3


def test_the_selection_goes_with_its_last_list(new_selection, national):
    for election in new_selection.all_lists():
        national.post(reverse("office:delete", args=[election.pk]), follow=True)
    assert not Selection.objects.exists()
