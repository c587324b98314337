"""What the log says about a verifiable vote. It says nothing about single casts."""

from datetime import datetime

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event


class ElectionFrozen(Event):
    kind = "verifiable_frozen"
    sentence = _(
        "Fixed the election’s fingerprint, %(fingerprint)s. Signing credentials for voters: "
        "%(credentials)s. Spare ones for late additions: %(spares)s."
    )

    fingerprint: str
    key_fingerprint: str
    credentials: int
    spares: int


class ArchiveOrdered(Event):
    kind = "archive_ordered"
    sentence = _("Gave the order to publish the trackers. Voting cannot start again.")


class TrackersPublished(Event):
    kind = "trackers_published"
    sentence = _(
        "Published the trackers of the box %(box)s. Ballots: %(in_box)s, of which the server "
        "encrypted %(by_server)s. Left out: %(displaced)s for a postal vote, %(struck)s of struck "
        "voters. Nothing is decrypted before %(time)s."
    )

    box: str
    in_box: int
    by_server: int
    displaced: int
    struck: int
    trackers_sha256: str
    left_out_sha256: str
    complaints_until: datetime
    time: str
