"""Envelopes, trackers and shares, without a database."""

import stat
import uuid
from itertools import combinations

import pytest
from nacl.public import PrivateKey

from listbuilder.core.errors import Refusal
from listbuilder.vote.voting import sealing, shares
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.sealing import (
    Ballot,
    DamagedEnvelope,
    Opener,
    mark_of,
    seal,
    tracker_of,
)

KEY = PrivateKey(bytes(range(32)))
TRACKER = bytes(range(10))

# Written by the first release. Every later one must open them.
SHARES_1 = [
    "volume helpful academic acid activity flexible recall aircraft enjoy pistol paces beam "
    "picture remove finger staff true luck fantasy exotic grasp admit aviation funding garden "
    "numb teammate favorite daughter grin morning trend python",
    "volume helpful academic agency acquire meaning capture justice license election enemy "
    "rumor evidence echo herd omit aspect rocky moment trash grasp evil modern industry twin "
    "floral orbit oral ting saver genius dive duration",
]
ENVELOPE_1 = bytes.fromhex(
    "01073367f96bc03b39ce0ccb9b5276678f4f06e1a4ca72c7c449d83c4f394bcc41346484cf03758c"
    "8968adc63dbb6cbfe8dbafd16ea18ea04f0b60baa8c95d0f6187cb361b70843f11caef95f9"
)


def sealed(ranking, candidates=300):
    ballot = Ballot(tuple(ranking), TRACKER)
    return seal(ballot, owner="7", candidates=candidates, public_key=bytes(KEY.public_key))


def test_the_first_formats_still_open():
    files = [f"-----BEGIN LISTBUILDER KEY SHARE 1-----\n{words}\n" for words in SHARES_1]
    words = [shares.read(file) for file in files]
    key = shares.combine(words, threshold=2, public_key=bytes(KEY.public_key))

    ballot = Opener(key, candidates=5).open(ENVELOPE_1, owner="7")

    assert (ballot.ranking, sealing.show_tracker(ballot.tracker)) == (
        (3, 1, 4),
        "60C5-7AWS-GPS8-3N5D",
    )
    assert tracker_of("0" * 32, "7") == ballot.tracker
    assert mark_of("0" * 32, [3, 1, 4]).hex() == "3b5a54250376579a71ea9ddf83cb7e32"


def test_every_envelope_is_equally_long_and_no_two_are_alike():
    rankings = [(), (1,), (1,), (256, 2), tuple(range(300, 0, -1))]
    envelopes = [sealed(ranking) for ranking in rankings]

    assert len({len(envelope) for envelope in envelopes}) == 1
    assert len(set(envelopes)) == len(rankings)
    opener = Opener(KEY, candidates=300)
    assert [opener.open(envelope, owner="7").ranking for envelope in envelopes] == rankings


def test_an_envelope_that_was_changed_cut_or_moved_does_not_open():
    opener, good = Opener(KEY, candidates=3), sealed([2, 1], 3)
    flipped = [good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(len(good))]

    for envelope in [*flipped, *(good[:i] for i in range(len(good))), sealed([2, 1], 4)]:
        with pytest.raises(DamagedEnvelope):
            opener.open(envelope, owner="7")
    with pytest.raises(DamagedEnvelope):
        opener.open(good, owner="8")


@pytest.mark.parametrize(
    "typed", ["7k2m 9qxd 4tba olhz", "7K2M–9QXD–4TBA–0IHZ\n", "７K2M9QXD4TBA01HZ"]
)
def test_a_tracker_is_read_as_people_type_it(typed):
    assert sealing.read_tracker(typed) == "7K2M-9QXD-4TBA-01HZ"
    assert sealing.read_tracker(typed + "A") is None


def test_any_k_shares_give_the_key_and_no_others_do():
    public_key, words = shares.new_key(threshold=2, holders=3)

    for chosen in [*combinations(words, 2), words]:
        key = shares.combine(chosen, threshold=2, public_key=public_key)
        assert bytes(key.public_key) == public_key
    for wrong in [words[:1], SHARES_1, [words[0], SHARES_1[1]]]:
        with pytest.raises(Refusal, match="do not make the key"):
            shares.combine(wrong, threshold=2, public_key=public_key)


@pytest.mark.parametrize(
    "keep",
    [
        lambda words: shares.write(words, ["Election: acid academic", "Key: 0A1B"]),
        lambda words: shares.write(words).replace("\n", " "),
        lambda words: words.upper().replace(" ", ",\u00a0"),
        lambda words: " ".join(f"{n}. {word[:4]}" for n, word in enumerate(words.split(), 1)),
    ],
)
def test_a_share_is_read_however_it_was_kept(keep):
    assert shares.read(keep(SHARES_1[0])) == SHARES_1[0]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda words: words[:-1], "33 words, not 32"),
        (lambda words: [*words[:6], "xyzzy", *words[7:]], "Word 7 is misspelt"),
        (lambda words: [*words[:9], words[10], words[9], *words[11:]], "out of order"),
        (lambda words: ["begin listbuilder key share 2", *words], "newer version"),
    ],
)
def test_a_spoilt_share_is_refused_with_its_fault(spoil, reason):
    with pytest.raises(Refusal, match=reason):
        shares.read(" ".join(spoil(SHARES_1[0].split())))


def test_the_key_folder_is_private_and_emptied_for_one_election_only():
    folder, other = KeyFolder(uuid.uuid4()), KeyFolder(uuid.uuid4())
    digest = shares.digest(SHARES_1[0])
    folder.put(SHARES_1[0])
    other.put(SHARES_1[0])
    folder.order_seed()

    assert stat.S_IMODE(folder.path.stat().st_mode) == 0o700
    assert [stat.S_IMODE(file.stat().st_mode) for file in folder.path.iterdir()] == [0o600] * 2
    folder.empty()
    assert not list(folder.path.iterdir())
    assert (folder.get(digest), other.get(digest)) == (None, SHARES_1[0])
