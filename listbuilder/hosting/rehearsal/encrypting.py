"""What the script of a verifiable vote's ballot page does, for a browser without one."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from counting import proofs
from listbuilder.hosting.rehearsal.browser import Browser, Page, Submission
from listbuilder.hosting.rehearsal.journal import RehearsalError


def _data(page: Page, name: str) -> Any:
    found = (script for script in page.root.find("script") if script.attributes.get("id") == name)
    return next((json.loads(script.node.text) for script in found), None)


def is_encrypted(page: Page) -> bool:
    return _data(page, "terms") is not None


def let_the_server_encrypt(browser: Browser) -> None:
    browser.follow("Vote without JavaScript")
    browser.press("Let the server see my ranking")


def encrypted_form(browser: Browser, ranking: Sequence[str]) -> Submission:
    """From the ballot page, the form that casts this ranking. No request holds the ranking."""
    review = browser.send(Submission("POST", browser.page.url, {"act": ["review"]}, {}))
    browser.page = review.expect("Check your ballot")
    # Hidden parts lose their words when a page is read, and these are shown only by the script.
    shown = Page(review.url, review.status, review.content.replace(b" hidden>", b">"))
    numbers = {
        next(row.find("bdi")).text: int(row.attributes["data-number"])
        for row in shown.part("names--review").find("li")
    }
    if missing := set(ranking) - set(numbers):
        raise RehearsalError(f"The ballot lacks {sorted(missing)}.")
    sealing = _data(review, "sealing")
    ballot = proofs.make_ballot(
        proofs.Election.read(sealing["election"]),
        sealing["credential"],
        [numbers[name] - 1 for name in ranking],
        sealing["candidates"],
    )
    form = shown.form("Cast my ballot")
    return replace(form, fields=form.fields | {"ballot": [ballot]})
