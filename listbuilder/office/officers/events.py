from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class RulesFrozen(Event):
    kind = "rules_frozen"
    sentence = _("Froze the rules. %(rules)s")

    chosen: dict[str, object]
    rules: str = private()

    def values(self, *, private: bool) -> dict[str, object]:
        """Each rule is a key of its own in the hashed entry."""
        return {"rules": self.rules} if private else self.chosen


class VotingOpened(Event):
    kind = "voting_opened"
    sentence = _("Opened the vote. %(plan)s")

    closes_at: datetime | None
    plan: str = private()


class OpeningMissed(Event):
    kind = "opening_missed"
    sentence = _("Could not open the vote at the planned time. %(reason)s")

    reason: str = private()


class VotingClosed(Event):
    kind = "voting_closed"
    sentence = _("Closed the vote as of %(time)s. Members who voted: %(voted)s of %(roll)s.")

    closed_at: datetime
    voted: int
    roll: int
    time: str = private()


class VotingClosedEarly(VotingClosed):
    kind = "voting_closed_early"
    sentence = _(
        "Closed the vote before its deadline, on %(time)s. "
        "Members who voted: %(voted)s of %(roll)s."
    )


class VotingExtended(Event):
    kind = "voting_extended"
    sentence = _("Set the deadline to %(time)s. Reason: %(reason)s")

    old_closes_at: datetime | None
    closes_at: datetime
    time: str = private()
    reason: str = private()


class VotingReopened(VotingExtended):
    kind = "voting_reopened"
    sentence = _("Opened the closed vote again, until %(time)s. Reason: %(reason)s")


class RoleRemoved(Event):
    kind = "role_removed"
    sentence = _("Removed %(name)s. Role: %(label)s. Reason: %(reason)s")

    role: str
    user_id: UUID
    label: str = private()
    name: str = private()
    reason: str = private()


class ElectionDeleted(Event):
    kind = "election_deleted"
    sentence = _("Deleted the election “%(title)s”, which had never opened.")

    election_id: UUID
    title: str = private()


class EmptyVoteDeleted(ElectionDeleted):
    kind = "empty_vote_deleted"
    sentence = _("Deleted the election “%(title)s”, in which nobody had voted.")


class CopiedFrom(Event):
    kind = "copied_from"
    sentence = _(
        "Copied the set-up of “%(title)s”. People with a role: %(people)s. "
        "Check-ins that were kept: %(check_ins)s."
    )

    source_id: UUID
    check_ins: int
    title: str = private()
    people: str = private()


class CopiedTo(Event):
    kind = "copied_to"
    sentence = _("Copied the set-up of this election to “%(title)s”.")

    target_id: UUID
    title: str = private()
