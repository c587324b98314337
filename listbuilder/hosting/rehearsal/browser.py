"""A browser without a screen: it reads pages, follows their links and sends their forms."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from typing import Any
from urllib.parse import urljoin, urlsplit

from lxml import etree
from requests import PreparedRequest, RequestException, Response, Session
from requests.adapters import HTTPAdapter

from listbuilder.hosting.rehearsal.journal import SECONDS_TO_WAIT, Journal, RehearsalError

# After this many server errors for one request, another try would only fill the report.
MOST_FAILURES = 3
MOST_CONNECTIONS = 100

# `serve` closes a connection after ten idle seconds. A request that is sent on it at that moment
# gets no answer, so none is kept for so long.
SECONDS_TO_KEEP_CONNECTIONS = 5


class Element:
    def __init__(self, node: Any) -> None:
        self.node = node
        self.tag: str = node.tag
        self.attributes: dict[str, str] = node.attrib

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.node.itertext()).split())

    def find(self, *tags: str, class_: str = "") -> Iterator["Element"]:
        """The elements below this one, of any tag if none is given."""
        for node in self.node.iterdescendants(*tags):
            if not class_ or class_ in node.get("class", "").split():
                yield Element(node)


def _parse(content: bytes) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True)
    root = etree.fromstring(content + b"<p>", parser)  # Even an empty answer has a root then.
    etree.strip_elements(root, "template", with_tail=False)
    for hidden in root.xpath("//*[@hidden]"):  # Its words are not seen, but its fields are sent.
        for node in hidden.iter():
            node.text = None
            if node is not hidden:
                node.tail = None
    return Element(root)


@dataclass(frozen=True)
class Submission:
    """A form as the browser sends it, which can be sent more than once."""

    method: str
    url: str
    fields: dict[str, list[str]]
    files: dict[str, tuple[str, bytes]]


# What is typed into a field, or a file's name and content. "" clears a checkbox.
Answer = str | tuple[str, bytes]


@dataclass(frozen=True)
class Page:
    url: str
    status: int
    content: bytes

    @cached_property
    def root(self) -> Element:
        return _parse(self.content)

    @cached_property
    def text(self) -> str:
        return next(self.root.find("main"), self.root).text

    def expect(self, text: str) -> "Page":
        if text not in self.text:
            raise self._lacks(f"the words “{text}”")
        return self

    def part(self, class_: str) -> Element:
        for element in self.root.find(class_=class_):
            return element
        raise self._lacks(f"a part “{class_}”")

    def link(self, text: str) -> str:
        """The address of the link with these words, or else of the first that contains them."""
        links = [link for link in self.root.find("a") if text in link.text]
        if not links:
            raise self._lacks(f"a link “{text}”")
        best = min(links, key=lambda link: link.text != text)
        return urljoin(self.url, best.attributes["href"])

    def form(self, button: str, **answers: Answer) -> Submission:
        """What pressing this button sends, with these answers in place of the form's own."""
        for form in self.root.find("form"):
            for pressed in form.find("button"):
                if button in pressed.text:
                    return self._fill(form, pressed, answers)
        raise self._lacks(f"a button “{button}”")

    def _fill(self, form: Element, button: Element, answers: dict[str, Answer]) -> Submission:
        fields, files = _values(form), {}
        for name, answer in answers.items():
            if name not in fields:
                raise self._lacks(f"a field “{name}”")
            if isinstance(answer, str):
                fields[name] = [answer]
            else:
                fields[name], files[name] = [], answer
        if "name" in button.attributes:
            fields[button.attributes["name"]] = [button.attributes.get("value", "")]
        action = button.attributes.get("formaction") or form.attributes.get("action", "")
        method = form.attributes.get("method", "get").upper()
        return Submission(method, urljoin(self.url, action), fields, files)

    def _lacks(self, what: str) -> RehearsalError:
        return RehearsalError(
            f"Missed {what} on a page with status {self.status}: {self.text[:400]}"
        )


