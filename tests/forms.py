"""Sending a page's form as a browser does: as it was shown, or twice at once."""

from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from threading import Barrier

from django.db import connection
from django.test import Client


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self.select, self.textarea = [], None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "form":
            self.forms.append({})
        elif tag == "select":
            self.select = name
        elif tag == "textarea":
            self.textarea = name
        elif tag == "option" and "selected" in given:
            self.forms[-1][self.select] = [given["value"]]
        elif tag == "input" and name and kind in ("checkbox", "radio"):
            if "checked" in given:
                self.forms[-1].setdefault(name, []).append(given.get("value", "on"))
        elif tag == "input" and name and kind != "file":
            self.forms[-1].setdefault(name, []).append(given.get("value", ""))

    def handle_data(self, text):
        if self.textarea:
            self.forms[-1][self.textarea], self.textarea = [text.removeprefix("\n")], None


def form_in(response, number=-1):
    """What a form of this page, by default the last, would send if nothing were changed."""
    parser = _Fields()
    parser.feed(response.content.decode())
    return parser.forms[number]


def form_of(client, address, number=-1):
    return form_in(client.get(address), number)


def post_at_once(address, *requests):
    """Each request is a client and its data. Needs `django_db(transaction=True)`."""
    together = Barrier(len(requests), timeout=30)

    def post(request):
        client = Client()
        client.cookies.update(request[0].cookies)
        try:
            together.wait()
            return client.post(address, request[1])
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(post, requests))
