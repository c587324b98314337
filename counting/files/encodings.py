"""Which encoding a file's text is in: the library's guess, and the menu that corrects it."""

import codecs
import re
from itertools import islice
from string import ascii_letters

import chardet

from counting.errors import BallotFileError

# The menu, by Python's own names for the codecs.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows-1252)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "mac-latin2": "Central European (Mac)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
}

# With more to choose from, the guess gets worse: Windows-1250 would turn Peña into Peńa.
_UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
UNICODE_OR_WINDOWS = [*_UNICODE, "cp1252"]
_GUESSED = [*UNICODE_OR_WINDOWS, "mac-roman"]

_FROM_AN_ACCENT = re.compile(rb"[\x80-\xff][A-Za-z\x80-\xff]*")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff]{3}(?![A-Za-z])")
# Accented letters, Greek, Cyrillic and curly quotes. No word of another encoding is made of these.
_UTF8_WORD = re.compile(rb"(?:[A-Za-z]|[\xc3-\xc5\xce-\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]){2,}")
_WORDS_JUDGED = 5_000
_WORDS_SHOWN = 4


def detect(data: bytes, among: list[str] | None = None) -> str:
    """The name of the likeliest codec, of all that we guess or `among` these.

    The library weighs only the first 16 KB, and a table's plain text drowns its few accents, so it
    is shown the accented words alone. UTF-16 has zero bytes, and cannot be cut into words.
    """
    sample = data if b"\0" in data else b" ".join(_accented_words(data)) + b" "
    # Offered Cyrillic for every file, the library makes Nъсez of Núñez.
    likely = among or ([*_GUESSED, "cp1251"] if _CYRILLIC_WORD.search(sample) else _GUESSED)
    found = chardet.detect(sample, include_encodings=likely, compat_names=False)["encoding"]
    if found is None:
        raise BallotFileError("This file is neither text nor a spreadsheet.")
    return "utf-8" if sample == b" " else codec_name(found)


def has_utf8_words(data: bytes) -> bool:
    return any(map(_UTF8_WORD.fullmatch, _accented_words(data)))


def codec_name(encoding: str) -> str:
    """One name for each encoding: `Windows-1250` is `cp1250`."""
    try:
        "".encode(encoding)  # Codecs such as base64 do not make text.
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise BallotFileError(
            f"“{encoding}” is not an encoding. The usual ones are {', '.join(ENCODINGS)}."
        ) from None


def encoding_choices(data: bytes) -> list[tuple[str, str]]:
    """For a menu: each encoding, and its label with the file's first accented words read by it.

    There is nothing to choose for a workbook or UTF-16, which hold zero bytes, or without accents.
    """
    words = [] if b"\0" in data else _accented_words(data.removeprefix(codecs.BOM_UTF8))
    choices = []
    for encoding, label in ENCODINGS.items() if words else ():
        try:
            read = [word.decode(encoding) for word in words]
        except UnicodeDecodeError:
            continue
        choices.append((encoding, f"{', '.join(w[:20] for w in read[:_WORDS_SHOWN])} – {label}"))
    return choices


def _accented_words(data: bytes) -> list[bytes]:
    words: dict[bytes, None] = {}
    for rest in () if data.isascii() else islice(_FROM_AN_ACCENT.finditer(data), _WORDS_JUDGED):
        before = data[max(rest.start() - 40, 0) : rest.start()]
        start = before[len(before.rstrip(ascii_letters.encode())) :]
        words[start + rest[0]] = None
    return list(words)
