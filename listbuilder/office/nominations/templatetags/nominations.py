from django import template
from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.office.nominations.models import Call, Nomination, Participant
from listbuilder.setup.candidates.models import Candidate, Question
from listbuilder.setup.elections.models import Election

register = template.Library()


@register.simple_tag
def nominations_are_open() -> bool:
    """In any election. Which one is told only to its members."""
    now = timezone.now()
    return Call.objects.filter(opens_at__lte=now, closes_at__gt=now).exists()


@register.simple_tag
def waiting_wishes(election: Election) -> QuerySet[Participant]:
    return election.participants.filter(wish_pending=True).select_related("candidate")


@register.simple_tag
def answers_of(words: Nomination | Candidate, election: Election) -> list[tuple[Question, str]]:
    """The confidential ones too."""
    given = words.given_answers()
    return [(q, given[str(q.pk)]) for q in election.questions.all() if str(q.pk) in given]
