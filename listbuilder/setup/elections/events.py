from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class ElectionCreated(Event):
    kind = "election_created"
    sentence = _("Created the election “%(title)s”.")

    source: str
    officer_id: UUID
    title: str = private()


class ElectionDescribed(Event):
    kind = "election_described"
    sentence = _("Changed the title or the description. The title is “%(title)s”.")

    title: str = private()
    description: str = private()


class SecondLanguageChanged(Event):
    kind = "second_language_changed"
    sentence = _("Changed the second language or its texts: %(name)s, with the title “%(title)s”.")

    language: str
    name: str = private()
    title: str = private()
    description: str = private()


class RulesChanged(Event):
    kind = "rules_changed"
    sentence = _("Changed the rules. %(changes)s")

    changes: str = private()


class DatesChanged(Event):
    kind = "dates_changed"
    sentence = _("Changed the dates. %(plan)s")

    opens_at: datetime | None
    closes_at: datetime | None
    plan: str = private()


class RoleOffered(Event):
    kind = "role_offered"
    sentence = _("Invited %(email)s by mail. Role: %(label)s.")

    role: str
    label: str = private()
    email: str = private()


class RoleOfferedByHand(RoleOffered):
    kind = "role_offered_by_hand"
    sentence = _(
        "Invited %(email)s. Role: %(label)s. No mail server is set up, so the officers were "
        "shown the link to pass it on."
    )


class OfferCancelled(RoleOffered):
    kind = "role_offer_cancelled"
    sentence = _("Cancelled the invitation of %(email)s. Role: %(label)s.")


class RoleTaken(Event):
    kind = "role_taken"
    sentence = _("Joined the election as %(email)s. Role: %(label)s.")

    role: str
    user_id: UUID
    label: str = private()
    email: str = private()


class RoleMadeNational(RoleTaken):
    kind = "role_made_national"
    sentence = _("Now has this role in every list of the selection, as %(email)s: %(label)s.")


class JoinedSelection(Event):
    kind = "joined_selection"
    sentence = _("Made this the list “%(name)s” of the selection “%(title)s”.")

    selection_id: UUID
    name: str = private()
    title: str = private()
