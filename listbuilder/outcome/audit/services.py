from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import AUDITOR, require_role
from listbuilder.setup.elections.models import Election


@dataclass(frozen=True)
class FindingRecorded(Event):
    kind = "finding_recorded"
    sentence = _("Recorded a finding as an auditor: %(text)s")

    number: int | None
    text: str = private()


@dataclass(frozen=True)
class VersionApproved(Event):
    kind = "version_approved"
    sentence = _("Approved version %(number)s of the list as an auditor. %(text)s")

    number: int
    fingerprint: str
    text: str = private()


@transaction.atomic
def record_finding(
    *, election: Election, version: ListVersion | None, auditor: User, kind: str, text: str
) -> Finding:
    """Saying again what one said last adds nothing, so a double click records once."""
    election.lock()
    require_role(auditor, election, AUDITOR)
    last = election.findings.filter(auditor=auditor, version=version).first()
    if last and (last.kind, last.text) == (kind, text):
        return last
    event: Event
    if kind == Finding.Kind.FINDING:
        event = FindingRecorded(version.number if version else None, text)
    elif version and version.counted_at:
        event = VersionApproved(version.number, version.fingerprint, text)
    else:
        raise Refusal(gettext("There is no list to approve yet."))
    record(election_id=election.pk, event=event, actor=auditor)
    return election.findings.create(
        version=version, auditor=auditor, name=str(auditor), kind=kind, text=text
    )
