"""The .po files, which are served as they are: there is no compiled copy to fall behind."""

from gettext import GNUTranslations
from io import BytesIO
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation import trans_real

FOLDER = Path(__file__).parent / "po"


def translated_languages() -> list[str]:
    return [code for code, _name in settings.LANGUAGES if code != settings.LANGUAGE_CODE]


def path_of(language: str) -> Path:
    return FOLDER / f"{language}.po"


def read(language: str) -> polib.POFile:
    """A language that has no file yet has an empty catalogue."""
    path = path_of(language)
    return polib.pofile(str(path), wrapwidth=0) if path.exists() else polib.POFile(wrapwidth=0)


def install() -> None:
    """Lay our translations over Django's own. Django by itself reads only .mo files on disk."""
    for language in translated_languages():
        compiled = GNUTranslations(BytesIO(read(language).to_binary()))
        trans_real.translation(language).merge(compiled)
