from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class CheckedIn(Event):
    kind = "checked_in"
    sentence = _("Checked in %(member)s, and gave them a slip.")

    entry_id: int
    member: str = private()


class CheckInUndone(Event):
    kind = "check_in_undone"
    sentence = _("Undid the check-in of %(member)s, and ended their slip. Reason: %(reason)s")

    entry_id: int
    member: str = private()
    reason: str = private()


class SlipReplaced(Event):
    kind = "slip_replaced"
    sentence = _("Gave %(member)s slip %(slip)s, and ended any earlier one. Reason: %(reason)s")

    entry_id: int
    slip: int
    had_voted: bool
    member: str = private()
    reason: str = private()


class SlipReplacedAfterVoting(SlipReplaced):
    kind = "slip_replaced_after_voting"
    sentence = _(
        "Gave %(member)s slip %(slip)s after they had voted, and ended the earlier one. "
        "Reason: %(reason)s"
    )


class SlipsMade(Event):
    kind = "slips_made"
    sentence = _("Made first slips for delegates who were checked in already: %(members)s.")

    entry_ids: list[int]
    members: str = private()


class RevealBegun(Event):
    kind = "reveal_begun"
    sentence = _("Began to show version %(version)s of the list on the screen.")

    version: int


class DraftRevealBegun(RevealBegun):
    kind = "draft_reveal_begun"
    sentence = _("Began to show version %(version)s on the screen, before it was certified.")


class ScreenLinkRenewed(Event):
    kind = "screen_link_renewed"
    sentence = _("Gave the screen a new address, and ended the old one.")
