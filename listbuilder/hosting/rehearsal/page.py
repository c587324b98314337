"""A page as its reader sees it: text, links, and forms with their buttons."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urljoin

from lxml import etree

from listbuilder.hosting.rehearsal.journal import Mishap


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

    def _lacks(self, what: str) -> Mishap:
        return Mishap(f"Missed {what} on a page with status {self.status}: {self.text[:400]}")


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
