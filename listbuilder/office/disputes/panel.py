"""Which officers decide a dispute: those who held the role when voting opened."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from listbuilder.core.activity.models import Entry
from listbuilder.office.officers.events import RoleRemoved, VotingOpened
from listbuilder.outcome.results.events import ListCertified
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.events import RoleTaken
from listbuilder.setup.elections.models import Election


@dataclass(frozen=True)
class Panel:
    """Removing a member lowers nothing: they stay `absent` until they are invited again."""

    present: list[User]
    absent: list[User]
    start: str  # ends the phrase “the officers who held the role when …”

    @property
    def needed(self) -> int:
        return min(2, len(self.present) + len(self.absent))

    def obstacle(self, officer: User) -> str:
        """Why this officer cannot begin or confirm an act, if so."""
        if officer not in self.present:
            return _(
                "Only the officers who held the role when %(start)s can do this, and you "
                "joined later. They are: %(names)s."
            ) % {"start": self.start, "names": ", ".join(map(str, [*self.present, *self.absent]))}
        if len(self.present) < self.needed:
            return _(
                "This takes two of the officers who held the role when %(start)s. Invite "
                "one of these back first: %(names)s."
            ) % {"start": self.start, "names": ", ".join(map(str, self.absent))}
        return ""


def panel_of(election: Election) -> Panel:
    """Today's officers, with the log's later changes of role undone.

    An uploaded election has no opening, so its first certification stands for that.
    """
    log = Entry.objects.filter(log=election.pk)
    officers = election.roles.filter(kind=OFFICER).values_list("user", flat=True)
    now = {str(user_id) for user_id in officers}
    then = set(now)
    if start := log.filter(event__in=[VotingOpened.kind, ListCertified.kind]).first():
        later = log.filter(number__gt=start.number, event__in=[RoleTaken.kind, RoleRemoved.kind])
        for change in later.filter(data__role=OFFICER).reverse():
            if change.event == RoleTaken.kind:
                then.discard(change.data["user_id"])
            else:
                then.add(change.data["user_id"])
    users = User.objects.filter(pk__in=then).order_by("name", "email")
    uploaded = election.source == Election.Source.UPLOAD
    return Panel(
        start=_("the list was first certified") if uploaded else _("voting opened"),
        present=[user for user in users if str(user.pk) in now],
        absent=[user for user in users if str(user.pk) not in now],
    )
