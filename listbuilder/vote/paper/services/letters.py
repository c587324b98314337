"""Letters for members who cannot be invited by e-mail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.credentials import issue_credentials, personal_link
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.services.changes import can_change
from listbuilder.vote.paper import addresses, events


@dataclass(frozen=True)
class Letter:
    entry: RollEntry
    columns: Mapping[str, str]
    address: list[str]
    code: str = field(repr=False)

    @property
    def link(self) -> str:
        return personal_link(self.code)


@sensitive_variables()
@transaction.atomic
def make_letters(
    *, election: Election, officer: User, entries: Sequence[RollEntry], layout: str
) -> list[Letter]:
    """Each has a new code, of which only the hash is kept. Earlier letters stay valid."""
    begin_act(election, officer)
    if not can_change(election, Roll.of(election)):
        raise Refusal(_("Letters can be made from the freezing of the roll until voting closes."))
    if election.in_hall:
        raise Refusal(_("In a hall nobody needs a letter. Delegates get a slip at the desk."))
    if not entries:
        raise Refusal(_("There is nobody to write to."))
    columns = addresses.columns_of(entries)
    letters = []
    for entry, code in zip(entries, issue_credentials(entries=entries), strict=True):
        own = columns.get(entry.number, {})
        letters.append(Letter(entry, own, addresses.address_lines(layout, own), code))
    event = events.LettersMade(len(letters), entries[0].with_number, entries[-1].with_number)
    record(election_id=election.pk, event=event, actor=officer)
    return letters
