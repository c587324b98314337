import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting.balance.file import as_data, from_toml
from counting.balance.rules import Alternate
from listbuilder.core.activity.models import Entry
from listbuilder.core.errors import Refusal
from listbuilder.office.officers import steps
from listbuilder.setup.balance import services
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.sentences import all_sentences
from listbuilder.setup.balance.services import freeze_rules
from listbuilder.setup.candidates.services import remove_candidate
from tests.fixtures.votes import NAMES, open_now, step_of
from tests.forms import form_in, form_of


def url(election, name, *args):
    return reverse(f"balance:{name}", args=[election.pk, *args])


def add_rule(election, officer, holders, keys=None, tag="woman", public=False):
    keys = keys or {"alternate": True}
    row = services.save_rule(election=election, officer=officer, keys=keys, tag_name=tag)
    people = election.candidates.filter(name__in=holders).values_list("pk", flat=True)
    services.save_tag(
        election=election, officer=officer, tag=row.tag, name=tag, public=public, candidates=people
    )
    return row


@pytest.mark.parametrize(
    ("shape", "typed", "keys", "sentence"),
    [
        ("alternate", {}, {"alternate": True}, "with and without the tag “woman” take turns"),
        ("places", {"places": "odd", "listed": "x"}, {"places": "odd"}, "Every odd place goes"),
        ("places", {"places": "listed", "listed": "4; 1,1"}, {"places": [1, 4]}, "Places 1, 4 go"),
        (
            "block",
            {"block": 5, "at_least": 1, "at_most": 3},
            {"block": 5, "at_least": 1, "at_most": 3},
            "At least 1 place in each block of 5 goes to a candidate tagged “woman”. At most 3",
        ),
        (
            "top",
            {"top": 3, "at_most": 0},
            {"top": 3, "at_most": 0},
            "At most 0 places in the top 3",
        ),
        ("percent", {"percent": "33.30", "start": 3}, {"percent": 33.3, "from": 3}, "33.3% of"),
        ("max_drop", {"max_drop": 2}, {"max_drop": 2}, "more than 2 places below"),
    ],
)
def test_each_shape_is_saved_read_back_and_opened_again(
    officer_client, election, shape, typed, keys, sentence
):
    form = {"tag": " woman ", "strength": "soft", **typed}
    for _click in range(2):
        officer_client.post(url(election, "new_rule", shape), form)

    tag = {} if shape == "max_drop" else {"tag": "woman"}
    assert as_data(balance_of(election))["rule"] == [{**tag, **keys, "soft": True}]
    assertContains(officer_client.get(url(election, "rules")), sentence)
    again = url(election, "rule", election.balance_rules.get().pk)
    shown = {field.name: field.value() for field in officer_client.get(again).context["form"]}
    officer_client.post(again, {name: value for name, value in shown.items() if value is not None})
    assert election.balance_rules.get().keys == {**keys, "soft": True}


@pytest.mark.parametrize(
    ("shape", "typed", "message"),
    [
        ("top", {"top": 3}, "or both"),
        ("top", {"top": 3, "at_least": 4}, "more than there are places"),
        ("block", {"block": 5, "at_least": 3, "at_most": 2}, "less than"),
        ("block", {"block": "five", "at_least": 3}, "whole number"),
        ("places", {"places": "listed", "listed": "1-4"}, "as numbers"),
        ("percent", {"percent": "101", "start": 1}, "100"),
    ],
)
def test_a_bad_rule_is_refused_and_the_input_kept(officer_client, election, shape, typed, message):
    form = {"tag": "north", "strength": "hard", **typed}
    response = officer_client.post(url(election, "new_rule", shape), form)

    assertContains(response, "There is a problem")
    assertContains(response, message)
    assertContains(response, 'value="north"')
    assert balance_of(election) is None


