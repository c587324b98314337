from django import template

from listbuilder.hosting.backups.models import Restoration
from listbuilder.setup.elections.models import Election

register = template.Library()


@register.simple_tag
def restoration_of(election: Election) -> Restoration | None:
    return Restoration.of(election)


@register.simple_tag
def interrupted_vote() -> Restoration | None:
    """Any restored vote that is not over. A link that was lost names no election."""
    running = Restoration.objects.filter(
        state=Election.State.PAUSED,
        election__state__in=[Election.State.PAUSED, Election.State.OPEN],
    )
    return running.select_related("election").order_by("backup_at").first()
