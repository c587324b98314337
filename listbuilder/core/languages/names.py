"""Which of our languages a cell in a file of members means.

It reads no setting, because `import-members` loads it before there are any.
"""

import re
import unicodedata
from functools import lru_cache

from django.utils.translation import gettext_lazy

# Django’s own Welsh misspells this month, so our catalogues have it too.
_JULY = gettext_lazy("July")

# Each language's codes, and its names in all of them, without their accents.
_NAMES = {
    "en-gb": "en eng english englisch engels anglais ingles saesneg",
    "cy": "cy cym wel cymraeg gymraeg welsh walisisch gallois gales",
    "de": "de deu ger deutsch german duits allemand aleman",
    "es": "es spa espanol spanish spanisch spaans espagnol castellano",
    "fr": "fr fra fre francais french franzosisch franzoesisch frans frances",
    "nl": "nl nld dut nederlands dutch niederlandisch niederlaendisch neerlandais neerlandes"
    " holandes flemish vlaams flamand",
}


@lru_cache(maxsize=1000)
def language_called(text: str) -> str:
    """The code for “de”, “de_AT”, “Deutsch” or “German (Austria)”; empty if it is none of ours."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    word = re.split(r"[\W_]", plain.strip())[0]
    return next((code for code, names in _NAMES.items() if word in names.split()), "")
