from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class RemarksSaved(Event):
    kind = "remarks_saved"
    sentence = _("Saved the report’s remarks: “%(text)s” Findings that it quotes: %(quoted)s.")

    quoted: int
    text: str = private()
