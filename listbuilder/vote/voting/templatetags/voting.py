from django import template
from django.urls import reverse

from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.ballots import Ballots

register = template.Library()


@register.filter
def ballot_address(entry: RollEntry) -> str:
    """It asks for a code if the browser has gone on to vote for another member."""
    return f"{reverse('voting:ballot', args=[entry.election_id])}?entry={entry.pk}"


@register.simple_tag
def several_ballots(entry: RollEntry) -> Ballots | None:
    """The voter's ballots, if they have more than this one."""
    ballots = Ballots.among(entry.opened_with)
    return ballots if len(ballots.entries) > 1 and entry in ballots.entries else None
