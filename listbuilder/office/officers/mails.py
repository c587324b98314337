from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.office.officers.services import blockers_of
from listbuilder.setup.elections.models import Election


@mail_kind("opening_missed", label=gettext_lazy("Voting could not open"))
def opening_missed(*, election_id: str) -> Letter | None:
    waiting = Election.objects.filter(state=Election.State.SETUP, opening_missed=True)
    election = waiting.filter(pk=election_id).first()
    if election is None or election.opens_at is None:
        return None
    return Letter(
        _("Voting has not opened: %(title)s") % {"title": election.title},
        [
            _("Voting was to open on %(time)s, but something was missing.")
            % {"time": election.local_time(election.opens_at)},
            *blockers_of(election),
            _("It will not open by itself now. Open it by hand, or set a new time."),
            Button(_("Go to the task list"), public_url("office:overview", election.pk)),
        ],
    )
