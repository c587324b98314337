"""Mail goes in its reader's language, which is often not that of the person who caused it."""

from django.conf import settings
from django.utils import translation

from listbuilder.elections.access import OFFICER
from listbuilder.mail.services import send_mail
from listbuilder.nominations.models import Participant
from listbuilder.nominations.selectors import address_of


def tell(participant: Participant, kind: str) -> None:
    if address := address_of(participant):
        with translation.override(participant.language or settings.LANGUAGE_CODE):
            _send(participant, kind, address)


def tell_officers(participant: Participant, kind: str) -> None:
    officers = participant.election.roles.filter(kind=OFFICER)
    with translation.override(settings.LANGUAGE_CODE):
        for address in officers.values_list("user__email", flat=True):
            _send(participant, kind, address)


def _send(participant: Participant, kind: str, address: str) -> None:
    arguments = {"participant_id": participant.pk}
    send_mail(kind=kind, to=address, arguments=arguments, election_id=participant.election_id)
