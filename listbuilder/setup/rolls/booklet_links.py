"""A member's link to the candidates' booklet. It works before voting opens, and casts no vote.

Each import draws the roll anew, so it names the member by their number. Nothing is stored for it:
it is signed, and ends when they leave the roll or their address changes.
"""

from uuid import UUID

from django.core.signing import BadSignature, Signer, b64_decode, b64_encode
from django.http import HttpResponse
from django.urls import reverse

from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


def booklet_link(entry: RollEntry) -> str:
    """What to mail this member. A public booklet's address is the same for everybody."""
    if entry.election.public_booklet:
        return public_url("campaign:booklet", entry.election_id)
    return public_url("campaign:link", entry.election_id, token_of(entry))


def token_of(entry: RollEntry) -> str:
    return _signer(entry).sign(b64_encode(entry.number.encode()).decode())


def holder_of(token: str, election: Election) -> RollEntry | None:
    try:
        number = b64_decode(token.partition(".")[0].encode()).decode().replace("\0", "")
        entry = RollEntry.objects.of(election).get(number=number)
        _signer(entry).unsign(token)
    except (ValueError, RollEntry.DoesNotExist, BadSignature):
        return None
    return entry


def cookie_name(election_id: UUID) -> str:
    return f"booklet-{election_id.hex}"


def close_booklet(response: HttpResponse, election_id: UUID) -> None:
    path = reverse("campaign:booklet", args=[election_id])
    response.delete_cookie(cookie_name(election_id), path=path, samesite="Lax")


def _signer(entry: RollEntry) -> Signer:
    return Signer(salt=f"rolls.booklet {entry.election_id} {entry.email}", sep=".")
