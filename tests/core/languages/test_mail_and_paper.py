import re
from io import BytesIO

import pytest
from django.test import Client
from django.urls import reverse
from python_calamine import CalamineWorkbook

from listbuilder.core.languages.names import language_called
from listbuilder.party.members.files.headings import Field, guess
from listbuilder.party.members.models import Member
from listbuilder.settings import LANGUAGES
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.setup.rolls.services.mailing import send_invitations
from tests.core.languages.reading import Page, assert_wholly_in
from tests.fixtures.people import client_of
from tests.fixtures.votes import change, first_officer

MEMBERS = """Number,Name,Email,Sprache
1,Ada,a@example.org,Deutsch
2,Bo,b@example.org,fr_BE
3,Cleo,c@example.org,
4,Dev,d@example.org,Polski
"""


@pytest.mark.parametrize(
    "heading",
    [
        "Preferred language",
        "Korrespondenzsprache",
        "Taal",
        "Langue préférée",
        "Idioma",
        "Dewis iaith",
    ],
)
def test_a_language_column_is_guessed(heading):
    assert guess(["Number", heading], [])[Field.LANGUAGE] == 1


def test_a_language_is_known_by_its_code_or_its_names():
    cells = ["DE-at", " Français", "néerlandais", "Spanish (Spain)", "en_US", "Danish", "", "-"]
    assert [*map(language_called, cells)] == ["de", "fr", "nl", "es", "en-gb", "", "", ""]
    assert {*map(language_called, ["cy-GB", "Cymraeg", "Welsh"])} == {"cy"}
    for code, name in LANGUAGES:
        assert language_called(code) == language_called(name) == code


def test_the_imported_language_reaches_the_roll(setup_vote, import_members, run_jobs):
    import_members(MEMBERS)
    import_members("Number,Name\n1,Ada\n")  # A file without the column leaves it as it is.
    assert Member.objects.current().get(number="1").language == "de"
    choose_roll(election=setup_vote, selection=Eligibility(), officer=first_officer(setup_vote))
    run_jobs()
    roll = RollEntry.objects.of(setup_vote).order_by("number")
    assert [entry.language for entry in roll] == ["de", "fr", "", ""]


def test_mail_is_in_the_members_language_or_the_elections_or_the_one_asked_in(
    sealed_vote, run_jobs, mailoutbox
):
    change(sealed_vote, language="nl")
    RollEntry.objects.filter(number="1").update(language="de")
    RollEntry.objects.filter(number="2").update(language="fr")
    send_invitations(election=sealed_vote, actor=None)
    run_jobs()
    spanish = Client(headers={"Accept-Language": "es"})
    spanish.post(reverse("rolls:fresh_link_any"), {"email": "voter1@example.org"})
    run_jobs()
    for mail, language in zip(mailoutbox, ["de", "fr", "nl", "nl", "nl", "nl", "es"], strict=True):
        assert_wholly_in(language, mail.alternatives[0].content)
        assert_wholly_in(language, f'<p lang="{language}">{mail.subject} {mail.body}</p>')
    assert RollEntry.objects.get(number="1").language == "de"


def test_a_new_vote_starts_with_the_language_of_the_last(administrator):
    client = client_of(administrator)
    client.post(reverse("office:create"), {"title": "Liste", "language": "fr"})
    assert Election.objects.get().language == "fr"
    assert '<option value="fr" selected>' in client.get(reverse("office:create")).text


def test_papers_have_a_language_of_their_own_on_an_english_page(sealed_vote):
    change(sealed_vote, language="nl", paper_rule="paper")
    RollEntry.objects.filter(number="1").update(language="de", email="")
    RollEntry.objects.filter(number="2").update(email="")
    client = client_of(first_officer(sealed_vote))
    letters, paper = (
        reverse(f"paper:{name}", args=[sealed_vote.pk]) for name in ("letters", "ballot_paper")
    )
    for response, languages in (
        (client.post(letters, {"print": 1, "layout": ""}), ["de", "nl"]),
        (client.get(paper), ["nl"]),
        (client.get(f"{paper}?in=es"), ["es"]),
        (client.get(f"{paper}?in=xx"), ["nl"]),
    ):
        assert Page(response.text).language == "en-gb"
        sheets = re.findall("<article.*?</article>", response.text, re.DOTALL)
        for language, sheet in zip(languages, sheets, strict=True):
            assert_wholly_in(language, sheet)

    file = BytesIO(client.post(letters, {"file": 1, "layout": ""}).getvalue())
    rows = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
    assert [row[-1] for row in rows] == ["Language", "de", ""]
