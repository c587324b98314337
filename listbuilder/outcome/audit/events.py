from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class FindingRecorded(Event):
    kind = "finding_recorded"
    sentence = _("Recorded a finding as an auditor: %(text)s")

    number: int | None
    text: str = private()


class VersionApproved(Event):
    kind = "version_approved"
    sentence = _("Approved version %(number)s of the list as an auditor. %(text)s")

    number: int
    fingerprint: str
    text: str = private()


class FindingAnswered(Event):
    kind = "finding_answered"
    sentence = _("Answered the finding “%(finding)s”: %(answer)s")

    finding: str = private()
    answer: str = private()