def test_a_new_tag_leads_to_its_holders_is_private_and_warns(officer_client, election):
    form = {"tag": "woman", "strength": "hard"}
    page = officer_client.post(url(election, "new_rule", "alternate"), form, follow=True)
    assertContains(page, "people may work out from that move")

    holders = [candidate.pk for candidate in election.candidates.all()[:2]]
    officer_client.post(page.wsgi_request.path, {"name": "woman", "candidates": holders})

    rules = balance_of(election)
    assert (rules.tags, rules.private_tags) == ({"woman": tuple(NAMES[:2])}, ("woman",))
    assert "woman" not in " ".join(all_sentences(rules, public=True))
    assert from_toml(officer_client.get(url(election, "download")).content) == rules
    logged = Entry.objects.filter(event="tag_saved").get()
    assert NAMES[0] not in str(logged)
    assert "woman" not in str(logged.data)


def test_rules_that_these_candidates_cannot_meet_keep_voting_from_opening(
    officer_client, election, officer
):
    add_rule(election, officer, NAMES[:1], {"top": 5, "at_least": 1}, tag="young")
    add_rule(election, officer, NAMES[:2])
    assert not step_of(steps.balance_rules, election).blockers

    remove_candidate(candidate=election.candidates.get(number=2), officer=officer)

    (blocker,) = step_of(steps.balance_rules, election).blockers
    assert "“woman” take turns" in blocker
    assert "young" not in blocker
    assertContains(officer_client.get(url(election, "rules")), "These rules cannot be met")
    with pytest.raises(Refusal, match="take turns"):
        freeze_rules(election=election, actor=officer)


def test_a_soft_rule_only_warns_and_rules_can_be_reordered(officer_client, election, officer):
    add_rule(election, officer, NAMES[:1], {"places": [1], "soft": True}, tag="north")
    second = add_rule(election, officer, NAMES[1:2], {"places": [1], "soft": True}, tag="south")

    def short():
        (sentence,) = officer_client.get(url(election, "rules")).context["verdict"].in_part
        return sentence

    assert "south" in short()
    officer_client.post(url(election, "raise_rule", second.pk))
    assert "north" in short()
    assert not step_of(steps.balance_rules, election).blockers


def test_an_unused_tag_reaches_no_result_and_a_used_one_stays(officer_client, election, officer):
    row = add_rule(election, officer, NAMES[:2])
    assert officer_client.post(url(election, "remove_tag", row.tag_id)).status_code == 409

    officer_client.post(url(election, "remove_rule", row.pk))

    assert balance_of(election) is None
    officer_client.post(url(election, "remove_tag", row.tag_id))
    assert not election.tags.exists()


def test_places_are_fixed_for_candidates_and_outsiders(officer_client, election, officer):
    fix = url(election, "fix_place")
    officer_client.post(fix, {"place": 1, "outsider": "Ida  Guest"})
    officer_client.post(fix, {"place": 3, "outsider": NAMES[1].upper()})

    assertContains(officer_client.post(fix, {"place": 1, "outsider": "X"}), "Ida Guest already")
    assertContains(officer_client.post(fix, {"place": 2}), "Either choose")
    row = add_rule(election, officer, [])
    guest = election.fixed_places.get(place=1)
    officer_client.post(url(election, "tag", row.tag_id), {"name": "w", "outsiders": [guest.pk]})
    rules = balance_of(election)
    assert (rules.fixed, rules.tags) == ({"Ida Guest": 1, NAMES[1]: 3}, {"w": ("Ida Guest",)})

    officer_client.post(url(election, "free_place", 1))
    assert balance_of(election).tags == {"w": ()}


def test_re_open_nominations_joins_and_leaves_the_ballot(officer_client, election):
    form = {"choose": "reorder", "on_leaving": "recount", "length": 3}
    assertContains(officer_client.get(url(election, "settings")), "a majority can strike out")
    for _click in range(2):
        officer_client.post(url(election, "settings"), {**form, "reopen": "on"})

    assert as_data(balance_of(election)) == {**form, "reopen": "Re-Open Nominations"}
    assert [c.name for c in election.candidates.all()] == [*NAMES, "Re-Open Nominations"]
    officer_client.post(url(election, "settings"), form)
    assert balance_of(election).reopen is None
    assert election.candidates.count() == 5


