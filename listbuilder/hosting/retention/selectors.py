"""Where personal data lies, and when it may go. The preview counts what the purge deletes."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
)
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import PARTY_LOG, Detail, Entry
from listbuilder.core.jobs.models import Job
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import can_send_mail
from listbuilder.hosting.backups.events import Restored
from listbuilder.hosting.retention.events import ElectionPurged, PeriodSet, Purged
from listbuilder.office.disputes.models import Proposal
from listbuilder.office.nominations.models import Participant
from listbuilder.office.officers.services import gives_no_list
from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.models import Member, MemberImport
from listbuilder.setup.candidates.models import Answer, Photo
from listbuilder.setup.elections.models import Election, Invitation
from listbuilder.setup.elections.standing import may_be_contested
from listbuilder.setup.rolls.models import Bounce, Credential, Mailing, Notice, Roll, RollEntry
from listbuilder.vote.voting.models import BadEnvelope

JOB = "retention.purge"

# These entries name no member, and do not start an election's period anew.
HOUSEKEEPING = (ElectionPurged.kind, PeriodSet.kind, Purged.kind, Restored.kind)


@dataclass(frozen=True)
class PersonalData:
    """Rows to delete, with all that cascades from them. The preview lists those with a label."""

    rows: QuerySet[Any]
    label: str = ""


@dataclass(frozen=True)
class Group:
    """Elections that are purged together: one by itself, or the joint lists of a selection."""

    title: str
    elections: list[Any]  # of `_unpurged_elections`

    @property
    def in_progress(self) -> list[Election]:
        return [election for election in self.elections if not election.finished]

    @property
    def last_act_at(self) -> datetime:
        last: datetime = max(election.last_act_at for election in self.elections)
        return last

    def is_due(self, cutoff: datetime) -> bool:
        return not self.in_progress and self.last_act_at <= cutoff


def unpurged_groups() -> list[Group]:
    """A selection's lists wait for each other: a member's one code and mails serve them all."""
    groups = defaultdict(list)
    for election in _unpurged_elections().select_related("selection"):
        groups[election.selection if election.is_joint else election].append(election)
    return [Group(str(owner), elections) for owner, elections in groups.items()]


def due_elections(cutoff: datetime) -> list[Election]:
    return [each for group in unpurged_groups() if group.is_due(cutoff) for each in group.elections]


def _unpurged_elections() -> QuerySet[Any]:
    """Each with `last_act_at`, and `finished` if nothing in it is in progress."""
    own = OuterRef("pk")
    acts = Entry.objects.filter(log=own).exclude(event__in=HOUSEKEEPING).order_by("-number")
    standing = ListVersion.objects.filter(set_aside_at=None)
    later = standing.filter(election=OuterRef("election"), number__gt=OuterRef("number"))
    current = standing.filter(~Exists(later), election=own)
    # An advisory list is only a proposal, so it may never be published.
    done = current.filter(
        Q(published_at__isnull=False) | Q(election__advisory=True, counted_at__isnull=False)
    )
    wishes = Participant.objects.filter(election=own, wish_pending=True)
    uncounted = Election.objects.filter(Exists(current.filter(counted_at=None)))
    without_list = [election.pk for election in uncounted if gives_no_list(election)]
    finished = Q(
        Q(Exists(done), ~Exists(wishes), ~may_be_contested())
        | Q(pk__in=without_list)
        | Q(state=Election.State.ABANDONED)
        | Q(standing=Election.Standing.ANNULLED),
        ~Exists(Job.objects.filter(election_id=own, state__in=Job.ACTIVE)),
        state__in=Election.OVER,
    )
    if can_send_mail():  # Without a mail server, mail would wait for ever.
        finished &= ~Q(Exists(Mail.objects.filter(election_id=own, state__in=Mail.PENDING)))
    # The log's names go last, so an election has them until its purge is complete.
    elections = Election.objects.filter(Exists(_details().filter(entry__log=own)))
    return elections.order_by("created_at").annotate(
        last_act_at=Subquery(acts.values("at")[:1]),
        finished=ExpressionWrapper(finished, BooleanField()),
    )


def of_elections(ids: Collection[UUID], cutoff: datetime) -> list[PersonalData]:
    """In the order of their deletion."""
    return [
        PersonalData(
            Credential.objects.filter(entry__election__in=ids), _("Members’ links and codes")
        ),
        PersonalData(Proposal.objects.filter(election__in=ids)),
        PersonalData(BadEnvelope.objects.filter(entry__election__in=ids)),
        PersonalData(Mailing.objects.filter(election__in=ids)),
        PersonalData(Notice.objects.filter(election__in=ids)),
        PersonalData(Bounce.objects.filter(election__in=ids), _("Addresses that bounced")),
        PersonalData(Mail.objects.filter(election_id__in=ids), _("Records of the elections’ mail")),
        PersonalData(
            RollEntry.objects.filter(election__in=ids),
            _("Entries on rolls, with who voted, checked in or sent a postal vote"),
        ),
        PersonalData(Roll.objects.filter(election__in=ids)),
        PersonalData(
            Participant.objects.filter(election__in=ids),
            _("Nominees and seconders, with their addresses and nominations"),
        ),
        PersonalData(
            Answer.objects.filter(question__election__in=ids, question__public=False),
            _("Candidates’ confidential answers"),
        ),
        PersonalData(
            Photo.objects.filter(election__in=ids, candidate=None),
            _("Photos that were never on a ballot"),
        ),
        PersonalData(
            Invitation.objects.filter(election__in=ids), _("Offers of a role that nobody took")
        ),
        PersonalData(_ended_jobs().filter(election_id__in=ids)),
        PersonalData(
            _details().filter(entry__log__in=ids, entry__at__lte=cutoff),
            _("Names and free text of log entries"),
        ),
    ]


def of_the_party(cutoff: datetime) -> list[PersonalData]:
    imports = MemberImport.objects.exclude(job__state__in=Job.ACTIVE)
    return [
        PersonalData(lapsed_members(), _("Lapsed members")),
        PersonalData(imports.filter(created_at__lte=cutoff), _("Reports of imports")),
        PersonalData(
            Mail.objects.filter(election_id=None, created_at__lte=cutoff).exclude(
                state__in=Mail.PENDING if can_send_mail() else []
            ),
            _("Records of other mail"),
        ),
        PersonalData(
            _ended_jobs().filter(election_id=None, created_at__lte=cutoff).exclude(reason="")
        ),
        PersonalData(
            _details().filter(entry__log=PARTY_LOG, entry__at__lte=cutoff),
            _("Names and free text in the party’s own log"),
        ),
    ]


def lapsed_members() -> QuerySet[Member]:
    """Not those on the roll of a vote to come, as letters take their addresses from here."""
    on_a_roll = RollEntry.objects.filter(election__in=votes_to_come()).values("number")
    return Member.objects.current().filter(lapsed=True).exclude(number__in=on_a_roll)


def votes_to_come() -> QuerySet[Election]:
    """Those that may still need the list of members."""
    votes = Election.objects.filter(source=Election.Source.VOTE)
    return votes.exclude(state__in=Election.OVER)


def _details() -> QuerySet[Detail]:
    return Detail.objects.exclude(entry__event__in=HOUSEKEEPING)


def _ended_jobs() -> QuerySet[Job]:
    """The reason why one failed may quote a member's row."""
    return Job.objects.exclude(state__in=Job.ACTIVE)
