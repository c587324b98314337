from datetime import datetime

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class Restored(Event):
    kind = "restored"
    sentence = _("Restored the backup of %(time)s. Whatever was done after that time is missing.")

    backup_at: datetime
    time: str = private()


class VotingPaused(Event):
    kind = "voting_paused"
    sentence = _("Paused the vote. Members whose vote is in the backup: %(voted)s of %(roll)s.")

    voted: int
    roll: int


class VotingResumed(Event):
    kind = "voting_resumed"
    sentence = _("Resumed the vote. %(plan)s")

    old_closes_at: datetime | None
    closes_at: datetime | None
    roll_told: bool
    plan: str = private()
