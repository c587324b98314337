"""A name that ends in a full stop, such as “Bo Ek Jr.”, also ends the sentence that it is in."""

import re
from collections.abc import Callable, Mapping

from django.http import HttpRequest, HttpResponse, HttpResponseBase

View = Callable[[HttpRequest], HttpResponseBase]

# Users' text is escaped, so it cannot hold the closing tag and is never changed.
_NAME_THEN_STOP = re.compile(rb"(\.</(?:bdi|strong)>(?:</\w+>)*)\.")
_PLACEHOLDER_THEN_STOP = re.compile(r"(%\((\w+)\)s)\.")


def one_full_stop(get_response: View) -> View:
    """Middleware. On every page, `<bdi>Bo Ek Jr.</bdi>.` loses its second stop."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_page = response.get("Content-Type", "").startswith("text/html")
        if is_page and isinstance(response, HttpResponse):
            response.content = _NAME_THEN_STOP.sub(rb"\1", response.content)
        return response

    return middleware


def fill(sentence: str, values: Mapping[str, object]) -> str:
    """`sentence % values` for plain text, without a second stop after a value that ends in one."""

    def ending(gap: re.Match[str]) -> str:
        return gap[1] if str(values[gap[2]]).endswith(".") else gap[0]

    return _PLACEHOLDER_THEN_STOP.sub(ending, sentence) % values
