"""What happens to the candidates when voting opens."""

import hashlib
import json
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from counting.lot import ticket
from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.models.election import draw_seed


@dataclass(frozen=True)
class CandidatesFrozen(Event):
    kind = "candidates_frozen"
    sentence = _("Froze the candidates, %(count)s in all: %(names)s.")

    count: int
    candidates_sha256: str
    names: str = private()


@dataclass(frozen=True)
class LotDrawn(Event):
    kind = "lot_drawn"
    sentence = _("Drew the lot at random. In a tie, the earlier of these names wins: %(names)s.")

    lot_seed: str
    order: tuple[int, ...]
    names: str = private()


def candidates_digest(election: Election) -> str:
    """Changes with any candidate's number, name, statement or photo."""
    rows = list(election.candidates.values_list("number", "name", "statement", "photo_id"))
    return hashlib.sha256(json.dumps(rows, default=str).encode()).hexdigest()


def freeze_candidates(*, election: Election, actor: User | None) -> None:
    """Log the candidates and draw their lot, in the transaction that opens the vote.

    The seed is new, since an officer who knew it could spell a name so that it wins ties.
    """
    candidates = list(election.candidates.all())
    frozen = CandidatesFrozen(
        count=len(candidates),
        candidates_sha256=candidates_digest(election),
        names="; ".join(f"{candidate.number}. {candidate.name}" for candidate in candidates),
    )
    record(election_id=election.pk, event=frozen, actor=actor)

    election.lot_seed = draw_seed()
    election.save(update_fields=["lot_seed"])
    candidates.sort(key=lambda candidate: ticket(election.lot_seed, candidate.name))
    for position, candidate in enumerate(candidates, 1):
        candidate.lot_position = position
    Candidate.objects.bulk_update(candidates, ["lot_position"])
    drawn = LotDrawn(
        lot_seed=election.lot_seed,
        order=tuple(candidate.number for candidate in candidates),
        names="; ".join(candidate.name for candidate in candidates),
    )
    record(election_id=election.pk, event=drawn, actor=actor)
