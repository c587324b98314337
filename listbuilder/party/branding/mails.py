from django.conf import settings

from listbuilder.core.mail.letters import Letterhead, use_letterhead
from listbuilder.party.branding.models import current_look


@use_letterhead
def letterhead() -> Letterhead:
    look = current_look()
    logo = look.logo_url and f"{settings.PUBLIC_URL}{look.logo_url}"
    return Letterhead(look.name, logo, look.colour, look.accent)
