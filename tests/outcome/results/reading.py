"""Reads a response as a visitor without JavaScript would."""

import re
from html import unescape
from urllib.parse import urljoin


def text_of(markup):
    markup = re.sub("</?bdi>", "", getattr(markup, "text", markup))
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def links_of(response):
    """Each link in the page's content as (text, address)."""
    content = response.text.partition("<main")[2].partition("</main>")[0]
    found = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', content, re.DOTALL)
    here = response.wsgi_request.get_full_path()
    return [(text_of(text), urljoin(here, unescape(address))) for address, text in found]


def follow(client, response, text):
    address = next(address for label, address in links_of(response) if label == text)
    return client.get(address)


def table_of(response):
    rows = re.findall(r"<tr>(.*?)</tr>", response.text, re.DOTALL)
    cell = re.compile(r"<t[dh][^>]*>(.*?)</t[dh]>", re.DOTALL)
    return [[text_of(content) for content in cell.findall(row)] for row in rows]


def crawl(client, start):
    """Every page and file under the address `start` that its links reach, without queries."""
    seen, waiting = {}, [start]
    while waiting:
        address = waiting.pop()
        if address.startswith(start) and address not in seen:
            seen[address] = response = client.get(address)
            assert response.status_code == 200, address
            if response["Content-Type"].startswith("text/html"):
                waiting += [link.partition("?")[0] for _, link in links_of(response)]
    return seen
