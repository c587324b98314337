import secrets
from typing import Any

from django import template
from django.core.paginator import Page
from django.template import Context
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag
def once() -> SafeString:
    """Tells this showing of a form from any other, for a view under `form_pages.once`."""
    return format_html('<input type="hidden" name="once" value="{}">', secrets.token_hex(16))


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
