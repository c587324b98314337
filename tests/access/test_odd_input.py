"""No page fails on an odd value in its address or in any one field of its forms."""

import copy
from urllib.parse import urljoin

import pytest
from django.urls import reverse
from lxml import html

from tests.access.expectations import STAGES
from tests.access.visits import Visits, declarations, undone
from tests.access.world import build_world

ODD = ("a\0b", "9" * 30, "²", "9999-12-31", "0001-01-01")
QUERY = ("page", "q", "show", "round", "place", "open", "candidate", "paper", "again", "shown")
PLAUSIBLE = {"email": "odd@example.org", "number": "2", "time": "12:00", "date": "2030-01-01"}


def requests_from(page, url):
    """For each form of the page, what it would send with one field at a time made odd."""
    if not page.get("Content-Type", "").startswith("text/html") or not page.content.strip():
        return
    for form in html.fromstring(page.content).forms:
        fields = {
            field.get("name"): field.get("value") or PLAUSIBLE.get(field.get("type"), "Text")
            for field in form.xpath(".//input[@name] | .//textarea[@name]")
        }
        fields |= {field.name: field.value or "" for field in form.xpath(".//select[@name]")}
        fields.pop("csrfmiddlewaretoken", None)
        buttons = {button.get("name") for button in form.xpath(".//button[@name]")}
        for name in sorted({*fields, *buttons}):
            for value in ODD:
                yield form.method, urljoin(url, form.action), name, fields | {name: value}


def faults_of(visits, name, route, tried):
    arguments = {k: v(visits.world) if callable(v) else v for k, v in route.arguments.items()}
    if ":election_id>" in visits.paths[name]:
        arguments["election_id"] = visits.world.election.pk
    url, visitor = reverse(name, kwargs=arguments), max(route.get, key=lambda v: v == "officer")

    def send(method, url, data):
        visits.client.cookies = copy.deepcopy(visits.cookies[visitor])
        with undone():
            return getattr(visits.client, method.lower())(url, data)

    odd = [("GET", url, "the query", dict.fromkeys(QUERY, value)) for value in ODD]
    for key, value in arguments.items():
        if isinstance(value, int):
            odd.append(("GET", reverse(name, kwargs=arguments | {key: 10**30}), key, {}))
    for method, action, field, data in (*odd, *requests_from(send("GET", url, {}), url)):
        if (request := (method, action, field, data.get(field))) not in tried or method == "GET":
            tried.add(request)
            if (answer := send(method, action, data)).status_code >= 500:
                yield f"{name}: {request} {answer.exc_info and answer.exc_info[1]!r}"


@pytest.mark.slow
@pytest.mark.parametrize("stage", STAGES)
def test_no_odd_value_makes_a_page_fail(ready_vote, run_jobs, stage):
    visits, tried, faults = Visits(build_world(ready_vote, stage, run_jobs)), set(), []
    for name, route in declarations():
        if route.stage == stage and route.get:
            with undone():
                faults.extend(faults_of(visits, name, route, tried))
    assert not faults, "\n".join(faults)
