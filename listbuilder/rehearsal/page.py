"""A page as its reader sees it: text, links, and forms with their buttons."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from html.parser import HTMLParser
from urllib.parse import urljoin

from listbuilder.rehearsal.journal import Mishap

_WITHOUT_END = {"br", "col", "hr", "img", "input", "link", "meta", "source", "wbr"}


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    children: list["Element | str"] = field(default_factory=list)

    @property
    def text(self) -> str:
        if "hidden" in self.attributes:
            return ""
        parts = (child if isinstance(child, str) else child.text for child in self.children)
        return " ".join(" ".join(parts).split())

    def find(self, *tags: str, class_: str = "") -> Iterator["Element"]:
        """The elements below this one, of any tag if none is given."""
        for child in self.children:
            if isinstance(child, Element) and child.tag != "template":
                of_class = not class_ or class_ in child.attributes.get("class", "").split()
                if of_class and (not tags or child.tag in tags):
                    yield child
                yield from child.find(*tags, class_=class_)


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = Element(tag, {name: value or "" for name, value in attrs})
        self.open[-1].children.append(element)
        if tag not in _WITHOUT_END:
            self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if any(element.tag == tag for element in self.open):
            while self.open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)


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
        builder = _Builder()
        builder.feed(self.content.decode(errors="replace"))
        return builder.open[0]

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
            sent.append("".join(map(str, control.children)).removeprefix("\n"))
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
