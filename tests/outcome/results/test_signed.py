"""What officers sign, and what the pages then say of it, is true."""

import csv
import io

import pytest
from django.urls import reverse

from counting import Ballots
from counting.bundle.archive import unpack
from counting.bundle.verify import verify
from listbuilder.outcome.results import certifying, services
from listbuilder.outcome.results.models import ListRules, current_version
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.services import fix_place
from tests.fixtures.lists import EXAMPLE_1, add_rule, freeze, page_of
from tests.fixtures.people import client_of, give_role
from tests.forms import form_in, form_of
from tests.outcome.results.reading import text_of


def address(name, version):
    return reverse(f"results:{name}", args=[version.election_id, version.number])


@pytest.fixture
def change(uploaded, officer, run_jobs):
    def change(service, reason="As asked.", **arguments):
        service(version=current_version(uploaded), officer=officer, reason=reason, **arguments)
        run_jobs()
        return current_version(uploaded)

    return change


@pytest.mark.parametrize("in_file", [False, True])
def test_a_withdrawn_candidate_gives_up_a_fixed_place(
    uploaded, officer, count_list, make_public, client, in_file
):
    freeze(uploaded, Ballots.from_pairs(EXAMPLE_1).withdraw(["D"] if in_file else []))
    fix_place(election=uploaded, officer=officer, name="D", place=1)
    version = make_public(count_list(withdraw=() if in_file else ("D",)))

    assert version.result.order == list("CAB")
    assert verify(unpack(io.BytesIO(version.read_bundle()))).result.order == list("CAB")
    page = text_of(client.get(page_of(version, "list", public=True)))
    assert "Not on the list D Withdrew before the count." in page
    assert "Place 1 was fixed for D, who has left the list." in page


def test_an_old_draft_that_lists_a_withdrawn_candidate_is_not_signed(
    uploaded, officer, officer_client, run_jobs
):
    freeze(uploaded, EXAMPLE_1)
    fix_place(election=uploaded, officer=officer, name="D", place=1)
    rules = ListRules(withdraw=("D",), balance=balance_of(uploaded))
    services.new_version(uploaded, rules, officer)
    run_jobs()
    version = current_version(uploaded)
    answer = officer_client.post(address("sign", version), {"fingerprint": version.fingerprint})
    assert "A withdrawn candidate still has a place" in answer.text
    assert "Withdrew before the count" not in answer.text
    assert not version.signatures.exists()


def test_a_removed_officers_signature_does_not_certify(draft, officer, second_officer, uploaded):
    def sign(signer):
        certifying.sign(version=draft, officer=signer, fingerprint=draft.fingerprint)

    sign(second_officer)
    uploaded.roles.filter(user=second_officer).delete()
    page = client_of(officer).get(address("sign", draft)).text
    assert "Sign version 1" in page
    assert "Signed so far" not in page
    sign(officer)
    assert draft.state == "draft"

    third = give_role("third", uploaded, "officer")
    sign(third)
    uploaded.roles.filter(user=third).delete()
    assert draft.state == "certified"
    assert [each.officer for each in draft.valid_signatures()] == [officer, third]


@pytest.mark.parametrize(
    ("ranking", "words"),
    [([], "Blank: 3."), ([{"A", "B"}], "Without a valid first choice: 3.")],
)
def test_only_an_empty_ballot_is_called_blank(count_list, officer_client, ranking, words):
    version = count_list([(5, ["A", "B"]), (3, ranking)])
    assert f"Valid: 5. {words}" in text_of(officer_client.get(page_of(version, "declaration")))
    assert ("Blank" in officer_client.get(page_of(version, "list")).text) == (not ranking)


def test_each_reason_stands_with_its_own_change(draft, make_public, change, client):
    make_public(draft)
    change(services.step_down, name="C", place=2, reason="Less time.")
    version = make_public(change(services.withdraw, names=["B"], reason="Moved abroad."))
    page = text_of(client.get(page_of(version, "list", public=True)))
    assert "C stepped down to place 2. Less time. B left the list. Moved abroad." in page


