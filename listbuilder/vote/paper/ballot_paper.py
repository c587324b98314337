"""The printed ballot paper, and how marked ones are read: from a typist's shorthand, or a file."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import product
from string import ascii_uppercase

from django.utils.translation import gettext as _

from counting.ballots import names_at
from counting.files.names import clean
from counting.files.reading import read_data
from counting.files.wording import quoted
from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.party.members.identity import fold
from listbuilder.setup.candidates.advice import advice_first
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election

# Candidates' numbers from first choice to last. Those in one inner list share a rank.
Ranking = list[list[int]]

LETTERS = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))]
BLANK = "0"
DOUBTFUL = "?"


class BallotPaper:
    """Every paper has the same lines. One who withdraws keeps theirs, since papers are out."""

    def __init__(self, election: Election) -> None:
        candidates = list(election.candidates.all())
        if election.name_order == Election.NameOrder.ALPHABET:
            candidates.sort(key=lambda c: (fold(c.name), c.number))
        elif election.name_order == Election.NameOrder.ADVICE:
            candidates.sort(key=advice_first)
        else:
            candidates.sort(key=lambda c: (c.lot_position or 0, c.number))
        self.lines: dict[str, Candidate] = dict(zip(LETTERS, candidates, strict=False))
        self.least = min(election.least_choices, sum(not c.withdrawn for c in candidates))
        self.blank_allowed = election.blank_allowed
        self._letter = {c.number: letter for letter, c in self.lines.items()}

    def read(self, typed: str) -> Ranking | None:
        """None for a doubtful paper. docs/officers/paper.md has the shorthand."""
        text = re.sub(r"[,;>]", " ", unicodedata.normalize("NFKC", typed)).strip().upper()
        if text == DOUBTFUL:
            return None
        if text in (BLANK, "-"):
            return []
        if re.fullmatch(r"[-0-9\s]+", text):
            return self._down_the_boxes(re.findall(r"-|[0-9]+", text))
        if re.fullmatch(r"[A-Z]+(\s*=\s*[A-Z]+|\s+[A-Z]+)*", text):
            return self._by_letters(text)
        raise Refusal(_("Type either letters or numbers, 0 for a blank paper, or ? if in doubt."))

    def _down_the_boxes(self, boxes: list[str]) -> Ranking:
        if len(boxes) != len(self.lines):
            raise Refusal(
                _("Boxes on the paper: %(lines)d. Typed: %(typed)d. Type 0 for each empty box.")
                % {"lines": len(self.lines), "typed": len(boxes)}
            )
        ranks = defaultdict(list)
        for box, candidate in zip(boxes, self.lines.values(), strict=True):
            if box != "-" and int(box):
                ranks[int(box)].append(candidate.number)
        return [sorted(ranks[rank]) for rank in sorted(ranks)]

    def _by_letters(self, text: str) -> Ranking:
        one_line = "[A-Z]" if len(self.lines) <= len(ascii_uppercase) else "[A-Z]+"
        ranking: Ranking = []
        seen = set()
        for equal, letter in re.findall(rf"(=?)\s*({one_line})", text):
            if letter not in self.lines:
                raise Refusal(_("The paper has no line %(letter)s.") % {"letter": letter})
            if letter in seen:
                raise Refusal(_("You typed %(letter)s twice.") % {"letter": letter})
            seen.add(letter)
            if not equal:
                ranking.append([])
            ranking[-1].append(self.lines[letter].number)
        return [sorted(rank) for rank in ranking]

    def shorthand(self, ranking: Ranking | None) -> str:
        if ranking is None:
            return DOUBTFUL
        return (
            " ".join("=".join(sorted(self._letter[n] for n in rank)) for rank in ranking) or BLANK
        )

    def in_words(self, ranking: Ranking | None) -> str:
        if ranking is None:
            return _("Doubtful")
        ranks = (" = ".join(self.lines[self._letter[n]].name for n in rank) for rank in ranking)
        return " › ".join(ranks) or _("Blank")

    def described(self, ranking: Ranking | None) -> dict[str, str]:
        """For the template parts/ranking.html."""
        return {"shorthand": self.shorthand(ranking), "words": self.in_words(ranking)}

    def allows(self, ranking: Ranking) -> bool:
        """Whether the rules would have let it be cast online. A ballot ends at equal ranks."""
        if not ranking:
            return self.blank_allowed
        return len(ranking) >= self.least and all(len(rank) == 1 for rank in ranking[: self.least])


# A batch of papers from a ballot file

MOST_BYTES = 1024 * 1024
MOST_PAPERS = 10_000


def read_batch(
    content: bytes, answers: Collection[str], ballot_paper: BallotPaper
) -> tuple[list[Ranking], list[str]]:
    """The papers, and notes for whoever checks them. The reader's CountingError passes through."""
    ballots = read_data(content, frozenset(answers))
    if ballots.total > MOST_PAPERS:
        raise Refusal(
            _("The file holds %(total)d ballots. A batch may have %(most)d, so split it.")
            % {"total": ballots.total, "most": MOST_PAPERS}
        )
    candidates = list(ballot_paper.lines.values())
    matched = [_match(name, candidates) for name in ballots.candidates]
    notes = [clean(note) for note in ballots.notes]
    for index, (name, candidate) in enumerate(zip(ballots.candidates, matched, strict=True)):
        names = {"name": quoted(name), "candidate": quoted(candidate.name)}
        if matched.count(candidate) > 1:
            raise Refusal(_("Two names in the file stand for %(candidate)s.") % names)
        if name != candidate.name:
            notes.append(_("%(name)s was taken for %(candidate)s.") % names)
        if index in ballots.withdrawn and not candidate.withdrawn:
            notes.append(_("The file has %(name)s as withdrawn. That was ignored.") % names)
    papers = [
        [sorted(matched[c].number for c in names_at(rank)) for rank in ranking]
        for weight, ranking in ballots.lines
        for _copy in range(weight)
    ]
    return papers, notes


def _match(name: str, candidates: Sequence[Candidate]) -> Candidate:
    for key in (str, name_key, lambda text: fold(name_key(text))):
        found = [candidate for candidate in candidates if key(candidate.name) == key(name)]
        if len(found) == 1:
            return found[0]
    raise Refusal(
        _("The file names %(name)s, who is not a candidate. Spell the names as on the paper.")
        % {"name": quoted(name)}
    )
