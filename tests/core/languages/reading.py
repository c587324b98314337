"""Finds the English that is left on a page: words that its language's catalogue never uses."""

import json
import re
from functools import cache
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

from django.conf import settings
from django.test import Client
from django.urls import resolve
from django.utils import translation
from django.utils.dates import MONTHS

from listbuilder.core.languages.management.commands import translations
from listbuilder.core.languages.middleware import is_translated_route
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.outcome.results.services import start_count
from tests.fixtures.votes import change, first_officer

SPOKEN = re.compile("aria-label|alt|title|placeholder|data-(added|moved|removed|undone|copy)")
# What the fixtures call their party and people, and names that no language changes.
NAMES = """Example Party Ben Creator Statement Voter Officer Second Ada Okafor Bo Lindqvist Cleo
    Marsh Dev Patel Émile Roux Fay Novak Max Moe Wen Wyn Wil Vera xylophonist Assembly National
    North South Gogledd Etholiad listbuilder CET CEST UTC CSV Excel JSON"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts, self.links, self.language = [], [], None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.texts += [value or "" for name, value in attrs.items() if SPOKEN.fullmatch(name)]
        self.language = self.language or attrs.get("lang")
        if tag == "a" and "hreflang" not in attrs and not attrs["href"].startswith("mailto:"):
            self.links.append(attrs["href"])

    def handle_data(self, data):
        if self.cdata_elem == "script":  # JSON, whose sentences a script shows
            self.texts += [text for text in json.loads(data).values() if str(text).endswith(".")]
        else:
            self.texts.append(data)


def words(text):
    """Those of three letters or more, leaving out titles, addresses, codes and fingerprints."""
    text = re.sub(r"<iframe.*</iframe>|list\.json", " ", text)
    prose = re.sub(r"(Council|Regional) list|{\w+}|\S*(?:[/@]|\d)\S*|\b[A-Z-]{4,}\b", " ", text)
    return set(re.findall(r"[^\W\d_]{3,}", prose))


@cache
def known_words(language):
    entries = translations.read(language).translated_entries()
    texts = [text for entry in entries for text in (entry.msgstr, *entry.msgstr_plural.values())]
    with translation.override(language):
        texts += map(str, MONTHS.values())
    texts += [NAMES, *dict(settings.LANGUAGES).values()]
    return words(re.sub(r"%\(\w+\)\w|<[^>]*>", " ", " ".join(texts)))


def assert_wholly_in(language, html):
    page = Page(html)
    assert page.language == language, page.language
    strangers = words(" ".join(page.texts)) - known_words(language)
    assert not strangers, {text.strip() for text in page.texts if words(text) & strangers}
    return page


def speaking(language):
    return Client(headers={"Accept-Language": language})


def crawl(language, start):
    """Reads one page of each kind that links lead to, and every place's. Gives the routes."""
    client, waiting, seen = speaking(language), [start], {}
    for address in waiting:
        match = resolve(urlsplit(address).path)
        kind = (match.view_name, match.view_name.endswith(":place") and match.kwargs["place"])
        if kind not in seen and is_translated_route(match.view_name):
            seen[kind] = match.url_name
            # An embedded list follows its address, and never the browser.
            query = {"language": language} if match.url_name == "embed" else None
            page = assert_wholly_in(language, client.get(address, query).text)
            waiting += [urljoin(address, link) for link in page.links]
    return set(seen.values())


def publish_alone(vote, run_jobs):
    officer = first_officer(change(vote, one_officer_certifies=True))
    version = vote.versions.first() or start_count(election=vote, actor=officer)
    run_jobs()
    version.refresh_from_db()
    sign(version=version, officer=officer, fingerprint=version.fingerprint)
    publish(version=version, officer=officer)
