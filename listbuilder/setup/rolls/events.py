from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class RollChosen(Event):
    kind = "roll_chosen"
    sentence = _("Chose who is on the roll. %(selection)s.")

    selection: str = private()


class RollFrozen(Event):
    kind = "roll_frozen"
    sentence = _("Froze the roll. %(selection)s. Members on it: %(size)s.")

    size: int
    selection: str = private()


class EntryAdded(Event):
    kind = "roll_entry_added"
    sentence = _("Added %(member)s to the roll, with the address “%(email)s”. Reason: %(reason)s")

    entry_id: int
    member: str = private()
    email: str = private()
    reason: str = private()


class DoubtOverruled(Event):
    kind = "roll_doubt_overruled"
    sentence = _("Changed the roll after this warning: %(doubt)s")

    doubt: str = private()


class AddressCorrected(Event):
    kind = "roll_address_corrected"
    sentence = _(
        "Changed the address of %(member)s from “%(old)s” to “%(new)s”, and revoked their links "
        "and codes. Reason: %(reason)s"
    )

    entry_id: int
    had_voted: bool
    member: str = private()
    old: str = private()
    new: str = private()
    reason: str = private()


class CredentialsRevoked(Event):
    kind = "credentials_revoked"
    sentence = _("Revoked the links and codes of %(member)s. Reason: %(reason)s")

    entry_id: int
    had_voted: bool
    member: str = private()
    reason: str = private()


class InvitedAgain(Event):
    kind = "invited_again"
    sentence = _("Sent %(member)s another invitation.")

    entry_id: int
    member: str = private()


class RollMailed(Event):
    kind = "roll_mailed"
    sentence = _("Started the mailing “%(label)s”. Members to get it: %(recipients)s.")

    mail: str
    recipients: int
    label: str = private()
