"""What a messenger or a social network shows of a shared link, by the Open Graph protocol."""

from typing import Any

from django import template
from django.conf import settings
from django.template import Context
from django.utils.translation import gettext as _

from listbuilder.outcome.results.models import ListVersion
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.standing import standing_label

register = template.Library()

NAMES_SHOWN = 5


@register.inclusion_tag("components/link_preview.html", takes_context=True)
def link_preview(
    context: Context, election: Election, version: ListVersion | None = None, page: str = ""
) -> dict[str, Any]:
    """For the head of a public page. With a version it tells the top of that list."""
    look, notes = context["party_look"], [standing_label(election)]
    image, about = look.logo_url, str(election.shown_description)
    if election.advisory:
        notes.append(_("Advisory vote"))
    if version:
        if version.replaced_by:
            notes.append(_("A later version has replaced this list.").rstrip("."))
        order = version.result.order
        about = ", ".join(f"{place}. {name}" for place, name in enumerate(order[:NAMES_SHOWN], 1))
        about += " …" if len(order) > NAMES_SHOWN else ""
        if not image and (first := election.candidates.filter(name__in=order[:1]).first()):
            image = first.photo_url
    return {
        "title": f"{page}: {election}" if page else election.shown_title,
        "description": ". ".join(filter(None, [*notes, about])),
        "site": look.name,
        "url": settings.PUBLIC_URL + context["request"].path,
        "image": image and settings.PUBLIC_URL + image,
    }
