import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertContains, assertNotContains

from counting.chain import check_chain, read_chain
from listbuilder.core.activity.events import KINDS
from listbuilder.core.activity.models import Detail, Entry
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.models import Role
from listbuilder.setup.elections.services import invite
from tests.fixtures.people import give_role
from tests.office.officers.helpers import last_entry, url


def test_an_auditor_reads_sentences_and_the_chains_end(auditor_client, officer, election):
    add_candidates(election=election, officer=officer, names=["<b>Fay</b> 100%"])
    response = auditor_client.get(url("office:log", election))
    assertContains(response, "Added to the candidates: &lt;b&gt;Fay&lt;/b&gt; 100%.")
    assertContains(response, "all 2 entries were checked")
    assertContains(response, last_entry(election).hash)


@pytest.mark.parametrize(
    "alter",
    [
        lambda: Entry.objects.update(actor="somebody else"),
        lambda: Detail.objects.update(actor_name="Somebody Else"),
        lambda: Entry.objects.all().delete(),
    ],
)
def test_an_altered_log_says_so(auditor_client, election, alter):
    alter()
    response = auditor_client.get(url("office:log", election))
    assertContains(response, "altered or damaged")
    assertNotContains(response, "intact")


def test_the_download_is_a_whole_chain_without_names(auditor_client, election):
    content = auditor_client.get(url("office:log_download", election)).content
    assert check_chain(read_chain(content)) == last_entry(election).hash
    assert b"Council" not in content


def test_every_sentence_uses_only_its_events_fields(client, db):
    client.get("/")
    for event in KINDS.values():
        assert str(event.sentence) % dict.fromkeys(event.__dataclass_fields__, 1), event.kind


@pytest.mark.parametrize(
    "page", ["office:log", "office:people", "office:overview", "office:review", "candidates:list"]
)
def test_queries_do_not_grow_with_the_data(officer_client, officer, election, page):
    counts = []
    for batch in "ab":
        for name in (f"{batch}{n}" for n in range(3)):
            add_candidates(election=election, officer=officer, names=[name])
            invite(
                election=election, officer=officer, email=f"{name}@x.org", kind=Role.Kind.AUDITOR
            )
            give_role(name, election, "auditor")
        with CaptureQueriesContext(connection) as queries:
            officer_client.get(url(page, election))
        counts.append(len(queries))
    assert counts[0] == counts[1]
