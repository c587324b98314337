"""What the log says about the key and the box. It says nothing about single casts."""

from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class KeySplit(Event):
    kind = "key_split"
    sentence = _("Made a key, and split it so that %(threshold)s of %(holders)s trustees hold it.")

    public_key: str
    threshold: int
    holders: int
    trustee_ids: list[UUID]


class KeyMade(Event):
    kind = "key_made"
    sentence = _("Made a key for the server to hold.")

    public_key: str


class KeyCopied(Event):
    kind = "key_copied"
    sentence = _("Downloaded a copy of the key.")


class KeyRestored(Event):
    kind = "key_restored"
    sentence = _("Gave the server its key back, from a copy.")


class ShareCollected(Event):
    kind = "share_collected"
    sentence = _("Collected their share of the key.")


class ShareProved(Event):
    kind = "share_proved"
    sentence = _("Proved that they have kept their share of the key.")


class ShareHandedIn(Event):
    kind = "share_handed_in"
    sentence = _("Handed in their share of the key.")


class BoxSealed(Event):
    kind = "box_sealed"
    sentence = _("Sealed the empty ballot box with the key %(key_name)s.")

    public_key: str
    key_name: str


class LeftOut(Event):
    kind = "left_out"
    sentence = _(
        "Left this list out of the joint vote. It goes on by itself, with a key of its own."
    )


class OtherListLeftOut(Event):
    kind = "other_list_left_out"
    sentence = _("Left the list “%(name)s”, which had not opened, out of the joint vote.")

    election_id: UUID
    name: str = private()


class OpeningOrdered(Event):
    kind = "opening_ordered"
    sentence = _("Gave the order to open the ballot box.")


class EnvelopeSetAside(Event):
    kind = "envelope_set_aside"
    sentence = _("Agreed to set aside the envelope of %(voter)s, which would not open.")

    entry_id: str
    voter: str = private()


class BoxOpened(Event):
    kind = "box_opened"
    sentence = _(
        "Opened the ballot box. Entitled to vote: %(roll)s. Voted: %(voted)s. "
        "Damaged and set aside: %(set_aside)s. Ballots: %(ballots)s."
    )

    roll: int
    voted: int
    set_aside: int
    ballots: int
    ballots_sha256: str
    trackers_sha256: str


class VoterStruck(Event):
    kind = "voter_struck"
    sentence = _("Struck %(member)s from the roll. Reason: %(reason)s")

    entry_id: int
    was_entitled: bool  # in a hall, only once checked in
    had_voted: bool
    officer_ids: list[UUID]
    member: str = private()
    reason: str = private()


class VoteAbandoned(Event):
    kind = "vote_abandoned"
    sentence = _(
        "Abandoned the vote, and destroyed its sealed ballots unread. "
        "Members who had voted: %(voted)s of %(roll)s. Reason: %(reason)s"
    )

    voted: int
    roll: int
    officer_ids: list[UUID]
    reason: str = private()
