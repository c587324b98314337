import secrets
from itertools import groupby
from typing import Any

import qrcode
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


@register.simple_tag
def qr_code(text: str, label: str) -> SafeString:
    """Inline SVG, black on white in every theme, with its quiet zone. Size it by the class `qr`."""
    # Any mask is valid. Trying all eight for the best takes most of the time of a page of letters.
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_M, mask_pattern=2)
    code.add_data(text)
    rows = code.get_matrix()
    strokes = []
    for y, row in enumerate(rows):
        x = 0
        for dark, run in groupby(row):
            width = len(list(run))
            if dark:
                strokes.append(f"M{x} {y}h{width}v1h-{width}z")
            x += width
    return format_html(
        '<svg class="qr" viewBox="0 0 {0} {0}" role="img" aria-label="{1}"'
        ' shape-rendering="crispEdges"><rect width="{0}" height="{0}" fill="#fff"/>'
        '<path d="{2}" fill="#000"/></svg>',
        len(rows),
        label,
        "".join(strokes),
    )
