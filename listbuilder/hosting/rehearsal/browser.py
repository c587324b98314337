"""One person's browser. It keeps their cookies, and sends a request again until it is answered.

It is built on `http.client`, because a fuller client costs as much as the server's answer does.
That would be taken from the server's processors, and make a cast look more like a minimal POST.
"""

import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from http.client import HTTPConnection, HTTPException, HTTPResponse
from itertools import cycle
from urllib.parse import urlencode, urljoin, urlsplit

from listbuilder.hosting.rehearsal.journal import PATIENCE, Journal, Mishap
from listbuilder.hosting.rehearsal.page import Answer, Page, Submission

# After this many server errors for one request, another try would only fill the report.
MOST_FAILURES = 3
MOST_REDIRECTS = 10

# gunicorn hangs up after two, and a request sent at that moment would get no answer.
SECONDS_KEPT_OPEN = 1


class Site:
    """Stands for the proxy: it keeps connections open, and takes the web servers in turn."""

    def __init__(self, url: str, ports: Sequence[int], journal: Journal) -> None:
        self.url, self.journal = url, journal
        self._host = urlsplit(url).netloc
        self._ports = cycle(ports)
        self._idle: dict[int, list[tuple[HTTPConnection, float]]] = {port: [] for port in ports}

    def ask(
        self, method: str, url: str, headers: dict[str, str], body: bytes | None
    ) -> tuple[HTTPResponse, bytes]:
        if not url.startswith(f"{self.url}/"):
            raise Mishap(f"A link leads away from the rehearsal, to {urlsplit(url).hostname}.")
        path = url.removeprefix(self.url).partition("#")[0]
        connection, started = self._connection(next(self._ports)), time.perf_counter()
        try:
            connection.request(method, path, body, {"Host": self._host, **headers})
            response = connection.getresponse()
            content = response.read()
        except BaseException:
            connection.close()
            raise
        self.journal.latencies["request"].append(time.perf_counter() - started)
        self._idle[connection.port].append((connection, time.monotonic()))
        return response, content

    def close(self) -> None:
        for connections in self._idle.values():
            for connection, _since in connections:
                connection.close()

    def _connection(self, port: int) -> HTTPConnection:
        with suppress(IndexError):
            connection, since = self._idle[port].pop()
            if time.monotonic() > since + SECONDS_KEPT_OPEN:
                connection.close()  # The next request opens it again.
            return connection
        return HTTPConnection("127.0.0.1", port, timeout=PATIENCE)


class Browser:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.page = Page(site.url, 0, b"")
        self._cookies: dict[str, str] = {}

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
        if form.files:
            return self._request("POST", form.url, *_multipart(form))
        fields = urlencode(form.fields, doseq=True)
        if form.method == "GET":
            return self._request("GET", urljoin(form.url, f"?{fields}"))
        return self._request("POST", form.url, "application/x-www-form-urlencoded", fields.encode())

    def download(self, link: str) -> bytes:
        return self._request("GET", self.page.link(link)).content

    def wait_for(self, text: str) -> Page:
        """Reload the page until it has these words. Any change on it renews one's patience."""
        while text not in self.page.text:
            before = self.page.text
            for _try in self.site.journal.tries(f"Waited in vain for “{text}”: {before[:400]}"):
                if self.open(self.page.url).text != before:
                    break
        return self.page

    def _request(self, method: str, url: str, kind: str = "", body: bytes | None = None) -> Page:
        for _redirect in range(MOST_REDIRECTS):
            response, content = self._until_answered(method, url, kind, body)
            for cookie in response.headers.get_all("Set-Cookie", []):
                name, _equals, value = cookie.partition(";")[0].partition("=")
                self._cookies[name] = value
                if "Max-Age=0" in cookie:
                    del self._cookies[name]
            if response.status not in (301, 302, 303):
                return Page(url, response.status, content)
            method, url, kind, body = "GET", urljoin(url, response.headers["Location"]), "", None
        raise Mishap("A page kept redirecting.")

    def _until_answered(
        self, method: str, url: str, kind: str, body: bytes | None
    ) -> tuple[HTTPResponse, bytes]:
        headers = {"Cookie": "; ".join(map("=".join, list(self._cookies.items())))}
        if kind:
            headers |= {"Content-Type": kind, "Origin": self.site.url}
        journal, failures = self.site.journal, 0
        for _try in journal.tries("The server did not answer."):
            journal.count("requests")
            try:
                response, content = self.site.ask(method, url, headers, body)
            except (OSError, HTTPException):
                journal.count("unanswered")
                continue
            if response.status < 500:
                break
            journal.error(f"{method} {urlsplit(url).path} gave status {response.status}.")
            if (failures := failures + 1) == MOST_FAILURES:
                raise Mishap("The server kept failing.")
        return response, content


def _multipart(form: Submission) -> tuple[str, bytes]:
    parts = [(f'name="{name}"', v.encode()) for name, values in form.fields.items() for v in values]
    parts += [(f'name="{name}"; filename="{f[0]}"', f[1]) for name, f in form.files.items()]
    boundary = secrets.token_hex(16)
    body = b"".join(
        f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode()
        + value
        + b"\r\n"
        for names, value in parts
    )
    return f"multipart/form-data; boundary={boundary}", body + f"--{boundary}--\r\n".encode()
