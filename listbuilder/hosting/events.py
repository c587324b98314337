from uuid import UUID

from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event


class JobCancelled(Event):
    kind = "job_cancelled"
    sentence = gettext_lazy("Cancelled the background job “%(handler)s”.")

    job_id: UUID
    handler: str
