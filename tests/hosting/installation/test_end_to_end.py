"""From an empty folder to a list, over HTTP and without JavaScript."""

import http.client
import re
import signal
from html.parser import HTMLParser

import pytest

from listbuilder.office.uploads.samples import EXAMPLE_1
from tests.fixtures.people import PASSWORD
from tests.fixtures.services import wait_for
from tests.hosting.web import Web


class Fields(HTMLParser):
    """What a browser would send for a page's inputs, left as they are."""

    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.feed(page.text)

    def handle_starttag(self, tag, attrs):
        field = dict(attrs)
        is_set = "checked" in field or field.get("type") not in ("checkbox", "radio", "file")
        if tag == "input" and is_set:
            default = "on" if "checked" in field else ""
            self.values[field["name"]] = field.get("value", default)


def submit(web, page, files=None, **values):
    response = web.post(page.url, data={**Fields(page).values, **values}, files=files)
    assert response.history, response.text
    return response


def reload_until(web, page, text):
    return wait_for(lambda: text in (fresh := web.get(page.url)).text and fresh)


@pytest.fixture(params=["embedded", "PostgreSQL and Redis"])
def services(request):
    if request.param == "embedded":
        return {}
    return {
        "DATABASE_URL": request.getfixturevalue("postgresql_url"),
        "REDIS_URL": request.getfixturevalue("redis_url"),
    }


def test_the_first_administrator_uploads_a_file_and_reads_the_list(services, start, tmp_path):
    server = start("serve", "--port", 0, **services)
    link = server.printed(r"http\S+/set-up/\S+/")

    with Web(server.url) as web:
        account = {"name": "Ada", "email": "ada@example.org", "password": PASSWORD}
        submit(web, web.get(link), party_name="Greens", password_again=PASSWORD, **account)
        page = submit(web, web.get("/upload/"), {"ballot_files": ("one.blt", EXAMPLE_1.text())})
        rules = submit(web, reload_until(web, page, "Continue to the rules"))
        listed = reload_until(web, submit(web, rules), "/places/4/")
        assert web.get(link).status_code == 410

    names = re.findall(r'/places/\d/">\s*(?:<[^>]+>\s*)*([A-D])\s*<', listed.text)
    assert names == ["C", "A", "B", "D"]
    assert (tmp_path / "data" / "broker.sqlite3").exists() == (not services)
    assert (tmp_path / "data" / "listbuilder.sqlite3").exists() == (not services)

    # Only the headers are sent, so an answer shows that the refusal comes before the upload.
    oversized = http.client.HTTPConnection(server.url.removeprefix("http://"), timeout=60)
    oversized.request("POST", "/upload/", headers={"Content-Length": str(200 * 1024**2)})
    refusal = oversized.getresponse()
    assert (refusal.status, b"This file is too large" in refusal.read()) == (413, True)

    server.popen.send_signal(signal.SIGINT)
    assert server.popen.wait(timeout=60) == 0
    assert "Traceback" not in server.output
