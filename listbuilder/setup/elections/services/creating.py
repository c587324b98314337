from dataclasses import dataclass
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.party.members.access import require_administrator
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role


@dataclass(frozen=True)
class ElectionCreated(Event):
    kind = "election_created"
    sentence = _("Created the election “%(title)s”.")

    source: str
    officer_id: UUID
    title: str = private()


@transaction.atomic
def create_election(
    *,
    title: str,
    source: Election.Source,
    creator: User,
    description: str = "",
    time_zone: str = "",
    language: str = "",
) -> Election:
    """The administrator who creates an election is its first officer."""
    require_administrator(creator)
    election = Election.objects.create(
        title=title,
        source=source,
        guard=source != Election.Source.UPLOAD,  # a file's rules are chosen with its count
        description=description,
        time_zone=time_zone or settings.TIME_ZONE,
        language=language or settings.LANGUAGE_CODE,
    )
    Role.objects.create(election=election, user=creator, kind=Role.Kind.OFFICER)
    record(
        election_id=election.pk,
        event=ElectionCreated(source=source, officer_id=creator.pk, title=title),
        actor=creator,
    )
    return election
