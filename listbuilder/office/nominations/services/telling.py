"""Mail goes in its reader's language, which is often not that of the person who caused it."""

from listbuilder.core.mail.services import send_mail
from listbuilder.office.nominations.models import Participant
from listbuilder.office.nominations.selectors import address_of, entry_of
from listbuilder.setup.elections.access import OFFICER


def tell(participant: Participant, kind: str) -> None:
    if address := address_of(participant):
        _send(participant, kind, address, participant.language or _language_on_roll(participant))


def tell_officers(participant: Participant, kind: str) -> None:
    officers = participant.election.roles.filter(kind=OFFICER)
    for address in officers.values_list("user__email", flat=True):
        _send(participant, kind, address)


def _language_on_roll(participant: Participant) -> str:
    entry = entry_of(participant)
    return (entry.language if entry else "") or participant.election.language


def _send(participant: Participant, kind: str, address: str, language: str = "") -> None:
    arguments = {"participant_id": participant.pk}
    send_mail(
        kind=kind,
        to=address,
        arguments=arguments,
        election_id=participant.election_id,
        language=language,
    )