def test_frozen_rules_never_change(officer_client, election, officer):
    row = add_rule(election, officer, NAMES[:2])
    freeze_rules(election=election, actor=officer)
    open_now(election)

    assert officer_client.post(url(election, "remove_rule", row.pk)).status_code == 409
    assert officer_client.get(url(election, "settings")).status_code == 409
    row.delete()
    assert balance_of(election).rules == (Alternate(tag="woman"),)
    page = officer_client.get(url(election, "rules"))
    assertContains(page, "take turns")
    assertNotContains(page, "Add a rule")


def test_an_auditor_reads_the_tags_and_is_offered_no_change(election, officer, auditor_client):
    add_rule(election, officer, NAMES[:2])
    page = auditor_client.get(url(election, "rules"))

    assertContains(page, NAMES[1])
    assertNotContains(page, "Add a rule")
    assertNotContains(page, "Remove")


def test_the_page_takes_no_more_queries_for_more_rules(
    officer_client, election, officer, django_assert_max_num_queries
):
    add_rule(election, officer, NAMES[:2])
    with django_assert_max_num_queries(40) as few:
        officer_client.get(url(election, "rules"))
    limit = len(few)
    for number, name in enumerate(NAMES, 1):
        add_rule(election, officer, [name], {"top": 5, "at_most": 1}, tag=f"tag {number}")
        services.fix_place(election=election, officer=officer, name=name, place=number)
    with django_assert_max_num_queries(limit):
        officer_client.get(url(election, "rules"))


def test_a_stale_tag_page_drops_no_holder_that_was_added_since(officer_client, election, officer):
    address = url(election, "tag", add_rule(election, officer, NAMES[:1]).tag_id)
    old, (first, second) = form_in(officer_client.get(address), 1), election.candidates.all()[:2]
    officer_client.post(address, {"name": "woman", "candidates": [first.pk, second.pk]})

    refused = officer_client.post(address, {**old, "name": "women"})

    assertContains(refused, "changed after you opened the page")
    assert balance_of(election).tags == {"woman": tuple(NAMES[:2])}
    officer_client.post(address, form_in(refused, 1))
    assert balance_of(election).tags == {"women": tuple(NAMES[:2])}


@pytest.mark.parametrize(
    ("page", "theirs", "mine"),
    [
        ("settings", {"length": 3}, {"choose": "reorder"}),
        ("rule", {"top": 4}, {"strength": "soft"}),
    ],
)
def test_a_stale_form_undoes_nothing(officer_client, election, officer, page, theirs, mine):
    row = add_rule(election, officer, NAMES[:2], {"top": 3, "at_least": 1})
    address = url(election, page, *([row.pk] if page == "rule" else []))
    old = form_of(officer_client, address)
    officer_client.post(address, form_of(officer_client, address) | theirs)
    before = balance_of(election)

    refused = officer_client.post(address, old | mine)

    assert balance_of(election) == before
    assert officer_client.post(address, form_in(refused)).status_code == 302
    saved = form_of(officer_client, address)
    assert all(saved[name] == [str(value)] for name, value in (theirs | mine).items())


def test_a_double_click_acts_once(officer_client, election, officer):
    rows = [add_rule(election, officer, [], tag=tag) for tag in "abc"]
    presses = [
        (url(election, "raise_rule", rows[2].pk), {}),
        (url(election, "remove_rule", rows[1].pk), {}),
        (url(election, "fix_place"), {"place": 1, "outsider": "Ida Guest"}),
        (url(election, "new_tag"), {"name": "north"}),
    ]
    for address, typed in presses:
        form = {"once": form_of(officer_client, url(election, "rules"))["once"], **typed}
        assert [officer_client.post(address, form).status_code for _ in range(2)] == [302, 302]
    assert [rule.tag for rule in balance_of(election).rules] == ["a", "c"]


def test_an_old_page_frees_nobody_elses_place(officer_client, election, officer):
    row = services.fix_place(election=election, officer=officer, name=NAMES[0], place=1)
    old = form_of(officer_client, url(election, "rules"))
    services.free_place(row=row, officer=officer)
    services.fix_place(election=election, officer=officer, name=NAMES[1], place=1)

    assert officer_client.post(url(election, "free_place", 1), old).status_code == 409
    assert balance_of(election).fixed == {NAMES[1]: 1}
