import secrets
from functools import cache
from pathlib import Path
from typing import Any

from django import template
from django.core.paginator import Page
from django.template import Context
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from listbuilder.core.design import tabs

register = template.Library()

TABS_IN_A_PHONE_ROW = 4


@register.simple_tag
def once() -> SafeString:
    """Tells this showing of a form from any other, for a view under `form_pages.once`."""
    return format_html('<input type="hidden" name="once" value="{}">', secrets.token_hex(16))


@register.simple_tag(takes_context=True)
def slot(context: Context, name: str) -> SafeString:
    """Render every template in `slots/<name>/`, in the order of their file names."""
    assert context.template is not None
    engine = context.template.engine
    files = _slot_files(f"slots/{name}", *map(str, engine.dirs))
    return mark_safe("".join(engine.get_template(file).render(context) for file in files))


@cache
def _slot_files(folder: str, *roots: str) -> list[str]:
    found = (file for root in roots for file in Path(root, folder).glob("*.html"))
    return sorted({f"{folder}/{file.name}" for file in found})


@register.inclusion_tag("components/tabs.html", takes_context=True)
def navigation(
    context: Context, hook: str, *args: object, label: str, folding: bool = False
) -> dict[str, Any]:
    request = context.get("request")
    if request is None:  # Django renders the page for a server error without one.
        return {}
    found = tabs.collect(hook, request, *args)
    return {
        "tabs": found,
        "current": tabs.current(found, request.path),
        "label": label,
        "menu": _("Menu") if folding and len(found) > TABS_IN_A_PHONE_ROW else "",
    }


@register.inclusion_tag("components/pagination.html", takes_context=True)
def pagination(
    context: Context, page: Page[Any], param: str = "page", anchor: str = "", label: str = ""
) -> dict[str, Any]:
    """Links to the neighbours of `page` that keep the rest of the query string."""

    request = context["request"]

    def link(number: int) -> str:
        query = request.GET.copy()
        query[param] = str(number)
        address = f"{request.path}?{query.urlencode()}"
        return f"{address}#{anchor}" if anchor else address

    numbers = page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)
    return {
        "page": page,
        "label": label,
        "previous": link(page.number - 1) if page.has_previous() else "",
        "next": link(page.number + 1) if page.has_next() else "",
        "links": [(n, link(n) if isinstance(n, int) else "") for n in numbers],
    }
