"""Names are sorted and found alike on the screen, with or without JavaScript, and on paper."""

from listbuilder.party.members.identity import fold
from listbuilder.setup.candidates.models import Candidate
from listbuilder.vote.paper.ballot_paper import BallotPaper
from listbuilder.vote.voting.views.ballot_page import in_order
from tests.fixtures.votes import change

NAMES = ["Zoë O’Neill", "Œuvray", "Ærø", "Łukasz Weiß", "İpek Yıldız", "Đorđe", "Νίκος"]


def test_the_screen_and_the_paper_have_one_alphabet(new_vote):
    change(new_vote, name_order="alphabet")
    candidates = Candidate.objects.bulk_create(
        Candidate(election=new_vote, number=n, name=name) for n, name in enumerate(NAMES, 1)
    )

    on_screen = in_order(candidates, new_vote, voter="1")

    assert [candidate.number for candidate in on_screen] == [3, 6, 5, 4, 2, 1, 7]
    assert list(BallotPaper(new_vote).lines.values()) == on_screen


def test_the_script_searches_as_the_server_does(page):
    page.goto("/")
    script = "async (names) => names.map((await import('/static/js/voting/ballot.js')).folded)"

    assert page.evaluate(script, NAMES) == [fold(name) for name in NAMES]
