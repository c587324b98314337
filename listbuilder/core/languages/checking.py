"""Holds a catalogue against the texts in scope, and brings it up to date with them."""

import re
from collections import Counter
from collections.abc import Iterator

import polib

from listbuilder.core.languages.extracting import Text

# A placeholder of Python's or of a script's, a percent sign, or a piece of markup.
_FIXED = re.compile(r"%\(\w+\)[-.\d]*[a-z]|%%|%|{\w*}|<[^>]*>|[<>]|&\w+;")


def text_of(entry: polib.POEntry) -> Text:
    return Text(entry.msgid, entry.msgid_plural, entry.msgctxt or "")


def faults(catalogue: polib.POFile, texts: dict[Text, list[str]]) -> Iterator[str]:
    forms = _plural_forms(catalogue)
    if not forms:
        yield "The header has no Plural-Forms."
    entries = {text_of(entry): entry for entry in catalogue if not entry.obsolete}
    for text, files in texts.items():
        entry = entries.get(text)
        if entry is None or not entry.translated():
            yield f"missing: {text.english!r} in {files[0]}"
        elif fault := _fault(entry, forms):
            yield f"{fault}: {text.english!r}"


def updated(catalogue: polib.POFile, texts: dict[Text, list[str]]) -> polib.POFile:
    """With an entry for each text. A translation that lost its text stays, commented out."""
    new = polib.POFile(wrapwidth=0)
    new.header, new.metadata = catalogue.header, catalogue.metadata
    old = {text_of(entry): entry for entry in catalogue}
    for text, files in texts.items():
        entry = old.pop(text, None) or polib.POEntry(
            msgid=text.english, msgid_plural=text.plural, msgctxt=text.context or None
        )
        for form in range(_plural_forms(catalogue) if text.plural else 0):
            entry.msgstr_plural.setdefault(form, "")
        entry.obsolete, entry.occurrences = False, [(file, "") for file in files]
        new.append(entry)
    for entry in old.values():
        if entry.msgstr or any(entry.msgstr_plural.values()):
            entry.obsolete, entry.occurrences = True, []
            new.append(entry)
    return new


def _plural_forms(catalogue: polib.POFile) -> int:
    found = re.search(r"nplurals=(\d+)", catalogue.metadata.get("Plural-Forms", ""))
    return int(found[1]) if found else 0


def _fault(entry: polib.POEntry, forms: int) -> str:
    words = list(entry.msgstr_plural.values()) or [entry.msgstr]
    if entry.msgid_plural and len(words) != forms:
        return f"needs {forms} plural forms"
    english = [entry.msgid_plural or entry.msgid]
    for form, translation in enumerate(words):
        # French counts nought as singular, so the first form may need the plural's number.
        models = [*english, entry.msgid] if form == 0 else english
        if _fixed(translation) not in map(_fixed, models):
            return "placeholders or markup differ"
        if translation.count('"') != english[0].count('"'):
            return "has a straight quotation mark, which could end an attribute"
    return ""


def _fixed(words: str) -> Counter[str]:
    return Counter(_FIXED.findall(words))
