from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class MembersImported(Event):
    kind = "members_imported"
    sentence = _(
        "Imported members from “%(file_name)s”. New: %(new)s. Updated: %(updated)s. "
        "Marked as lapsed: %(lapsed)s."
    )

    new: int
    updated: int
    lapsed: int
    file_name: str = private()
