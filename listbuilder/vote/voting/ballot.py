"""The ballot as one voter sees it, and their changes to a ranking that lives only in the form."""

import hmac
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from listbuilder.party.members.search import fold
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.keyfolder import KeyFolder

_NUMBER = r"[0-9]{1,4}"


def in_order(candidates: Iterable[Candidate], election: Election, voter: str) -> list[Candidate]:
    """The candidates in the order that the rules give this voter."""
    if election.name_order == Election.NameOrder.ALPHABET:
        return sorted(candidates, key=lambda c: (fold(c.name), c.number))
    if election.name_order == Election.NameOrder.LOT:
        return sorted(candidates, key=lambda c: (c.lot_position or 0, c.number))
    # Only an officer's preview is shown while the vote is not open.
    is_open = election.state == Election.State.OPEN
    seed = KeyFolder(election.pk).order_seed() if is_open else str(election.pk)
    return sorted(
        candidates,
        key=lambda c: hmac.digest(seed.encode(), f"{voter} {c.number}".encode(), "sha256"),
    )


def matches(name: str, search: str) -> bool:
    return all(word in fold(name) for word in fold(search).split())


def read_ranking(field: str) -> list[int] | None:
    """Numbers with commas between them, or None for anything that our forms do not send."""
    if not re.fullmatch(f"({_NUMBER}(,{_NUMBER}){{,999}})?", field):
        return None
    return [int(number) for number in field.split(",") if number]


def standing_only(ranking: Sequence[int], standing: Collection[int]) -> list[int]:
    return [number for number in dict.fromkeys(ranking) if number in standing]


def with_typed_places(ranking: Sequence[int], form: Mapping[str, object]) -> list[int]:
    """Move each name whose place the voter typed over. The others close up around them."""
    wanted = {}
    for place, number in enumerate(ranking, 1):
        typed = str(form.get(f"place-{number}", "")).strip()
        if re.fullmatch(_NUMBER, typed) and int(typed) != place:
            wanted[number] = max(int(typed), 1)
    moved = [number for number in ranking if number not in wanted]
    last = 0
    for number in sorted(wanted, key=wanted.__getitem__):
        last = max(wanted[number], last + 1)
        moved.insert(last - 1, number)
    return moved


def edited(ranking: Sequence[int], act: str, number: int) -> list[int]:
    """The ranking after one press of a button. A press that comes twice does no harm."""
    if number not in ranking:
        return [*ranking, number] if act == "add" else list(ranking)
    others = [other for other in ranking if other != number]
    if act not in ("remove", "unpick"):
        step = {"up": -1, "down": 1}.get(act, 0)
        others.insert(max(ranking.index(number) + step, 0), number)
    return others
