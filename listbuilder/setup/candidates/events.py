from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class CandidatesAdded(Event):
    kind = "candidates_added"
    sentence = _("Added to the candidates: %(names)s.")

    count: int
    names: str = private()


class CandidateChanged(Event):
    kind = "candidate_changed"
    sentence = _("Changed the statement or photo of %(name)s.")

    name: str = private()


class CandidateRenamed(Event):
    kind = "candidate_renamed"
    sentence = _("Changed the name “%(old)s” to “%(new)s”.")

    old: str = private()
    new: str = private()


class CandidateRemoved(Event):
    kind = "candidate_removed"
    sentence = _("Removed %(name)s from the candidates.")

    name: str = private()


class CandidatesFrozen(Event):
    kind = "candidates_frozen"
    sentence = _("Froze the candidates, %(count)s in all: %(names)s.")

    count: int
    candidates_sha256: str
    names: str = private()


class LotDrawn(Event):
    kind = "lot_drawn"
    sentence = _("Drew the lot at random. In a tie, the earlier of these names wins: %(names)s.")

    lot_seed: str
    order: tuple[int, ...]
    names: str = private()


class CandidateWithdrawn(Event):
    kind = "candidate_withdrawn"
    sentence = _("Recorded that %(name)s has withdrawn. Reason: %(reason)s")

    number: int
    name: str = private()
    reason: str = private()


class AnswersChanged(Event):
    kind = "answers_changed"
    sentence = _("Changed the answers of %(name)s.")

    name: str = private()


class AdviceFrozen(Event):
    kind = "advice_frozen"
    sentence = _("Froze the advisory order of %(adviser)s: %(names)s.")

    places: tuple[tuple[int, int], ...]  # each advised candidate's number and place
    adviser: str = private()
    names: str = private()
