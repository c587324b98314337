"""A name that ends in a full stop, such as “Bo Ek Jr.”, also ends the sentence that it is in."""

import re
from collections.abc import Mapping

_BEFORE_A_STOP = re.compile(r"(%\((\w+)\)s)\.")
_DOUBLED = re.compile(r"(?<!\.)(\.(?:</\w+>)*)\.(?![.\w])")


def fill(sentence: str, values: Mapping[str, object]) -> str:
    """`sentence % values`, which may be anybody's text and stay as they are."""

    def ending(gap: re.Match[str]) -> str:
        return gap[1] if str(values[gap[2]]).endswith(".") else gap[0]

    return _BEFORE_A_STOP.sub(ending, sentence) % values


def one_stop(html: str) -> str:
    """For a sentence that is filled in already, and holds names but no free text."""
    return _DOUBLED.sub(r"\1", html)
