"""Decoding: from a file's bytes to its lines of text."""

import os
import re
from collections.abc import Iterator
from typing import Any

from counting.errors import BallotFileError
from counting.files.encodings import ENCODINGS, codec_name, detect, has_utf8_words
from counting.limits import MAX_FILE_BYTES, MAX_LINE_LENGTH, MAX_LINES

NumberedLine = tuple[int, str]

# What a spreadsheet leaves at the end of a short row.
PADDING = " \t,;\xa0"

OPEN_END = "The last line has no line end. Check that the file was not cut short."

_OTHER_KINDS = (
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "an image"),
    (b"\xff\xd8\xff", "an image"),
    (b"GIF87a", "an image"),
    (b"GIF89a", "an image"),
    (b"{\\rtf", "a word processor's document"),
    (b"\x1f\x8b", "a compressed archive, which has to be unpacked first"),
    (b"7z\xbc\xaf", "a compressed archive, which has to be unpacked first"),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Office file; save it as .xlsx or CSV"),
)
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|svg|table)", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
# These reverse the text that follows them, so that one name can be made to look like another.
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")
_EMPTY_CELLS = (',""', ';""', '\t""')
_DIGITS = b"0123456789"
_ANY = bytes(range(32, 256))
_CHUNK = 1 << 16


def load(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, if it is within the limit."""
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(size)
            # A pipe or a device has no size to ask for.
            data = file.read((size or MAX_FILE_BYTES) + 1)
    except OSError as error:
        raise BallotFileError(f"“{path}” cannot be opened: {error.strerror}.") from error
    check_size(len(data))
    return data


def load_open(file: Any) -> tuple[bytes, str | None]:
    """The rest of an open file, and its encoding if Python has decoded it already."""
    try:
        content = file.read(MAX_FILE_BYTES + 1)
    except UnicodeDecodeError as error:
        cause = f'The file was opened as {error.encoding}, which it is not. Open it with "rb".'
        raise BallotFileError(cause) from error
    if isinstance(content, str):
        return content.encode(errors="surrogatepass"), "utf-8"
    return content, None


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise BallotFileError(f"The file is larger than {MAX_FILE_BYTES >> 20} MB, the limit.")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding is in doubt."""
    check_size(len(data))
    for start, kind in _OTHER_KINDS:
        if data.startswith(start):
            raise BallotFileError(f"This file cannot be read: it is {kind}.")
    codec = codec_name(encoding) if encoding else detect(data)
    name = ENCODINGS.get(codec, codec.upper())
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        raise _damaged(data[: error.start].decode(codec, "replace"), name) from error
    notes = []
    if not codec.startswith("utf") and not encoding:
        if has_utf8_words(data):  # One candidate would be counted under two spellings.
            raise _damaged(data.decode(errors="replace").partition("\ufffd")[0], "UTF-8")
        notes.append(
            f"The file is not Unicode and was read as {name}. Check the accents. If they are "
            "wrong, choose another encoding, in the preview or with --encoding."
        )
    elif not codec.startswith("utf") and has_utf8_words(data):
        notes.append(f"The file was read as {name}, but seems to be UTF-8. Check the accents.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files that were joined end to end have a byte order mark at each seam.
    text = without_overrides(text.replace("\ufeff", ""))
    if "\x1a" in text:  # DOS ends a file with Ctrl-Z.
        text = text.rstrip("\x1a\n ") + "\n"
    _check_text(text)
    return text, notes


def without_overrides(text: str) -> str:
    return text if text.isascii() else _OVERRIDES.sub("", text)


def visible(text: str) -> str:
    """For text that `decode` has not seen, such as a workbook's. PostgreSQL refuses a NUL."""
    return text if text.isprintable() else without_overrides(_CONTROL.sub("", text))


def _damaged(before: str, encoding: str) -> BallotFileError:
    return BallotFileError(
        "The text is damaged here: the file is cut short, mixes two encodings, or is not in "
        f"{encoding}. Save it as UTF-8, or name its encoding with --encoding.",
        before.count("\n") + 1,
    )


def _check_text(text: str) -> None:
    if not text or text.isspace():
        raise BallotFileError("The file is empty.")
    if control := _CONTROL.search(text):
        cause = "This is not plain text: the file is damaged, or of another kind."
        raise BallotFileError(cause, text.count("\n", 0, control.start()) + 1)
    if _MARKUP.match(text):
        raise BallotFileError("This file cannot be read: it is a web page or an XML document.")
    _check_all_lines(text)


def _check_all_lines(text: str) -> None:
    # Twice the limit, since some programs put an empty line after every line.
    if text.count("\n") > 2 * MAX_LINES:
        raise too_many_rows(MAX_LINES)


def check_ballot_lines(text: str, *, besides: int = 0) -> None:
    """Refuse too long a list of ballots before reading it. Each is a line that starts with a digit.

    `besides` says how many other lines of the format do so.
    """
    _check_all_lines(text)
    if text.count("\n") >= MAX_LINES and _lines_starting_with(text, _DIGITS) > MAX_LINES + besides:
        raise too_many_rows(MAX_LINES)


def has_more_rows(text: str, limit: int) -> bool:
    """Whether a table has more than so many rows that hold something, besides its header."""
    return text.count("\n") > limit and _lines_starting_with(text, _ANY) > limit + 1


def too_many_rows(limit: int) -> BallotFileError:
    return BallotFileError(f"The file has more than {limit:,} lines or rows, the limit.")


def _lines_starting_with(text: str, characters: bytes) -> int:
    """After any padding. A loop over millions of lines would take ten times as long."""
    marked = bytes.maketrans(characters, b"0" * len(characters))
    return (b"\n" + text.encode().translate(marked, b' \t,;|"')).count(b"\n0")


def split_lines(text: str) -> Iterator[str]:
    """The lines, a few at a time, so that a large file is never held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) if end < 0 else end
        last = max(start, text.rfind("\n", start, end) + 1)
        if end - last > MAX_LINE_LENGTH:
            cause = f"This line is longer than {MAX_LINE_LENGTH:,} characters, the limit."
            raise BallotFileError(cause, text.count("\n", 0, last) + 1)
        yield from text[start:end].split("\n")
        start = end + 1


def filled_lines(text: str) -> Iterator[NumberedLine]:
    """The lines that hold something, numbered, without the padding that a spreadsheet adds."""
    for number, line in enumerate(split_lines(text), 1):
        end = len(line)
        while line.endswith(_EMPTY_CELLS, 0, end):
            end -= 3
        if (line := line[:end].rstrip(PADDING).strip()) and not (
            number == 1 and line.startswith("sep=")
        ):
            yield number, line


def unquote(text: str) -> str:
    """Take off one layer of a spreadsheet's quoting, if the whole text has one."""
    if len(text) > 1 and text[0] == '"' == text[-1] and '"' not in text[1:-1].replace('""', ""):
        return text[1:-1].replace('""', '"')
    return text


def note_open_end(text: str) -> list[str]:
    """For formats with no closing mark, where a cut in the last line leaves no other trace."""
    return [] if text.endswith("\n") else [OPEN_END]


def ends_in_a_separator(text: str) -> bool:
    """Whether the last line breaks off at a comma or colon, which is not every line's padding."""
    return text[-4:].rstrip(" ").endswith((",", ":")) and ",\n" not in text
