"""One person's browser. It keeps their cookies, and sends a request again until it is answered."""

from typing import Any

import httpx

from listbuilder.rehearsal.journal import PATIENCE, Journal, Mishap
from listbuilder.rehearsal.page import Answer, Page, Submission

# After this many server errors for one request, another try would only fill the report.
MOST_FAILURES = 3


class Site:
    """The installation's address, and the connections that all browsers share."""

    def __init__(self, url: str, journal: Journal) -> None:
        self.url, self.journal = url, journal
        self.transport = httpx.HTTPTransport(limits=httpx.Limits(max_connections=None))

    def close(self) -> None:
        self.transport.close()


class Browser:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.page = Page(site.url, 0, b"")
        self._client = httpx.Client(
            transport=site.transport,
            follow_redirects=True,
            timeout=PATIENCE,
            trust_env=False,  # A proxy must not see what is meant for this machine.
            event_hooks={"request": [self._stay_on_site]},
        )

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
            return self._request("GET", form.url, params=form.fields)
        return self._request("POST", form.url, data=form.fields, files=form.files or None)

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

    def _request(self, method: str, url: str, **content: Any) -> Page:
        journal, failures = self.site.journal, 0
        for _try in journal.tries("The server did not answer."):
            journal.count("requests")
            try:
                response = self._client.request(method, url, **content)
            except httpx.TransportError:
                journal.count("unanswered")
                continue
            if not response.is_server_error:
                break
            journal.error(f"{method} {response.url.path} gave status {response.status_code}.")
            if (failures := failures + 1) == MOST_FAILURES:
                raise Mishap("The server kept failing.")
        return Page(str(response.url), response.status_code, response.content)

    def _stay_on_site(self, request: httpx.Request) -> None:
        if not str(request.url).startswith(f"{self.site.url}/"):
            raise Mishap(f"A link leads away from the rehearsal, to {request.url.host}.")
