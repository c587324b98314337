"""An officer's control of the screen."""

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.hall import events
from listbuilder.office.hall.models import Screen
from listbuilder.office.hall.reveal import counted_version
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act


@transaction.atomic
def reveal(*, election: Election, officer: User, number: int, shown: int, from_last: bool) -> None:
    """Show so many places of this version. Asking twice shows no more than asking once."""
    begin_act(election, officer, Election.State.FROZEN)
    version = counted_version(election)
    if version is None or version.number != number:
        raise Refusal(_("The list has changed. Look at the new version before you show it."))
    screen = Screen.of(election)
    if screen.version != version:
        kind = events.RevealBegun if version.certified_at else events.DraftRevealBegun
        record(election_id=election.pk, event=kind(number), actor=officer)
    screen.version, screen.from_last = version, from_last
    screen.shown = min(shown, len(version.result.listed))
    screen.save()


@transaction.atomic
def renew_link(*, election: Election, officer: User) -> None:
    begin_act(election, officer)
    screen = Screen.of(election)
    screen.link_number += 1
    screen.save()
    record(election_id=election.pk, event=events.ScreenLinkRenewed(), actor=officer)
