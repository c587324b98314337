"""A batch from a ballot file, with its names matched to the election's candidates."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from counting.ballots import names_at
from counting.files.names import clean
from counting.files.reading import read_data
from counting.files.text import quoted
from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.party.members.search import fold
from listbuilder.setup.candidates.models import Candidate
from listbuilder.vote.paper.sheet import Ranking, Sheet

MOST_BYTES = 1024 * 1024
MOST_PAPERS = 10_000


def read_batch(
    content: bytes, answers: Collection[str], sheet: Sheet
) -> tuple[list[Ranking], list[str]]:
    """The papers, and notes for whoever checks them. The reader's CountingError passes through."""
    ballots = read_data(content, frozenset(answers))
    if ballots.total > MOST_PAPERS:
        raise Refusal(
            _("The file holds %(total)d ballots. A batch may have %(most)d, so split it.")
            % {"total": ballots.total, "most": MOST_PAPERS}
        )
    candidates = list(sheet.lines.values())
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
