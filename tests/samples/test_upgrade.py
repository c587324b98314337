"""An installation of release 0.1.0 that stopped in the middle of a vote carries on under `serve`.

That release made the folder 0.1.0-stopped, which never changes. `data` is its data folder, with
seven jobs unfinished, and `outside.json` is what people held: cookies, mailed links, open review
pages, shares and published addresses. Whatever would expire was dated a century ahead.
"""

import gzip
import hashlib
import json
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from io import BytesIO
from pathlib import Path

import pytest
import requests

from tests.fixtures.people import PASSWORD
from tests.fixtures.services import wait_for
from tests.fixtures.smtp import text_of
from tests.fixtures.voting import tracker_on
from tests.forms import form_in

SAMPLE = Path(__file__).with_name("0.1.0-stopped")
HELD = json.loads((SAMPLE / "outside.json").read_text("utf-8"))
VOTE = HELD["vote"]

pytestmark = pytest.mark.slow


class Browser:
    def __init__(self, url, cookies=None):
        self.url, self.session = url, requests.Session()
        self.session.trust_env = False
        for name, value in (cookies or {}).items():
            self.session.cookies.set(name, value, domain="127.0.0.1")

    def get(self, path):
        response = self.session.get(self.url + path, timeout=60)
        assert response.status_code == 200, path
        return response

    def post(self, path, data=None, **more):
        data = {"csrfmiddlewaretoken": self.session.cookies.get("csrftoken"), **(data or {})}
        response = self.session.post(self.url + path, data, timeout=60, **more)
        assert response.status_code == 200, (path, response.text)
        return response

    def vote(self, ranking):
        review = self.post(f"/vote/{VOTE}/", {"act": "review", "ranking": ranking})
        return tracker_on(self.post(f"/vote/{VOTE}/cast/", form_in(review)))


@pytest.fixture
def data(tmp_path):
    folder = shutil.copytree(SAMPLE / "data", tmp_path / "data")
    for packed in folder.glob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return folder


def query(data, sql):
    with closing(sqlite3.connect(data / "listbuilder.sqlite3", timeout=60)) as database:
        return database.execute(sql).fetchall()


def finish_jobs(data):
    wait_for(lambda: not query(data, "SELECT 1 FROM jobs_job WHERE state IN ('queued', 'running')"))
    assert query(data, "SELECT handler, reason FROM jobs_job WHERE state != 'done'") == []


def succeed(process):
    assert process.popen.wait(timeout=120) == 0, process.output
    return process.output


def check_published_addresses(url):
    visitor = Browser(url)
    for path, digest in HELD["public"].items():
        content = visitor.get(path).content
        assert digest in (None, hashlib.sha256(content).hexdigest()), path


def check_figures_were_added(url):
    visitor, address = Browser(url), f"/lists/{HELD['published']}/1/"
    assert "Who is represented" in visitor.get(address).text
    assert "was ahead by" in visitor.get(address + "places/1/").text
    exported = visitor.get(address + "list.json").json()
    assert len(exported["representation"]) == len(exported["order"])
    check_published_addresses(url)


def check_sessions_and_links(url):
    overview, links = f"/elections/{VOTE}/overview/", HELD["links"]
    assert Browser(url, HELD["officer"]).get(overview).url == url + overview
    assert "/sign-in/" in Browser(url, HELD["officer_before_second_factor"]).get(overview).url
    own_page = Browser(url, HELD["candidate"]).get(f"/stand/{HELD['published']}/")
    for page in own_page, Browser(url).get(links["candidate"]):
        assert "Do you accept place 1?" in page.text
    assert 'type="password"' in Browser(url).get(links["password"]).text
    assert "Hall vote" in Browser(url).get(links["screen"]).text


