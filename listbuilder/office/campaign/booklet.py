"""What the booklet holds, and in which order."""

from dataclasses import dataclass

from django.db.models import Prefetch
from django.utils.crypto import salted_hmac

from listbuilder.office.nominations.selectors import promises
from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.identity import fold
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.candidates.models import Answer, Candidate
from listbuilder.setup.elections.models import Election


@dataclass(frozen=True)
class Page:
    """All that a reader may see of one candidate."""

    candidate: Candidate
    tags: list[str]
    answers: list[Answer]
    left: bool  # after the count, as the published list tells

    @property
    def places(self) -> str:
        return next((answer.text for answer in self.answers if answer.question.asks_places), "")

    def matches(self, search: str, tag: str) -> bool:
        if tag and tag not in self.tags:
            return False
        words = fold(search).split()
        candidate = self.candidate
        texts = [candidate.name, candidate.statement, *self.tags]
        if candidate.statement_second and candidate.election.second_language:
            texts.append(candidate.statement_second)
        text = fold(" ".join([*texts, *(answer.text for answer in self.answers)])) if words else ""
        return all(word in text for word in words)


def pages_of(election: Election, published: ListVersion | None) -> list[Page]:
    """In the order of the lot."""
    # An officer may have made public a tag that somebody declared as a private one.
    promised = {tag for tag, _name in promises(election)}
    tags = election.tags.filter(public=True).exclude(name__in=promised)
    answers = Answer.objects.filter(question__public=True).select_related("question")
    candidates = people_on_ballot(election).prefetch_related(
        Prefetch("tags", tags), Prefetch("answers", answers)
    )
    left = published.rules.own_balance.left if published else ()
    return [
        Page(each, [tag.name for tag in each.tags.all()], [*each.answers.all()], each.name in left)
        for each in _by_lot(election, published, list(candidates))
    ]


def _by_lot(
    election: Election, published: ListVersion | None, candidates: list[Candidate]
) -> list[Candidate]:
    """Until the count's lot is drawn, the booklet has one of its own, which no spelling sways."""
    if all(candidate.lot_position for candidate in candidates):
        return sorted(candidates, key=lambda c: c.lot_position or 0)
    if published:  # An uploaded file's lot comes with its count.
        lot = list(published.result.names(published.result.lot))
        return sorted(candidates, key=lambda c: lot.index(c.name) if c.name in lot else len(lot))
    return sorted(
        candidates, key=lambda c: salted_hmac("booklet", f"{election.pk} {c.pk}").digest()
    )
