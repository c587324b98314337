from datetime import datetime

from django import template

from listbuilder.setup.elections.models import Election

register = template.Library()


@register.filter
def local_time(moment: datetime | None, election: Election) -> str:
    """`{{ moment|local_time:election }}` tells a moment in the election's own time zone."""
    return election.local_time(moment) if moment else ""
