from datetime import UTC, datetime
from fractions import Fraction

import polib
import pytest
from django.utils import translation

from listbuilder.core.languages import catalogues, checking, scope
from listbuilder.core.languages.extracting import Text, in_template, texts_in_scope
from listbuilder.core.mail.letters import kinds
from listbuilder.outcome.results.tables import rounded
from listbuilder.setup.elections.models import Election
from tests.access.test_every_route import declarations

# Open to everybody, but no page for members: files, probes, and the ways in for officers.
ENGLISH = (
    "accounts:",
    "branding:",
    "jobs:",
    "office:join",
    "health",
    "sample",
    "candidates:photo",
    "results:published:export",
)
MAILS_TO_OFFICERS = """choose_password role_invitation test opening_missed collect_share
    hand_in_share ready withdrawal_notice lower_place_notice"""


def test_whatever_members_see_is_translated():
    texts = texts_in_scope()
    assert Text("Cast my ballot") in texts
    assert Text("Close voting") not in texts
    faults = [
        f"{language}: {fault}"
        for language in catalogues.translated_languages()
        for fault in checking.faults(catalogues.read(language), texts)
    ]
    assert faults == [], "See docs/programmers/languages.md."


def test_every_route_that_needs_no_account_is_in_scope():
    public = {name for name, route in declarations() if "anonymous" in route.get | route.post}
    assert {n for n in public if not scope.covers_route(n) and not n.startswith(ENGLISH)} == set()


def test_every_mail_to_a_member_is_in_scope():
    writers = {kind.write.__name__ for kind in kinds().values()}
    in_scope = {name for line in scope.MODULES if "/mails.py" in line for name in line.split()}
    assert writers - in_scope == set(MAILS_TO_OFFICERS.split())


def test_texts_are_extracted_as_django_looks_them_up():
    source = """{% translate "It’s 100%" %}{% include "x" with a=_('Main') %}
        {# {% translate "No" %} #}
        {% blocktranslate trimmed count n=1 context "c" %}
          <a href="{{ url }}">{{ n }}</a> isn't {% plural %} {{ n }}
        {% endblocktranslate %}"""
    assert list(in_template(source)) == [
        Text("It’s 100%%"),
        Text("Main"),
        Text("""<a href="%(url)s">%(n)s</a> isn't""", "%(n)s", "c"),
    ]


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
    found = "".join(checking.faults(catalogue, {Text(english): ["a.html"]}))
    assert found.partition(" ")[0].rstrip(":") == fault


def test_an_update_adds_new_texts_and_loses_no_translation():
    catalogue = catalogues.read("de")
    before = len(catalogue)
    new = checking.updated(catalogue, {Text("One", "Many"): ["a.html"], Text("Copy"): ["b.html"]})
    new = polib.pofile(str(new))
    assert new.find("One").msgstr_plural == {0: "", 1: ""}
    assert new.find("Copy").msgstr == "Kopieren"
    assert len(new.obsolete_entries()) == before - 1


def test_a_new_language_gets_its_plural_forms_once_its_header_gives_their_number():
    texts = {Text("One", "Many"): ["a.html"]}
    catalogue = polib.pofile(str(checking.updated(catalogues.read("pl"), texts)))
    catalogue.metadata["Plural-Forms"] = "nplurals=3; plural=n % 3;"
    catalogue = polib.pofile(str(checking.updated(catalogue, texts)))
    assert catalogue.find("One").msgstr_plural == {0: "", 1: "", 2: ""}


@pytest.mark.parametrize(
    ("language", "moment", "figure", "nought"),
    [
        ("en-gb", "7 March 2027, 18:30 CET", "2.33", "0 ballots"),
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
