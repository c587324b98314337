from datetime import datetime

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


class SpareCredentialGiven(Event):
    kind = "spare_credential_given"
    sentence = _("Used a spare signing credential for a late addition. Spares left: %(left)s.")

    entry_id: int
    left: int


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


class CodesEndedElsewhere(Event):
    kind = "codes_ended_elsewhere"
    sentence = _(
        "Revoked the links and codes of %(member)s on the list “%(list_name)s”. Those that opened "
        "this list too have ended with them. The address on this roll is unchanged."
    )

    entry_id: int
    had_voted: bool
    member: str = private()
    list_name: str = private()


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


class TextsChanged(Event):
    kind = "mail_texts_changed"
    sentence = _(
        "Saved the contact “%(contact)s”, the invitation’s paragraph “%(invitation)s” and the "
        "reminders’ paragraph “%(reminder)s”."
    )

    contact: str = private()
    invitation: str = private()
    reminder: str = private()


class SecondTextsChanged(Event):
    kind = "second_mail_texts_changed"
    sentence = _(
        "Saved in the second language the invitation’s paragraph “%(invitation)s” and the "
        "reminders’ paragraph “%(reminder)s”."
    )

    invitation: str = private()
    reminder: str = private()


class NoticeSent(Event):
    kind = "notice_sent"
    sentence = _("Wrote to the roll, under the subject “%(subject)s”: “%(text)s”")

    subject: str = private()
    text: str = private()


class ReminderPlanned(Event):
    kind = "reminder_planned"
    sentence = _("Planned a reminder for %(time)s.")

    at: datetime
    time: str = private()


class ReminderCancelled(Event):
    kind = "reminder_cancelled"
    sentence = _("Cancelled the reminder that was planned for %(time)s.")

    at: datetime
    time: str = private()


class BouncesImported(Event):
    kind = "bounces_imported"
    sentence = _("Imported a list of bounces. Addresses of the roll on it: %(addresses)s.")

    addresses: int
    before_reminders: bool


class BouncesForgotten(Event):
    kind = "bounces_forgotten"
    sentence = _("Removed the imported bounces. Addresses: %(addresses)s.")

    addresses: int


class FreshLinkSent(Event):
    kind = "help_desk_link_sent"
    sentence = _("Sent %(member)s a fresh link from the help desk.")

    entry_id: int
    member: str = private()
