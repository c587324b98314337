from typing import Any

from django import template
from django.conf import settings
from django.template import Context
from django.utils.translation import get_language

from listbuilder.languages.middleware import PARAMETER, is_translated

register = template.Library()


@register.inclusion_tag("languages/switch.html", takes_context=True)
def language_switch(context: Context, form: str = "", action: str = "") -> dict[str, Any]:
    """Links to this page in each language; or buttons that send the form `form` to `action`."""
    request = context.get("request")
    if request is None or not is_translated(request):
        return {}
    query = request.GET.copy()
    choices = []
    for code, name in settings.LANGUAGES:
        query[PARAMETER] = code
        choices.append({"code": code, "name": name, "address": f"{action}?{query.urlencode()}"})
    current = get_language()
    name = dict(settings.LANGUAGES).get(current, current)
    return {"choices": choices, "current": current, "current_name": name, "form": form}
