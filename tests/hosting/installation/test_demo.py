import re
import subprocess
import sys
import zipfile
from html import unescape

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from counting import count
from counting.files.reading import read_data
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.models import Mail
from listbuilder.hosting.demo import selection, votes
from listbuilder.hosting.demo.seeding import demo_officer, seed_demo
from listbuilder.office.uploads import samples
from listbuilder.setup.elections.contact import party_contact
from listbuilder.setup.elections.models import Election, Selection
from tests.fixtures.processes import ROOT
from tests.fixtures.services import wait_for
from tests.hosting.web import Web


def order(sample, **rules):
    return "".join(count(sample.ballots(), **rules).order)


def test_the_samples_do_what_their_descriptions_say():
    assert order(samples.EXAMPLE_1) == "CABD"
    assert {"B", "E"} & set(order(samples.EXAMPLE_2)[:3])
    assert order(samples.EXAMPLE_3).replace("E", "") == "CABD"
    assert (order(samples.CLAIM_9), order(samples.CLAIM_9, guard=True)) == ("ACBD", "ABCD")
    party = samples.PARTY.ballots()
    assert (party.total, len(party.candidates)) == (4800, 24)


@pytest.mark.parametrize("sample", samples.SAMPLES, ids=lambda sample: sample.file_name)
def test_a_downloaded_sample_reads_back(client, sample):
    response = client.get(f"/samples/{sample.file_name}")
    assert response["Content-Disposition"] == f'attachment; filename="{sample.file_name}"'
    assert read_data(response.content) == sample.ballots()


def test_seeding_twice_doubles_nothing_and_example_1_is_counted_first(as_demo, db):
    as_demo()
    seed_demo()
    before = Election.objects.count(), Job.objects.count()
    seed_demo()

    assert (Election.objects.count(), Job.objects.count()) == before
    assert party_contact() == "demo.officer@example.org"
    assert (
        Election.objects.get(pk=Job.objects.earliest("created_at").election_id).title == "Example 1"
    )


@pytest.mark.slow
def test_the_selections_rule_changes_its_closest_list(as_demo, transactional_db, client, run_jobs):
    as_demo()
    votes.open_vote(demo_officer())
    selection.regional_lists(demo_officer())
    run_jobs()

    page = client.get(reverse("across:overview", args=[Selection.objects.get().pk]))
    assertContains(page, "The rule is met")
    assertContains(page, "enters the top places", count=1)
    assertContains(page, "Greta Merlin enters the top places, and Hugo Merlin drops out")
    assert not Mail.objects.filter(
        election_id__in=Election.objects.exclude(selection=None)
    ).exclude(state="sent")


def test_a_visitor_reads_and_one_click_makes_them_the_officer(as_demo, client, draft):
    as_demo()
    address = draft.election.get_absolute_url()
    assertContains(client.get(address, follow=True), "Try it as the officer")
    assert client.post(reverse("results:rules", args=[draft.election_id])).url.startswith(
        "/sign-in/"
    )

    assertContains(client.post("/demo/officer/", follow=True), "signed in as <bdi>Demo officer")
    assertContains(client.get(reverse("accounts:set_up_second_factor")), "share", status_code=409)


def test_none_of_it_exists_outside_the_demo(client, draft):
    assertNotContains(client.get("/"), "demo")
    assert client.get(draft.election.get_absolute_url()).url.startswith("/sign-in/")
    assert client.post("/demo/officer/").status_code == 404


@pytest.fixture
def installed(tmp_path):
    """A folder outside the checkout into which the wheel has been installed."""
    python = [sys.executable, "-m"]
    subprocess.run(
        [*python, "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    assets = [path for folder in ("templates", "static") for path in (ROOT / folder).rglob("*.*")]
    assets = [path for path in assets if path.parent.name != "libsodium"]  # Hosts fetch that.
    with zipfile.ZipFile(wheel) as packed:
        assert {f"listbuilder/{path.relative_to(ROOT)}" for path in assets} <= set(
            packed.namelist()
        )
    options = ["--quiet", "--no-deps", "--no-index", "--no-compile", "--target", tmp_path / "site"]
    subprocess.run([*python, "pip", "install", *options, wheel], check=True)
    return tmp_path / "site"


def links(response, pattern):
    assert response.status_code == 200, response.url
    return [unescape(link) for link in re.findall(f'(?:href|src)="({pattern})"', response.text)]


def test_the_demo_runs_from_a_wheel_and_plain_links_lead_to_the_tables(installed, start):
    demo = start("demo", "--port", 0, cwd=installed, DATABASE_URL="not for the demo")

    with Web(demo.url) as web:
        home = web.get("/")
        for asset in links(home, '/static/[^"]+'):
            assert web.get(asset).status_code == 200, asset
        example_1 = links(home, '/elections/[^"]+')[0]
        (place_3, *_) = wait_for(lambda: links(web.get(example_1), '[^"]+/places/3/'))
        rounds = [web.get(link).text for link in links(web.get(place_3), '[^"]+/rounds/[^"]*')]
        in_german = web.get("/how-the-count-works/", headers={"Accept-Language": "de"}).text

    assert "So wird ausgezählt" in in_german
    assert any("49.67" in page for page in rounds)
    assert demo.stop() == 0
    assert "Traceback" not in demo.output
