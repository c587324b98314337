from django import template
from django.conf import settings

from listbuilder.party.branding.selectors import current_look

register = template.Library()


@register.simple_tag
def mail_brand() -> dict[str, str]:
    look = current_look()
    logo = f"{settings.PUBLIC_URL}{look.logo_url}" if look.logo_url else ""
    return {"logo": logo, "colour": look.colour, "accent": look.accent}
