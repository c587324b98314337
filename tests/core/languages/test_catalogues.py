import ast
import inspect
import shutil
from datetime import UTC, datetime
from fnmatch import filter as matching
from fractions import Fraction
from pathlib import Path

import django
import polib
import pytest
from django.conf import settings
from django.utils import translation
from django.utils.dates import MONTHS

from listbuilder.core.languages.management.commands import translations
from listbuilder.core.languages.middleware import is_translated_route
from listbuilder.core.mail.letters import kinds
from listbuilder.outcome.results.tables import rounded
from listbuilder.setup.elections.models import Election
from tests.access.visits import declarations
from tests.fixtures.services import missing

# Open to everybody, but no page for members: files, probes, and the ways in for officers.
ENGLISH = (
    "accounts:",
    "branding:",
    "jobs:",
    "office:join",
    "health",
    "uploads:sample",
    "candidates:photo",
    "results:published:export",
    "results:feed",
    "selections:feed",
    "trustees:",
    "verifiable:trackers",
    "verifiable:left_out",
)
DEMO_ONLY = {"demo_vote"}
MAILS_TO_OFFICERS = """choose_password role_invitation test opening_missed collect_share
    hand_in_share ready withdrawal_notice lower_place_notice statement_notice
    proposal dispute destroy_share trustees_turn destroy_trustees_file"""


def text(english, *files, plural=""):
    return polib.POEntry(msgid=english, msgid_plural=plural, occurrences=[(f, "") for f in files])


def test_every_language_has_the_same_texts_and_is_compiled():
    catalogues = {code: translations.read(code) for code in translations.translated_languages()}
    texts = translations.translated_texts(catalogues.values())
    for language, catalogue in catalogues.items():
        assert [*translations.faults(catalogue, texts)] == [], language
        compiled = translations.path_of(language).with_suffix(".mo").read_bytes()
        is_compiled = compiled == catalogue.to_binary()
        assert is_compiled, "Run manage.py translations."


@pytest.mark.slow
def test_the_translations_have_kept_up_with_the_code():
    if not shutil.which("xgettext"):
        missing("GNU gettext is not installed.")
    marked, german = translations.marked_texts(), translations.read("de")
    texts = translations.members_texts(marked, translations.translated_texts([german]))
    english = {entry.msgid for entry in texts}
    officers = {entry.msgid for entry in marked} - english
    officers -= {"title", "name"}  # Fields' labels, which mails have only as placeholders' names.
    assert "Cast my ballot" in english
    assert "Choose at least one file." in officers
    assert [*translations.faults(german, texts)] == [], "Run manage.py translations --update."
    assert {entry.msgid for entry in german.translated_entries()} - english == set()

    in_english = set()
    for kind in kinds().values():
        (function,) = ast.parse(inspect.getsource(kind.write)).body
        nodes = (node for statement in function.body for node in ast.walk(statement))
        if officers & {node.value for node in nodes if isinstance(node, ast.Constant)}:
            in_english.add(function.name)
    assert "choose_password" in in_english
    assert in_english <= set(MAILS_TO_OFFICERS.split())


def test_every_route_that_needs_no_account_is_translated():
    routes = dict(declarations())
    public = {name for name, route in routes.items() if "anonymous" in route.get | route.post}
    assert {n for n in public if not is_translated_route(n) and not n.startswith(ENGLISH)} == set()
    assert {name for name in settings.TRANSLATED_ROUTES if not matching(routes, name)} <= DEMO_ONLY


def test_a_template_for_members_is_translated_whole():
    marked = [
        text("Cast", "ballot.html"),
        text("New", "ballot.html"),
        text("Back", "ballot.html", "rules.html"),
        text("Close", "rules.html"),
        text("Code", "forms.py"),
        text("Reason", "forms.py"),
    ]
    translated = [text("Cast"), text("Back"), text("Code")]
    found = translations.members_texts(marked, translated)
    assert [entry.msgid for entry in found] == ["Cast", "New", "Back", "Code"]
    found = translations.members_texts(marked, translated, [translations.ROOT / "forms.py"])
    assert found[-1].msgid == "Reason"