def _values(form: Element) -> dict[str, list[str]]:
    """What each of a form's fields sends if nobody touches it."""
    values: dict[str, list[str]] = {}
    for control in form.find("input", "select", "textarea"):
        attributes = control.attributes
        if "name" not in attributes or "disabled" in attributes:
            continue
        sent = values.setdefault(attributes["name"], [])
        if control.tag == "textarea":
            sent.append((control.node.text or "").removeprefix("\n"))
        elif control.tag == "select":
            options = [option.attributes for option in control.find("option")]
            chosen = [option for option in options if "selected" in option] or options[:1]
            sent.extend(option["value"] for option in chosen)
        elif attributes.get("type") in ("checkbox", "radio"):
            if "checked" in attributes:
                sent.append(attributes.get("value", "on"))
        elif attributes.get("type") != "file":
            sent.append(attributes.get("value", ""))
    return values


class Site(HTTPAdapter):
    """Stands for the proxy: it keeps connections open, and takes the web servers in turn."""

    def __init__(self, url: str, ports: Sequence[int], journal: Journal) -> None:
        super().__init__(pool_maxsize=MOST_CONNECTIONS)
        self.url, self.journal = url, journal
        self._ports = cycle(ports)
        self._renewed_at = time.perf_counter()

    def send(self, request: PreparedRequest, *_: Any, **__: Any) -> Response:
        """Send the request again until it is answered."""
        url = str(request.url)
        if not url.startswith(f"{self.url}/"):
            raise RehearsalError(
                f"A link leads away from the rehearsal, to {urlsplit(url).hostname}."
            )
        failures = 0
        for _try in self.journal.tries("The server did not answer."):
            self.journal.count("requests")
            try:
                response = self._forward(request)
            except RequestException:
                self.journal.count("unanswered")
                continue
            if response.status_code < 500:
                break
            path = urlsplit(url).path
            self.journal.error(f"{request.method} {path} gave status {response.status_code}.")
            if (failures := failures + 1) == MOST_FAILURES:
                raise RehearsalError("The server kept failing.")
        response.url = url
        return response

    def _forward(self, request: PreparedRequest) -> Response:
        forwarded, started = request.copy(), time.perf_counter()
        if started > self._renewed_at + SECONDS_TO_KEEP_CONNECTIONS:
            self.poolmanager.clear()  # Requests that are under way keep theirs.
            self._renewed_at = started
        forwarded.url = f"http://127.0.0.1:{next(self._ports)}{request.path_url}"
        forwarded.headers["Host"] = urlsplit(self.url).netloc
        response = super().send(forwarded, timeout=SECONDS_TO_WAIT)
        response.content  # noqa: B018 - an answer that breaks off must fail here
        self.journal.latencies["request"].append(time.perf_counter() - started)
        return response


class Browser:
    """One person's browser, with their cookies and the page that they are on."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.page = Page(site.url, 0, b"")
        self._session = Session()
        self._session.trust_env = False
        self._session.mount("http://", site)
        self._session.mount("https://", site)

    def open(self, url: str) -> Page:
        self.page = self._request("GET", url)
        return self.page

    def follow(self, link: str) -> Page:
        return self.open(self.page.link(link))

    def press(self, button: str, **answers: Answer) -> Page:
        self.page = self.send(self.page.form(button, **answers))
        return self.page

    def send(self, form: Submission) -> Page:
        """Send a form without leaving the present page, as for a download."""
        if form.method == "GET":
            return self._request("GET", form.url.partition("?")[0], params=form.fields)
        origin = {"Origin": self.site.url}
        return self._request("POST", form.url, data=form.fields, files=form.files, headers=origin)

    def download(self, link: str) -> bytes:
        return self._request("GET", self.page.link(link)).content

    def fetch(self, url: str, body: str | None = None) -> Page:
        """As a page's script does."""
        return self._request("GET" if body is None else "POST", url, data=body and body.encode())

    def wait_for(self, text: str) -> Page:
        """Reload the page until it has these words. Any change on it renews the time limit."""
        while text not in self.page.text:
            before = self.page.text
            for _try in self.site.journal.tries(f"Waited in vain for “{text}”: {before[:400]}"):
                if self.open(self.page.url).text != before:
                    break
        return self.page

    def _request(self, method: str, url: str, **options: Any) -> Page:
        response = self._session.request(method, url, **options)
        return Page(response.url, response.status_code, response.content)
