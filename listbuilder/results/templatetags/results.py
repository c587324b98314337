from django import template

from listbuilder.elections.models import Election
from listbuilder.results.models import published_elections

register = template.Library()


@register.simple_tag
def recently_published(limit: int) -> list[Election]:
    return list(published_elections()[:limit])
