"""Whether candidates on several lists of a selection are one person."""

from collections.abc import Iterable

from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Selection

# In `Selection.shared`: the sets of persons whom an officer has called different people.
TOLD_APART = "told_apart"


def is_one(selection: Selection, candidates: Iterable[Candidate]) -> bool | None:
    """None until somebody has said."""
    persons = {str(candidate.person or candidate.pk) for candidate in candidates}
    if len(persons) == 1:
        return True
    apart = selection.shared.get(TOLD_APART, [])
    return False if any(persons <= set(known) for known in apart) else None
