from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event


class PeriodSet(Event):
    kind = "retention_set"
    sentence = _("Set how long personal data is kept. Days: %(days)s.")

    days: int
    automatic: bool


class ElectionPurged(Event):
    kind = "election_purged"
    sentence = _(
        "Deleted this election’s personal data: its roll, its mail, and the names and free text "
        "in this log. Days for which it was kept: %(days)s."
    )

    days: int


class Purged(Event):
    kind = "purged"
    sentence = _(
        "Purged personal data. Elections: %(elections)s. Entries on their rolls: %(entries)s. "
        "Members: %(members)s."
    )

    job_id: UUID
    days: int
    elections: int
    entries: int
    members: int
