"""What the log says about the trustees of a verifiable vote."""

from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event


class CeremonyBegun(Event):
    kind = "ceremony_begun"
    sentence = _("Asked %(holders)s trustees to make a key that %(threshold)s of them can use.")

    key_id: str
    threshold: int
    holders: int
    trustee_ids: list[UUID]


class KeyStepTaken(Event):
    kind = "key_step_taken"
    sentence = _("Took step %(step)s of 3 in making the key, as trustee %(number)s.")

    number: int
    step: int


class KeyConfirmed(Event):
    kind = "key_confirmed"
    sentence = _("Confirmed that the key’s fingerprint is %(fingerprint)s.")

    fingerprint: str


class TrusteesCalled(Event):
    kind = "trustees_called"
    sentence = _("Asked the trustees for %(turn)s.")

    turn: str


class BoxShuffled(Event):
    kind = "box_shuffled"
    sentence = _("Shuffled the box as trustee %(number)s, with a proof that holds.")

    number: int


class BoxDecrypted(Event):
    kind = "box_decrypted"
    sentence = _("Did their part of the decryption as trustee %(number)s, with a proof that holds.")

    number: int


class ArchiveFinished(Event):
    kind = "archive_finished"
    sentence = _(
        "Finished the archive, whose SHA-256 is %(archive_sha256)s. Spoilt ballots: %(spoilt)s."
    )

    archive_sha256: str
    spoilt: int
