from django import template

from listbuilder.outcome.results.models import published_elections
from listbuilder.setup.elections.models import Election

register = template.Library()


@register.simple_tag
def recently_published(limit: int) -> list[Election]:
    return list(published_elections()[:limit])