@pytest.mark.parametrize(
    ("words", "flags", "fault"),
    [
        ("<b>%(name)s</b> auf {place}", [], ""),
        ("", [], "missing"),
        ("<b>%(name)s</b> auf {place}", ["fuzzy"], "missing"),
        ("<b>%(Name)s</b> auf {place}", [], "placeholders"),
        ("<b>%(name)s</b> auf {platz}", [], "placeholders"),
        ("<b>%(name)s auf {place}", [], "placeholders"),
        ("<b>%(name)s</b> zu 5 % auf {place}", [], "placeholders"),
        ('<b>%(name)s</b> "auf" {place}', [], "has"),
    ],
)
def test_a_faulty_translation_is_named(words, flags, fault):
    english = "<b>%(name)s</b> to {place}"
    catalogue = polib.POFile()
    catalogue.metadata["Plural-Forms"] = "nplurals=2; plural=(n != 1);"
    catalogue.append(polib.POEntry(msgid=english, msgstr=words, flags=flags))
    found = "".join(translations.faults(catalogue, [text(english)]))
    assert found.partition(" ")[0].rstrip(":") == fault


def test_an_update_adds_new_texts_and_loses_no_translation():
    catalogue = translations.read("de")
    before = len(catalogue)
    new = translations.updated(catalogue, [text("One", plural="Many"), text("Copy")])
    new = polib.pofile(str(new))
    assert new.find("One").msgstr_plural == {0: "", 1: ""}
    assert new.find("Copy").msgstr == "Kopieren"
    assert len(new.obsolete_entries()) == before - 1


def test_a_new_language_gets_its_plural_forms_once_its_header_gives_their_number():
    texts = [text("One", plural="Many")]
    catalogue = polib.pofile(str(translations.updated(translations.read("pl"), texts)))
    catalogue.metadata["Plural-Forms"] = "nplurals=3; plural=n % 3;"
    catalogue = polib.pofile(str(translations.updated(catalogue, texts)))
    assert catalogue.find("One").msgstr_plural == {0: "", 1: "", 2: ""}


@pytest.mark.parametrize(
    ("language", "moment", "figure", "nought"),
    [
        ("en-gb", "7 March 2027, 18:30 CET", "2.33", "0 ballots"),
        ("cy", "7 Mawrth 2027, 18:30 CET", "2.33", "0 papur pleidleisio"),
        ("de", "7. März 2027, 18:30 Uhr CET", "2,33", "0 Stimmzettel"),
        ("es", "7 de marzo de 2027 a las 18:30 CET", "2,33", "0 papeletas"),
        ("fr", "7 mars 2027 à 18:30 CET", "2,33", "0 bulletin"),
        ("nl", "7 maart 2027, 18:30 uur CET", "2,33", "0 stembiljetten"),
    ],
)
def test_dates_numbers_and_plurals(language, moment, figure, nought):
    election = Election(time_zone="Europe/Paris")
    with translation.override(language):
        assert election.local_time(datetime(2027, 3, 7, 17, 30, tzinfo=UTC)) == moment
        assert rounded(Fraction(7, 3)) == figure
        ballots = translation.ngettext("%(total)s ballot", "%(total)s ballots", 0)
        assert ballots % {"total": 0} == nought


def test_welsh_counts_as_django_does_and_spells_july():
    djangos = polib.pofile(Path(django.__file__).parent / "conf/locale/cy/LC_MESSAGES/django.po")
    assert translations.read("cy").metadata["Plural-Forms"] == djangos.metadata["Plural-Forms"]
    with translation.override("cy"):
        two = translation.ngettext("%(total)s ballot", "%(total)s ballots", 2)
        assert (two % {"total": 2}, MONTHS[7]) == ("2 bapur pleidleisio", "Gorffennaf")
