"""Updates, checks and compiles the .po files. docs/programmers/languages.md says how to use it.

Django's `makemessages` extracts every marked text. The .po files keep those that members see.
"""

import os
import re
import shutil
import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polib
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from polib import POEntry, POFile

LOCALE = Path(__file__).parents[2] / "locale"
ROOT = Path(__file__).resolve().parents[5]

# A placeholder of Python's or of a script's, a percent sign, or a piece of markup.
_FIXED = re.compile(r"%\(\w+\)[-.\d]*[a-z]|%%|%|{\w*}|<[^>]*>|[<>]|&\w+;")


class Command(BaseCommand):
    help = "Compile the translations, and list those that are missing or faulty."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--update",
            nargs="*",
            metavar="FILE",
            help="First follow the code's changes, and add every marked text of these files. "
            "This needs GNU gettext.",
        )

    def handle(self, *args: Any, update: list[str] | None, **options: Any) -> None:
        catalogues = {language: read(language) for language in translated_languages()}
        texts = translated_texts(catalogues.values())
        if update is not None:
            texts = members_texts(marked_texts(), texts, [*map(Path, update)])
        found = []
        for language, catalogue in catalogues.items():
            path = path_of(language)
            path.parent.mkdir(parents=True, exist_ok=True)
            if update is not None:
                catalogue = updated(catalogue, texts)
                catalogue.save(str(path), newline="\n")
            path.with_suffix(".mo").write_bytes(catalogue.to_binary())
            found += [f"{language}: {fault}" for fault in faults(catalogue, texts)]
        if found:
            self.stdout.write("\n".join(found))
            raise CommandError(f"Translations to write or mend: {len(found)}.")
        self.stdout.write(f"All {len(texts)} texts are translated into every language.")


def translated_languages() -> list[str]:
    return [code for code, _name in settings.LANGUAGES if code != settings.LANGUAGE_CODE]


def path_of(language: str) -> Path:
    return LOCALE / language / "LC_MESSAGES" / "django.po"


def read(language: str) -> POFile:
    """A language that has no file yet has an empty catalogue."""
    path = path_of(language)
    return polib.pofile(str(path), wrapwidth=0) if path.exists() else POFile(wrapwidth=0)


def key(entry: POEntry) -> tuple[str, str, str]:
    return entry.msgctxt or "", entry.msgid, entry.msgid_plural


def translated_texts(catalogues: Iterable[POFile]) -> list[POEntry]:
    """What one language translates, all must."""
    entries = (entry for each in catalogues for entry in each if not entry.obsolete)
    return list({key(entry): entry for entry in entries if _has_words(entry)}.values())


def marked_texts() -> POFile:
    """Runs `makemessages` on a copy of the code, since it writes beside each template."""
    with TemporaryDirectory() as folder:
        for name in ("listbuilder", "templates"):
            skipped = shutil.ignore_patterns("locale", "__pycache__")
            shutil.copytree(ROOT / name, Path(folder, name), ignore=skipped)
        Path(folder, "locale").mkdir()
        run = subprocess.run(
            [sys.executable, "-m", "django", "makemessages", "-l", "en", "--add-location", "file"],
            cwd=folder,
            env={**os.environ, "DJANGO_SETTINGS_MODULE": ""},
            capture_output=True,
            text=True,
        )
        if run.returncode:
            raise CommandError(run.stderr)
        return polib.pofile(str(Path(folder, "locale/en/LC_MESSAGES/django.po")))


def members_texts(
    marked: Sequence[POEntry], translated: Iterable[POEntry], added: Collection[Path] = ()
) -> list[POEntry]:
    """The texts that are translated already, and all others of members' templates and of `added`.

    A template is known to be for members by a translated text that no other file has.
    """
    known = set(map(key, translated))
    whole = {path.resolve() for path in added}
    for text in marked:
        (file, _), *others = text.occurrences
        if key(text) in known and not others and not file.endswith(".py"):
            whole.add(ROOT / file)
    return [
        text
        for text in marked
        if key(text) in known or any(ROOT / file in whole for file, _ in text.occurrences)
    ]


def updated(catalogue: POFile, texts: Iterable[POEntry]) -> POFile:
    """With an entry for each text. A translation that lost its text stays, commented out."""
    new = POFile(wrapwidth=0)
    new.header, new.metadata = catalogue.header, catalogue.metadata
    old = {key(entry): entry for entry in catalogue}
    for text in texts:
        entry = old.pop(key(text), None) or POEntry(
            msgid=text.msgid, msgid_plural=text.msgid_plural, msgctxt=text.msgctxt
        )
        for form in range(_plural_forms(catalogue) if text.msgid_plural else 0):
            entry.msgstr_plural.setdefault(form, "")
        entry.obsolete, entry.occurrences = False, text.occurrences
        new.append(entry)
    for entry in filter(_has_words, old.values()):
        entry.obsolete, entry.occurrences = True, []
        new.append(entry)
    return new


def faults(catalogue: POFile, texts: Iterable[POEntry]) -> Iterator[str]:
    forms = _plural_forms(catalogue)
    if not forms:
        yield "The header has no Plural-Forms."
    entries = {key(entry): entry for entry in catalogue.translated_entries()}
    for text in texts:
        if key(text) not in entries:
            yield f"missing: {text.msgid!r} in {', '.join(file for file, _ in text.occurrences)}"
        elif fault := _fault(entries[key(text)], forms):
            yield f"{fault}: {text.msgid!r}"


def _has_words(entry: POEntry) -> bool:
    return bool(entry.msgstr) or any(entry.msgstr_plural.values())


def _plural_forms(catalogue: POFile) -> int:
    found = re.search(r"nplurals=(\d+)", catalogue.metadata.get("Plural-Forms", ""))
    return int(found[1]) if found else 0


def _fault(entry: POEntry, forms: int) -> str:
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
