from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.outcome.results.models import ListVersion, published_version
from listbuilder.outcome.results.services import RESULT_MAIL
from listbuilder.setup.elections.standing import standing_label
from listbuilder.setup.rolls.models import RollEntry

PLACES_IN_MAIL = 10


@mail_kind(RESULT_MAIL, label=gettext_lazy("Result"))
def result(*, entry_id: int, version_id: str) -> Letter | None:
    entry = RollEntry.objects.filter(pk=entry_id).first()
    version = ListVersion.objects.select_related("election").filter(pk=version_id).first()
    if entry is None or version is None:
        return None
    election, order = version.election, version.result.order
    values = {"title": election.shown_title, "number": version.number}
    if version != published_version(election):
        # A long mailing can be overtaken. Then the link alone leads to what holds now.
        order = []
    advisory = _("This vote is advisory: its list is a proposal, which a final vote must confirm.")
    return Letter(
        _("The result: %(title)s") % values,
        [
            _("Dear %(name)s,") % {"name": entry.name} if entry.name else _("Dear member,"),
            _("Version %(number)d of the list for “%(title)s” is certified and published.")
            % values,
            *([f"{label}."] if (label := standing_label(election)) else []),
            *([advisory] if election.advisory else []),
            *(f"{place}. {name}" for place, name in enumerate(order[:PLACES_IN_MAIL], 1)),
            Button(_("See the whole list"), public_url("results:public", election.pk)),
            _("The page explains how each place was decided."),
        ],
        to=entry.email,
    )
