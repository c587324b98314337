"""What nominations add to the log. No entry says who holds a tag."""

from datetime import datetime

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class CallSet(Event):
    kind = "nominations_set"
    sentence = _("Set nominations to run from %(start)s to %(end)s. Seconders: %(seconders)s.")

    opens_at: datetime
    closes_at: datetime
    seconders: int
    start: str = private()
    end: str = private()


class CallEnded(Event):
    kind = "nominations_ended"
    sentence = _("Ended nominations before their closing time. Reason: %(reason)s")

    reason: str = private()


class Stood(Event):
    kind = "nomination_made"
    sentence = _("Stood as %(name)s.")

    name: str = private()


class Edited(Event):
    kind = "nomination_edited"
    sentence = _("Changed the nomination of %(name)s, which now awaits a decision.")

    name: str = private()


class Seconded(Event):
    kind = "nomination_seconded"
    sentence = _("Seconded %(name)s.")

    name: str = private()


class Approved(Event):
    kind = "nomination_approved"
    sentence = _("Approved the nomination of %(name)s.")

    name: str = private()


class Refused(Event):
    kind = "nomination_refused"
    sentence = _("Refused the nomination of %(name)s. Reason: %(reason)s")

    name: str = private()
    reason: str = private()


class LinkGiven(Event):
    kind = "candidate_link_given"
    sentence = _("Sent the personal link of %(name)s to “%(email)s”, and ended any earlier one.")

    name: str = private()
    email: str = private()


class AddressNoted(LinkGiven):
    kind = "candidate_address_noted"
    sentence = _("Noted “%(email)s” as the address of %(name)s, and ended any earlier link.")


class Withdrew(Event):
    kind = "candidate_withdrew"
    sentence = _("%(name)s withdrew through their personal link.")

    name: str = private()


class PlaceAccepted(Event):
    kind = "place_accepted"
    sentence = _("%(name)s accepted place %(place)s on version %(number)s of the list.")

    number: int
    place: int
    name: str = private()


class LowerPlaceAsked(Event):
    kind = "lower_place_asked"
    sentence = _("%(name)s asked for place %(place)s instead of the one in version %(number)s.")

    number: int
    place: int
    name: str = private()


class CandidatesTold(Event):
    kind = "candidates_told"
    sentence = _(
        "Told the candidates their own result in version %(number)s, before it is published. "
        "Candidates mailed: %(mailed)s."
    )

    number: int
    mailed: int
