from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class CountStarted(Event):
    kind = "count_started"
    sentence = _("Started the count for version %(number)s of the list. %(reason)s")

    number: int
    reason: str = private()


class ListCounted(Event):
    kind = "list_counted"
    sentence = _("Counted version %(number)s of the list.")

    number: int
    ballots_sha256: str
    rules_sha256: str


class BundleFrozen(Event):
    kind = "bundle_frozen"
    sentence = _("Froze the audit bundle of version %(number)s. Fingerprint: %(fingerprint)s.")

    number: int
    fingerprint: str


class DraftSetAside(Event):
    kind = "draft_set_aside"
    sentence = _("Set version %(number)s of the list aside.")

    number: int


class ListSigned(Event):
    kind = "list_signed"
    sentence = _("Signed version %(number)s of the list.")

    number: int
    fingerprint: str


class ListCertified(Event):
    kind = "list_certified"
    sentence = _("Certified version %(number)s of the list.")

    number: int
    fingerprint: str


class ListPublished(Event):
    kind = "list_published"
    sentence = _("Published version %(number)s of the list.")

    number: int
    fingerprint: str


class AcrossSettled(Event):
    kind = "across_settled"
    sentence = _("Settled the rule across lists. Changes to this list: %(changes)s.")

    changes: int
    met: bool
    across_changes_sha256: str
