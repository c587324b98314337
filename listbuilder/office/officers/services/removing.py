"""Taking away a role, or a whole election that never opened."""

from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.models import PARTY_LOG, Detail
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.services import cancel
from listbuilder.core.mail.models import Mail
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.elections.services.inviting import cancel_invitation
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.status import is_keyholder


@dataclass(frozen=True)
class RoleRemoved(Event):
    kind = "role_removed"
    sentence = _("Removed %(name)s. Role: %(label)s. Reason: %(reason)s")

    role: str
    user_id: UUID
    label: str = private()
    name: str = private()
    reason: str = private()


@dataclass(frozen=True)
class ElectionDeleted(Event):
    kind = "election_deleted"
    sentence = _("Deleted the election “%(title)s”, which had never opened.")

    election_id: UUID
    title: str = private()


def require_removable(role: Role) -> None:
    election = role.election
    if role.kind == OFFICER and not election.roles.filter(kind=OFFICER).exclude(pk=role.pk):
        raise Refusal(gettext("An election needs an officer. Invite another one first."))
    sealed = election.state in Election.SEALED
    if role.kind == TRUSTEE and sealed and is_keyholder(election, role.user):
        raise Refusal(
            gettext("This trustee holds a share of the key, and stays until the box is open.")
        )


@transaction.atomic
def remove_role(*, role: Role, officer: User, reason: str) -> None:
    """An officer's open invitations go with them, or they could come back through one."""
    election = role.election
    begin_act(election, officer)
    if not Role.objects.filter(pk=role.pk).exists():
        return
    require_removable(role)
    if role.kind == OFFICER:
        for invitation in election.role_invitations.filter(invited_by=role.user):
            cancel_invitation(invitation=invitation, officer=officer)
    role.delete()
    event = RoleRemoved(role.kind, role.user_id, role.get_kind_display(), str(role.user), reason)
    record(election_id=election.pk, event=event, actor=officer)


@transaction.atomic
def delete_election(*, election: Election, officer: User) -> None:
    """Its log keeps the hashes and loses the names. The party's own log tells who deleted it."""
    begin_act(election, officer, Election.State.SETUP)
    election_id = election.pk
    for job in Job.objects.filter(election_id=election_id, state__in=Job.ACTIVE):
        cancel(job=job)
    Mail.objects.filter(election_id=election_id).delete()
    Detail.objects.filter(entry__log=election_id).delete()
    record(election_id=PARTY_LOG, event=ElectionDeleted(election_id, election.title), actor=officer)
    election.delete()
    transaction.on_commit(KeyFolder(election_id).empty)
