from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


@dataclass(frozen=True)
class ElectionCreated(Event):
    kind = "election_created"
    sentence = _("Created the election “%(title)s”.")

    source: str
    officer_id: UUID
    title: str = private()


@dataclass(frozen=True)
class ElectionDescribed(Event):
    kind = "election_described"
    sentence = _("Changed the title or the description. The title is “%(title)s”.")

    title: str = private()
    description: str = private()


@dataclass(frozen=True)
class RulesChanged(Event):
    kind = "rules_changed"
    sentence = _("Changed the rules. %(changes)s")

    changes: str = private()


@dataclass(frozen=True)
class DatesChanged(Event):
    kind = "dates_changed"
    sentence = _("Changed the dates. %(plan)s")

    opens_at: datetime | None
    closes_at: datetime | None
    plan: str = private()


@dataclass(frozen=True)
class RoleOffered(Event):
    kind = "role_offered"
    sentence = _("Invited %(email)s by mail. Role: %(label)s.")

    role: str
    label: str = private()
    email: str = private()


@dataclass(frozen=True)
class RoleOfferedByHand(RoleOffered):
    kind = "role_offered_by_hand"
    sentence = _(
        "Invited %(email)s. Role: %(label)s. No mail server is set up, so the officers were "
        "shown the link to pass it on."
    )


@dataclass(frozen=True)
class OfferCancelled(RoleOffered):
    kind = "role_offer_cancelled"
    sentence = _("Cancelled the invitation of %(email)s. Role: %(label)s.")


@dataclass(frozen=True)
class RoleTaken(Event):
    kind = "role_taken"
    sentence = _("Joined the election as %(email)s. Role: %(label)s.")

    role: str
    user_id: UUID
    label: str = private()
    email: str = private()
