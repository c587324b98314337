from django import template
from django.utils import timezone

from listbuilder.office.nominations.models import Call

register = template.Library()


@register.simple_tag
def nominations_are_open() -> bool:
    """In any election. Which one is told only to its members."""
    now = timezone.now()
    return Call.objects.filter(opens_at__lte=now, closes_at__gt=now).exists()
