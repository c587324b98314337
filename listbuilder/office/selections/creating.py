"""Making a selection and its lists."""

from collections.abc import Sequence

from django.db import transaction

from listbuilder.core.activity.services import record
from listbuilder.office.selections import events
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import create_election
from listbuilder.setup.rolls import models as rolls
from listbuilder.setup.rolls.conditions import OTHER
from listbuilder.setup.rolls.services.drawing import choose_roll


@transaction.atomic
def create_selection(
    *,
    title: str,
    creator: User,
    column: str,
    values: Sequence[str],
    for_everybody: Sequence[str] = (),
    time_zone: str = "",
) -> Selection:
    """A list for everybody by each of these names, and one for each value of the column."""
    selection = Selection.objects.create(title=title, column=column)
    for position, name in enumerate([*for_everybody, *values], 1):
        election = create_election(
            title=f"{title}: {name}"[:200],
            source=Election.Source.VOTE,
            creator=creator,
            time_zone=time_zone,
        )
        election.selection, election.list_name, election.position = selection, name, position
        election.save()
        election.roles.update(national=True)
        record(election.pk, events.JoinedSelection(selection.pk, name, title), actor=creator)
        who = rolls.Selection()
        if position > len(for_everybody):
            who = rolls.Selection(columns={column.removeprefix(OTHER): [name]})
            who = rolls.Selection(regions=[name]) if column == "region" else who
        choose_roll(election=election, selection=who, officer=creator)
    return selection
