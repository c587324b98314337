from django import template
from django.http import HttpRequest

from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting import session
from listbuilder.vote.voting.ballots import Ballots

register = template.Library()


@register.simple_tag
def several_ballots(request: HttpRequest, election: Election) -> Ballots | None:
    """The voter's ballots, if they have more than this one."""
    if not election.is_joint:
        return None
    ballots = Ballots.opened_by(session.credential_of(request, election.pk))
    lists = [entry.election_id for entry in ballots.entries]
    return ballots if len(lists) > 1 and election.pk in lists else None
