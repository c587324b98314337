from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind
from listbuilder.office.campaign.services import LINK_MAIL
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.booklet_links import booklet_link
from listbuilder.setup.rolls.models import RollEntry


@mail_kind(LINK_MAIL, label=gettext_lazy("Link to the booklet"))
def link(*, election_id: str, email: str) -> Letter | None:
    election = Election.objects.filter(pk=election_id).first()
    entries = list(RollEntry.objects.of(election).filter(email=email)) if election else []
    if not entries:
        return None
    label = _("Candidates’ booklet")
    return Letter(
        f"{label}: {election}",
        [
            _("Here is the link that you asked for. If you did not ask, you need do nothing."),
            # Members who share an address each have their own favourites.
            *(Button(f"{label} ({entry})", booklet_link(entry)) for entry in entries),
        ],
    )
