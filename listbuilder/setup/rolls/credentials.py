"""Voters' codes. A personal link is the same code in an address.

A code is 20 characters of Crockford's base 32, which is 100 random bits. That is too many to
guess, so a plain hash keeps it safe, and a restored database needs no key to check it.
"""

import secrets
import unicodedata
from collections.abc import Sequence

from listbuilder.core.digests import secret_digest
from listbuilder.core.mail.letters import in_language, public_url
from listbuilder.setup.rolls.models import Credential, RollEntry

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
LENGTH = 20
GROUP = 4

# The Latin letters that the alphabet leaves out, then Cyrillic and Greek twins of those in it.
_LOOK_ALIKES = str.maketrans(
    "OIL|U" + "АВСЕНКМОРТХУІ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "0111V" + "ABCEHKM0PTXY1" + "ABEZH1KMN0PTYX"
)


def issue_credential(*, entry: RollEntry) -> str:
    """A new code for this entry. It cannot be had again, so send or print it and let it go."""
    return issue_credentials(entries=[entry])[0]


def issue_credentials(*, entries: Sequence[RollEntry]) -> list[str]:
    """A new code for each entry, in their order."""
    codes = ["".join(secrets.choice(ALPHABET) for _ in range(LENGTH)) for _ in entries]
    Credential.objects.bulk_create(
        Credential(entry=entry, digest=secret_digest(code))
        for entry, code in zip(entries, codes, strict=True)
    )
    return ["-".join(code[at : at + GROUP] for at in range(0, LENGTH, GROUP)) for code in codes]


def personal_link(code: str, language: str = "") -> str:
    return in_language(public_url("voting:link", code.replace("-", "")), language)


def find_credential(text: str) -> Credential | None:
    """The live credential for a typed code, a link's token or a pasted link. It changes nothing."""
    token = text[:500].strip()
    if "://" in token:
        token = token.partition("?")[0].rstrip("/").rpartition("/")[2]
    letters = unicodedata.normalize("NFKC", token).upper().translate(_LOOK_ALIKES)
    code = "".join(letter for letter in letters if letter.isalnum())
    if len(code) != LENGTH:
        return None
    credentials = Credential.objects.select_related("entry__election")
    return credentials.filter(digest=secret_digest(code)).first()
