from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Letter, mail_kind
from listbuilder.setup.rolls.models import RollEntry


@mail_kind("letter_made", label=gettext_lazy("Notice of a letter"))
def letter_made(*, entry_id: int) -> Letter | None:
    """Whoever prints a letter sees its code, so a member who can be told is told."""
    entry = RollEntry.objects.select_related("election").filter(pk=entry_id).first()
    if entry is None:
        return None
    values = {"title": entry.election.shown_title, "name": str(entry)}
    return Letter(
        _("A letter with a code was made for you: %(title)s") % values,
        [
            _("An officer has made a letter with which %(name)s can vote in “%(title)s”.") % values,
            _("If you did not expect this, tell the returning officer at once."),
        ],
    )
