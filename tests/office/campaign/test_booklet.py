import re

from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains

from listbuilder.office.nominations.models import CopiedPromise
from listbuilder.outcome.results.services import start_count, withdraw
from listbuilder.setup.rolls.booklet_links import booklet_link
from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.votes import NAMES, change, open_now
from tests.office.campaign.helpers import ask, tag, url


def names(response):
    return [page.candidate.name for page in response.context["found"]]


def can_read(client, election):
    return NAMES[0] in client.get(url("booklet", election), follow=True).text


def test_a_stranger_reads_only_a_public_booklet(client, election):
    page = url("candidate", election, election.candidates.first().pk)
    for address in url("booklet", election), page:
        door = client.get(address, follow=True)
        assertContains(door, "for members on the roll")
        assert NAMES[0] not in door.text
        assert election.title not in door.text
    change(election, public_booklet=True)
    assert can_read(client, election)
    assertContains(client.get(page), "Statement 1.")


def test_a_member_asks_for_a_link_before_the_opening(client, ready_vote, run_jobs, mailoutbox):
    addresses = ["voter1@example.org", "voter1@example.org", "nobody@example.org"]
    pages = [client.post(url("enter", ready_vote), {"email": email}).url for email in addresses]
    run_jobs()
    assert len(set(pages)) == 1
    assert [mail.to for mail in mailoutbox] == [addresses[:1]]
    client.get(re.search(r"/lists/\S+", mailoutbox[0].body)[0])
    assert can_read(client, ready_vote)
    assertContains(client.get(url("voting:ballot", ready_vote)), "Enter your code")
    RollEntry.objects.filter(number="1").update(email="other@example.org")
    assert not can_read(client, ready_vote)


def test_a_link_cannot_be_altered(ready_vote):
    first, second = (booklet_link(entry) for entry in RollEntry.objects.order_by("pk")[:2])
    for link in first.rpartition(".")[0] + "." + second.rpartition(".")[2], first[:-3] + "é/":
        client = Client()
        client.get(link)
        assert not can_read(client, ready_vote)


def test_a_voter_reads_it_until_they_sign_out(voter, sealed_vote):
    assert can_read(voter.client, sealed_vote)
    voter.client.handler.enforce_csrf_checks = False
    voter.client.post(url("voting:leave", sealed_vote))
    assert not can_read(voter.client, sealed_vote)


def test_the_order_is_the_lot_and_before_that_owes_nothing_to_seed_or_names(client, election):
    change(election, public_booklet=True)
    before = client.get(url("booklet", election))
    assert election.lot_seed not in before.text
    order = [page.candidate.pk for page in before.context["found"]]
    change(election, lot_seed="another")
    election.candidates.filter(number=1).update(name="Aaa")
    again = client.get(url("booklet", election))
    assert [page.candidate.pk for page in again.context["found"]] == order
    open_now(election)
    assert names(client.get(url("booklet", election))) == [*NAMES[:0:-1], "Aaa"]


def test_search_and_filter_reach_only_what_is_public(client, election):
    change(election, public_booklet=True)
    ada = election.candidates.first()
    ada.answers.create(question=ask(election, "Why?"), text="For the trams")
    ada.answers.create(question=ask(election, "Any debts?", public=False), text="Bankrupt")
    tag(election, "north", [1, 2], public=True)
    tag(election, "hidden", [1], public=False)
    CopiedPromise.objects.create(candidate=ada, tag=tag(election, "promised", [1], public=True))

    def found(**query):
        return sorted(names(client.get(url("booklet", election), query)))

    assert found(q="EMILE") == [NAMES[4]]
    assert found(q="trams ada") == NAMES[:1]
    assert found(tag="north") == NAMES[:2]
    for secret in "hidden", "promised", "Bankrupt", "debts":
        assert found(q=secret) == found(tag=secret) == []
        for page in url("booklet", election), url("candidate", election, ada.pk):
            assert secret not in client.get(page).text.replace(" hidden>", "").replace(
                "-hidden", ""
            )


def test_only_web_and_mail_addresses_become_links(client, election):
    change(election, public_booklet=True)
    text = 'See https://example.org/a?b=1&c=2. <script>x</script> javascript:x() http://a.org/"o=1'
    election.candidates.update(statement=text)
    page = client.get(url("candidate", election, election.candidates.first().pk))
    assertContains(page, '<a href="https://example.org/a?b=1&amp;c=2" rel="nofollow">')
    for harm in "<script>x", 'href="javascript', '"o=1':
        assertNotContains(page, harm)


def test_every_page_tells_what_became_of_the_vote(client, draft, make_public):
    election = change(draft.election, public_booklet=True, state="abandoned")
    pages = url("booklet", election), url("candidate", election, election.candidates.first().pk)
    for page in pages:
        assertContains(client.get(page), "have abandoned this vote")
    change(election, state="frozen")
    change(make_public(draft).election, standing="annulled")
    for page in pages:
        assertContains(client.get(page), "This list no longer holds")


def test_whoever_left_after_the_count_is_marked_once_that_is_published(
    client, frozen_vote, officer, make_public, run_jobs
):
    def marked():
        page = client.get(url("booklet", frozen_vote))
        assert ("Left the list" in page.text) == any(each.left for each in page.context["found"])
        return [each.candidate.name for each in page.context["found"] if each.left]

    start_count(election=change(frozen_vote, public_booklet=True), actor=officer)
    run_jobs()
    first = make_public(frozen_vote.versions.get())
    withdraw(version=first, officer=officer, names=NAMES[:1], reason="Moved away.")
    run_jobs()
    assert marked() == []
    make_public(frozen_vote.versions.first())
    assert marked() == NAMES[:1]
