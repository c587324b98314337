"""An election's key as SLIP-39 shares, and the file in which a person keeps one.

A share is a string of 33 words. A key that the server holds is the only share of a 1-of-1 split.
No message here quotes a word, since it may reach a log.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from hashlib import sha256

from django.utils.translation import gettext as _
from nacl.public import PrivateKey
from shamir_mnemonic import MnemonicError, Share, combine_mnemonics, generate_mnemonics
from shamir_mnemonic.wordlist import WORDLIST

from listbuilder.core.errors import Refusal

FORMAT_VERSION = 1
WORDS = 33
MOST_SHARES = 16

# The first four letters tell every word of the list from every other.
_BY_START = {word[:4]: word for word in WORDLIST}
_BLOCK = re.compile(r"begin listbuilder key share (\d{1,9})(.*?)(?:end listbuilder|\Z)", re.DOTALL)


def new_key(*, threshold: int, holders: int) -> tuple[bytes, list[str]]:
    """A public key, and shares of which any `threshold` give its private key."""
    key = PrivateKey.generate()
    # Iterations slow the guessing of a passphrase, and there is none.
    [shares] = generate_mnemonics(1, [(threshold, holders)], bytes(key), iteration_exponent=0)
    return bytes(key.public_key), shares


def combine(shares: Sequence[str], *, threshold: int, public_key: bytes) -> PrivateKey:
    try:
        # The library rejects spare shares, and accepts a full set of any other key.
        key = PrivateKey(combine_mnemonics(shares[:threshold]))
    except (MnemonicError, ValueError):
        key = None
    if key is None or bytes(key.public_key) != public_key:
        raise Refusal(_("These shares do not make the key of this election."))
    return key


def digest(share: str) -> str:
    return sha256(share.encode()).hexdigest()


def write(share: str, notes: Iterable[str] = ()) -> str:
    """The text of a share's file. The notes are for its keeper, and reading skips them."""
    lines = [
        f"-----BEGIN LISTBUILDER KEY SHARE {FORMAT_VERSION}-----",
        *(f"{number:2} {word}" for number, word in enumerate(share.split(), 1)),
        "-----END LISTBUILDER KEY SHARE-----",
        "",
        *notes,
    ]
    return "\n".join(lines) + "\n"


def read(text: str) -> str:
    """The share in a file's text, or in words that were typed, with or without their numbers."""
    text = unicodedata.normalize("NFKC", text).lower()
    if block := _BLOCK.search(" ".join(text.split())):
        if int(block[1]) > FORMAT_VERSION:
            raise Refusal(_("This file was written by a newer version of listbuilder."))
        text = block[2]
    typed = re.findall(r"[^\W\d_]+", text)
    if len(typed) != WORDS:
        raise Refusal(
            _("There should be %(expected)d words, not %(found)d.")
            % {"expected": WORDS, "found": len(typed)}
        )
    for number, word in enumerate(typed, 1):
        if word[:4] not in _BY_START:
            raise Refusal(_("Word %(number)d is misspelt.") % {"number": number})
    share = " ".join(_BY_START[word[:4]] for word in typed)
    try:
        Share.from_mnemonic(share)
    except MnemonicError:
        raise Refusal(_("A word is wrong or out of order. Check each one.")) from None
    return share
