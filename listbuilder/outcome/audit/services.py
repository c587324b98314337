from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.outcome.audit import events
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import AUDITOR, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act


@transaction.atomic
def record_finding(
    *, election: Election, version: ListVersion | None, auditor: User, kind: str, text: str
) -> Finding:
    """Saying again what one said last adds nothing, so a double click records once."""
    begin_act(election, None)
    require_role(auditor, election, AUDITOR)
    last = election.findings.filter(auditor=auditor, version=version).first()
    if last and (last.kind, last.text) == (kind, text):
        return last
    event: Event
    if kind == Finding.Kind.FINDING:
        event = events.FindingRecorded(version.number if version else None, text)
    elif version and version.counted_at:
        event = events.VersionApproved(version.number, version.fingerprint, text)
    else:
        raise Refusal(_("There is no list to approve yet."))
    record(election.pk, event, actor=auditor)
    return election.findings.create(
        version=version, auditor=auditor, name=str(auditor), kind=kind, text=text
    )


@transaction.atomic
def answer_finding(*, finding: Finding, officer: User, answer: str) -> None:
    begin_act(finding.election, officer)
    finding.refresh_from_db()
    if finding.answer == answer:
        return
    if finding.answered_at:
        raise Refusal(_("%(name)s has answered this already.") % {"name": finding.answered_by})
    finding.answer, finding.answered_by, finding.answered_at = answer, str(officer), timezone.now()
    finding.save()
    record(finding.election_id, events.FindingAnswered(finding.text, answer), actor=officer)
