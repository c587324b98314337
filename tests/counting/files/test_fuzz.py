"""Every input gives ballots or a clear refusal. For a long run, set FUZZ_EXAMPLES=100000."""

import io
import os
import zipfile

from hypothesis import given, settings
from hypothesis import strategies as st

from counting import AmbiguousFileError, BallotFileError
from counting.files.blt import write_blt
from counting.files.reading import load_blt, read_data
from tests.counting.files.helpers import FORMATS, zipped
from tests.counting.files.test_every_format import LINES, NAMES
from tests.counting.files.test_exports import EXPORTS, QUESTIONS

SEEDS = [write(NAMES, LINES) for write in FORMATS.values()]
SEEDS += [*EXPORTS.values(), *QUESTIONS.values()]
SEEDS = [seed if isinstance(seed, bytes) else seed.encode() for seed in SEEDS]
PIECES = [*'\n\r\t,;"#=>:{}[]()|/- 0123\0²', "9" * 5000, "0.5", "Total", "Rank 1", "overvote", ""]

fuzzing = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 300)),
    derandomize=True,
    deadline=None,
    database=None,
)


def mutate(data, edits):
    for at, length, piece in edits:
        at %= len(data) + 1
        data = data[:at] + piece + data[at + length :]
    return data


def damage(data, edits):
    """Inside a workbook, where a zip's checksum would otherwise hide every edit."""
    if not data.startswith(b"PK"):
        return mutate(data, edits)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    for name in members.keys() & {"content.xml", "xl/worksheets/sheet1.xml"}:
        members[name] = mutate(members[name], edits[:1])
    return zipped(members)


def check(data, pick):
    """Answer every question. The questions must end, and what is read must be sound."""
    answers = set()
    for _ in range(20):
        try:
            ballots = read_data(data, answers)
        except AmbiguousFileError as question:
            keys = [choice.key for choice in question.choices]
            answers = answers.difference(keys) | {keys[pick % len(keys)]}
        except BallotFileError as refusal:
            assert 0 < len(str(refusal)) < 1000  # noqa: PT017
            return
        else:
            assert ballots.total > 0
            assert load_blt(write_blt(ballots)) == ballots
            return
    raise AssertionError("The questions never end.")


piece = st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2)
edit = st.tuples(st.integers(0, 3000), st.integers(0, 12), piece)


@fuzzing
@given(st.sampled_from(SEEDS), st.lists(edit, min_size=1, max_size=5), st.integers(0, 3))
def test_damaged_files(seed, edits, pick):
    check(damage(seed, edits), pick)


@fuzzing
@given(st.lists(piece, max_size=30).map(b"".join), st.integers(0, 3))
def test_noise(data, pick):
    check(data, pick)
