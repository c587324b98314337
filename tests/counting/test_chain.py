from dataclasses import replace
from datetime import datetime, timedelta, timezone
from hashlib import sha256

import pytest

from counting import CountingError
from counting.chain import (
    START,
    BrokenChainError,
    Entry,
    canonical,
    check_chain,
    export_chain,
    read_chain,
    timestamp,
)


def chain_of(*events):
    """Links for these (event, data) pairs."""
    links = []
    for number, (event, data) in enumerate(events, 1):
        entry = Entry(
            election="e1",
            number=number,
            previous=links[-1][1] if links else START,
            at="2030-05-01T10:00:00Z",
            event=event,
            actor="7",
            data=data,
        )
        links.append((entry, entry.hash))
    return links


LINKS = chain_of(("opened", {"roll": 3, "é": [True, None]}), ("closed", {}), ("counted", {}))


def test_the_hashed_bytes_are_fixed_for_ever():
    hashed = (
        b'{"actor":"7","at":"2030-05-01T10:00:00Z","data":{"roll":3,"\\u00e9":[true,null]},'
        b'"details":"","election":"e1","event":"opened","number":1,"previous":"%s","version":1}'
    ) % START.encode()
    assert LINKS[0][1] == sha256(hashed).hexdigest()


def test_a_timestamp_is_utc():
    moment = datetime(2030, 5, 1, 12, 0, 0, 999, timezone(timedelta(hours=2)))
    assert timestamp(moment) == "2030-05-01T10:00:00Z"


def test_an_exported_chain_reads_back_and_holds():
    assert check_chain(read_chain(export_chain(LINKS))) == LINKS[-1][1]
    assert check_chain([]) == START


def test_a_changed_removed_or_rehashed_entry_breaks_the_chain():
    changed = replace(LINKS[1][0], actor="8")
    for middle, number in [([(changed, LINKS[1][1])], 2), ([], 2), ([(changed, changed.hash)], 3)]:
        with pytest.raises(BrokenChainError) as caught:
            check_chain([LINKS[0], *middle, LINKS[2]])
        assert caught.value.number == number


@pytest.mark.parametrize("value", [0.5, {1: 2}, 2**53, {"a": [b""]}])
def test_values_without_one_form_are_refused(value):
    with pytest.raises(TypeError):
        canonical(value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'{"actor"', b'{"actor":"9","actor"', "canonical"),
        (b'"number":1', b'"number":true', "fields"),
        (b'"version":1', b'"version":2', "newer release"),
        (b"}\n", b"\n", "canonical"),
    ],
)
def test_a_malformed_export_is_refused(old, new, message):
    with pytest.raises(CountingError, match=message):
        read_chain(export_chain(LINKS).replace(old, new))
