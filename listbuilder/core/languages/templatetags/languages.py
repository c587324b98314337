from typing import Any

from django import template
from django.conf import settings
from django.http import HttpRequest
from django.template import Context
from django.utils.translation import get_language

from listbuilder.core.languages.middleware import PARAMETER, is_translated

register = template.Library()

PAPER_PARAMETER = "in"


@register.inclusion_tag("core/languages/switch.html", takes_context=True)
def language_switch(context: Context, form: str = "", action: str = "") -> dict[str, Any]:
    """Links to this page in each language; or buttons that send the form `form` to `action`."""
    request = context.get("request")
    if request is None or not is_translated(request):
        return {}
    current = get_language() or settings.LANGUAGE_CODE
    return {
        "choices": _choices(request, PARAMETER, action),
        "current": current,
        "current_name": dict(settings.LANGUAGES).get(current, current),
        "form": form,
    }


@register.simple_tag(takes_context=True)
def paper_language(context: Context, default: str) -> str:
    """The language in which an officer prints a paper that is for nobody in particular."""
    chosen: str = context["request"].GET.get(PAPER_PARAMETER, "")
    return chosen if chosen in dict(settings.LANGUAGES) else default


@register.inclusion_tag("core/languages/print_in.html", takes_context=True)
def print_in(context: Context, current: str) -> dict[str, Any]:
    return {"choices": _choices(context["request"], PAPER_PARAMETER), "current": current}


def _choices(request: HttpRequest, parameter: str, path: str = "") -> list[dict[str, str]]:
    query, choices = request.GET.copy(), []
    for code, name in settings.LANGUAGES:
        query[parameter] = code
        choices.append({"code": code, "name": name, "address": f"{path}?{query.urlencode()}"})
    return choices
