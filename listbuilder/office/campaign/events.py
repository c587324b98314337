from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class QuestionAdded(Event):
    kind = "question_added"
    sentence = _("Added a %(audience)s question for the candidates: %(text)s")

    public: bool
    required: bool
    audience: str = private()
    text: str = private()


class QuestionRemoved(Event):
    kind = "question_removed"
    sentence = _("Removed a question, with its answers: %(text)s")

    text: str = private()


class AdviceSet(Event):
    kind = "advice_set"
    sentence = _("Set the advisory order of %(adviser)s: %(names)s.")

    adviser: str = private()
    names: str = private()


class AdviceRemoved(Event):
    kind = "advice_removed"
    sentence = _("Removed the advisory order.")


class TakenDown(Event):
    kind = "words_taken_down"
    sentence = _("Took down from the presentation of %(name)s: %(removed)s. Reason: %(reason)s")

    number: int
    candidates_sha256: str  # of all the candidates, afterwards
    name: str = private()
    removed: str = private()
    reason: str = private()
