from uuid import UUID

from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event


class JobCancelled(Event):
    kind = "job_cancelled"
    sentence = gettext_lazy("Cancelled the background job “%(handler)s”.")

    job_id: UUID
    handler: str


class AnonymousSlipsMade(Event):
    kind = "anonymous_slips_made"
    sentence = gettext_lazy("Made %(slips)s anonymous slips, and ended any earlier ones.")

    slips: int


class KeyLeftUncopied(Event):
    kind = "key_left_uncopied"
    sentence = gettext_lazy("Went on without a copy of the key, which only this computer holds.")