def test_the_rules_shown_follow_a_leaver_and_a_waiver(
    uploaded, officer, count_list, certify, change, auditor_client
):
    freeze(uploaded, EXAMPLE_1)
    fix_place(election=uploaded, officer=officer, name="B", place=1)
    add_rule(uploaded, officer, ["D"], top=2, at_least=1)
    certify(count_list())
    change(services.withdraw, names=["B"])
    version = change(services.waive, indexes=[0])

    the_list = text_of(auditor_client.get(page_of(version, "list")))
    the_tab = text_of(auditor_client.get(reverse("balance:rules", args=[uploaded.pk])))
    for page in the_list, the_tab:
        assert "Place 1 was fixed for B, who has left the list." in page
        assert "Place 1 is fixed" not in page
    assert "”. Waived" in the_tab
    download = auditor_client.get(reverse("balance:download", args=[uploaded.pk])).text
    assert 'left = ["B"]' in download
    assert "waived = true" in download


def test_a_replaced_version_says_so_everywhere(draft, make_public, change, client, officer_client):
    def get(*page):
        return client.get(page_of(draft, *page, public=True))

    pages = [("list",), ("place", 1), ("contest", "count", 1), ("rounds", "count", 1), ("ties",)]
    pages += [("row", "count", 1, 3, 1), ("certificate",), ("search",), ("declaration",)]
    make_public(draft)
    later = change(services.withdraw, names=["B"])
    assert not any("replaced" in get(*page).text for page in pages)
    assert get("export", "json").json()["replaced_by"] is None
    assert "not the current version" in officer_client.get(page_of(draft, "place", 1)).text

    make_public(later)
    for page in pages:
        assert "A later version has replaced this list" in get(*page).text, page
    table = get("export", "csv")
    notes = [row[4] for row in csv.reader(io.StringIO(table.text))]
    assert notes == ["Note", *["Replaced by version 2"] * 4]
    assert "-v1-replaced-list.csv" in table["Content-Disposition"]
    assert get("export", "json").json()["replaced_by"] == 2


def test_a_finding_stays_before_the_officers_until_it_is_answered(
    draft, uploaded, change, certify, auditor_client, officer_client, second_officer
):
    text = "The <roll> is short."
    audit = reverse("audit:version", args=[uploaded.pk, 1])
    auditor_client.post(audit, {"kind": "finding", "text": text})
    version = change(services.withdraw, names=["B"])
    assert text in text_of(officer_client.get(address("sign", version)))
    certify(version)
    assert text in text_of(officer_client.get(address("publish", version)))

    answer = reverse("audit:answer", args=[uploaded.pk, uploaded.findings.get().pk])
    assert "This field is required" in officer_client.post(answer, {"answer": " "}).text
    for _ in range(2):
        assert officer_client.post(answer, {"answer": "Two had resigned."}).status_code == 302
    assert "answered this already" in client_of(second_officer).post(answer, {"answer": "No."}).text
    assert text not in text_of(officer_client.get(address("publish", version)))
    assert "Two had resigned." in auditor_client.get(audit).text
    log = text_of(auditor_client.get(reverse("office:log", args=[uploaded.pk])))
    assert log.count("Answered the finding") == 1


def test_nobody_signs_past_a_finding_that_they_have_not_seen(draft, officer_client, auditor_client):
    stale = form_of(officer_client, address("sign", draft))
    audit = reverse("audit:version", args=[draft.election_id, 1])
    auditor_client.post(audit, {"kind": "finding", "text": "A tag is wrong."})
    refused = officer_client.post(address("sign", draft), stale)
    assert (refused.status_code, draft.signatures.count()) == (409, 0)
    assert "A tag is wrong." in refused.text
    for _ in range(2):
        assert officer_client.post(address("sign", draft), form_in(refused)).status_code == 302
    assert draft.signatures.count() == 1


def test_nobody_publishes_past_a_change_that_they_have_not_seen(
    draft, certify, change, officer_client
):
    stale = form_of(officer_client, address("publish", certify(draft)))
    change(services.withdraw, names=["C"])
    refused = officer_client.post(address("publish", draft), stale)
    draft.refresh_from_db()
    assert (refused.status_code, draft.state) == (409, "certified")
    assert "This is not the current version" in refused.text


def test_an_old_rules_form_does_not_undo_a_colleagues_rules(
    draft, uploaded, officer_client, second_officer, run_jobs
):
    rules = reverse("results:rules", args=[uploaded.pk])
    stale = form_of(officer_client, rules)
    for _ in range(2):
        assert client_of(second_officer).post(rules, stale | {"withdraw": "3"}).status_code == 302
    run_jobs()
    refused = officer_client.post(rules, stale | {"guard": "on"})
    assert "Candidates who have withdrawn”. The page now shows" in text_of(refused)
    assert uploaded.versions.count() == 2

    officer_client.post(rules, form_in(refused))
    merged = current_version(uploaded).rules
    assert (merged.guard, merged.withdraw) == (True, ("D",))