def vote_on(url, reminder):
    """Three had voted 3,1,2 and 1,3 and 2,5. Returns the trackers that are to count."""
    kept, resent, changed, reviewing = HELD["voters"]
    cast = f"/vote/{VOTE}/cast/"
    again = Browser(url, resent["cookies"]).post(cast, resent["review"])
    assert tracker_on(again) == resent["tracker"]
    trackers = [kept["tracker"], resent["tracker"], Browser(url, changed["cookies"]).vote("5,2")]
    trackers.append(tracker_on(Browser(url, reviewing["cookies"]).post(cast, reviewing["review"])))
    for link, ranking in (HELD["links"]["ballot"], "1,2"), (reminder, "3"):
        browser = Browser(url)
        browser.get(link)
        trackers.append(browser.vote(ranking))
    return trackers


def test_the_vote_carries_on_after_the_upgrade(data, start, smtp, tmp_path):
    mail = {"EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}", "EMAIL_RATE": "60000"}
    server = start("serve", "--port", 0, **mail)
    url = server.url
    check_published_addresses(url)
    check_sessions_and_links(url)

    wait_for(lambda: len(smtp.messages) >= 6)
    finish_jobs(data)
    check_figures_were_added(url)
    sent = {message["X-Envelope-To"]: text_of(message) for message in smtp.messages}
    not_voted = [f"zyzzx{number}@example.org" for number in (4, 5, 6, 7)]
    # The clock had yet to tell a candidate their published place.
    assert sorted(smtp.recipients) == ["c@example.org", "late.auditor@example.org", *not_voted]
    officer = Browser(url, HELD["officer"])

    def order(election):
        return officer.get(f"/elections/{election}/list/1/list.json").json()["order"]

    assert order(HELD["count_in_the_queue"]) == ["C", "A"]
    assert order(HELD["box_being_opened"])[:2] == ["Émile Roux", "Dev Patel"]
    assert "zyzzx9" in officer.get("/members/").text

    trackers = vote_on(url, re.search(r"/v/\w+/", sent[not_voted[-1]])[0])
    officer.post(f"/elections/{VOTE}/overview/close/")
    for trustee in HELD["trustees"]:
        share = {"file": ("share.txt", trustee["share"].encode())}
        browser = Browser(url, trustee["cookies"])
        browser.post(f"/elections/{VOTE}/share/", {"hand_in": ""}, files=share)
    officer.post(f"/elections/{VOTE}/box/open/")
    finish_jobs(data)

    auditor, offer = Browser(url), HELD["links"]["role"]
    account = {"name": "Auditor", "password": PASSWORD, "password_again": PASSWORD}
    auditor.post(offer, form_in(auditor.get(offer)) | account)
    bundle = auditor.get(f"/elections/{VOTE}/list/1/bundle.zip").content
    with zipfile.ZipFile(BytesIO(bundle)) as files:
        counted, blt = files.read("trackers.txt").decode(), files.read("ballots.blt").decode()
    assert sorted(counted.split()) == sorted(trackers)
    rankings = re.findall(r"^1 ([\d ]+) 0$", blt, re.MULTILINE)
    assert sorted(rankings) == ["1 2", "1 3", "3", "3 1 2", "4", "5 2"]
    published = officer.get(f"/lists/{HELD['published']}/1/bundle.zip").content
    for content in bundle, published:
        (tmp_path / "bundle.zip").write_bytes(content)
        succeed(start("verify", tmp_path / "bundle.zip"))
    assert "Traceback" not in server.output


def test_the_old_database_is_backed_up_before_the_upgrade_and_restored(data, start, tmp_path):
    migrations = "SELECT app, name FROM django_migrations"
    before = query(data, migrations)
    succeed(start("backup", tmp_path / "old.backup"))
    assert query(data, migrations) == before

    restored = succeed(start("restore", tmp_path / "old.backup", "--data", tmp_path / "new"))
    assert "Voting is paused in “Vote in progress”" in restored
    assert set(query(tmp_path / "new", migrations)) > set(before)
    envelopes = "SELECT entry_id, sealed FROM voting_envelope ORDER BY entry_id"
    assert query(tmp_path / "new", envelopes) == query(data, envelopes) != []
