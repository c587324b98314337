from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class JoinedSelection(Event):
    kind = "joined_selection"
    sentence = _("Made this the list “%(name)s” of the selection “%(title)s”.")

    selection_id: UUID
    name: str = private()
    title: str = private()
