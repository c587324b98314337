"""Voters' codes. A personal link is the same code in an address.

A code is 20 characters of Crockford's base 32, which is 100 random bits. That is too many to
guess, so a plain hash keeps it safe, and a restored database needs no key to check it.
"""

import secrets
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import Q, QuerySet

from listbuilder.core.digests import secret_digest
from listbuilder.core.mail.letters import in_language, public_url
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.joint import entries_of, on_each_list
from listbuilder.setup.rolls.models import Credential, RollEntry

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
LENGTH = 20
GROUP = 4

# The Latin letters that the alphabet leaves out, then Cyrillic and Greek twins of those in it.
_LOOK_ALIKES = str.maketrans(
    "OIL|U" + "АВСЕНКМОРТХУІ" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "0111V" + "ABCEHKM0PTXY1" + "ABEZH1KMN0PTYX"
)


@dataclass(frozen=True)
class PrintedCode:
    """What a letter or a slip carries. Only the code's hash is stored, so print it now or never."""

    entry: RollEntry
    code: str = field(repr=False)
    lists: Sequence[Election] = field(default=(), kw_only=True)  # those that a joint code opens

    @property
    def link(self) -> str:
        return in_language(personal_link(self.code), self.entry.mail_language)


def issue_credential(*, entry: RollEntry) -> str:
    """A new code for the member's eyes alone. It cannot be had again, so send it and let it go."""
    return issue_credentials(entries=[entry], joint=entry.election.is_joint)[0]


def issue_credentials(*, entries: Sequence[RollEntry], joint: bool = False) -> list[str]:
    """A new code for each entry, in their order. A `joint` one opens the member's other lists."""
    codes = ["".join(secrets.choice(ALPHABET) for _ in range(LENGTH)) for _ in entries]
    Credential.objects.bulk_create(
        Credential(entry=entry, digest=secret_digest(code), joint=joint)
        for entry, code in zip(entries, codes, strict=True)
    )
    return ["-".join(code[at : at + GROUP] for at in range(0, LENGTH, GROUP)) for code in codes]


def entries_opened(credential: Credential, *related: str) -> list[RollEntry]:
    """The entries for which a code stands, one a list. It is looked up anew each time.

    So a joint code also opens a list that starts later, or to which the member is added late.
    """
    entry = credential.entry
    # A letter may have been made before the vote moved to a hall, where one must check in.
    is_absent = entry.election.in_hall and entry.checked_in_at is None
    return on_each_list(entry, *related) if credential.joint and not is_absent else [entry]


def live_credential(digest: str, *related: str) -> Credential | None:
    """With its entry, the election, and whatever else of the entry's is named in `related`."""
    paths = [f"entry__{name}" for name in ("election", *related)]
    return next(iter(Credential.objects.select_related(*paths).filter(digest=digest)), None)


def credentials_for(entry: RollEntry) -> QuerySet[Credential]:
    """Every code that opens this entry."""
    shared = Q(joint=True, entry__in=list(entries_of(entry).values_list("pk", flat=True)))
    return Credential.objects.filter(Q(entry=entry) | shared)


def personal_link(code: str) -> str:
    return public_url("voting:link", code.replace("-", ""))


def find_credential(text: str) -> Credential | None:
    """The live credential for a typed code, a link's token or a pasted link. It changes nothing."""
    token = text[:500].strip()
    if "://" in token:
        token = token.partition("?")[0].rstrip("/").rpartition("/")[2]
    letters = unicodedata.normalize("NFKC", token).upper().translate(_LOOK_ALIKES)
    code = "".join(letter for letter in letters if letter.isalnum())
    if len(code) != LENGTH:
        return None
    return live_credential(secret_digest(code))
