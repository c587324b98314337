"""Which of our languages a cell in a file of members means."""

import re
import unicodedata
from functools import lru_cache

from django.conf import settings
from django.utils.translation import gettext_noop

# Django’s own Welsh misspells this month, so our catalogues have it too.
_JULY = gettext_noop("July")

# Three-letter codes and names in the other languages, without their accents.
_OTHER_NAMES = {
    "en-gb": "eng englisch engels anglais ingles saesneg",
    "cy": "cym wel welsh gymraeg walisisch gallois gales",
    "de": "deu ger german duits allemand aleman",
    "es": "spa spanish spanisch spaans espagnol castellano",
    "fr": "fra fre french franzosisch franzoesisch frans frances",
    "nl": "nld dut dutch niederlandisch niederlaendisch neerlandais neerlandes holandes"
    " flemish vlaams flamand",
}


@lru_cache(maxsize=1000)
def language_called(text: str) -> str:
    """The code for “de”, “de_AT”, “Deutsch” or “German (Austria)”; empty if it is none of ours."""
    word = _first_word(text)
    for code, name in settings.LANGUAGES:
        if word in (_first_word(code), _first_word(name), *_OTHER_NAMES.get(code, "").split()):
            return str(code)
    return ""


def _first_word(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.split(r"[\W_]", plain.strip())[0]
