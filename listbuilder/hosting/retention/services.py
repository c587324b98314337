"""Setting the period, and purging what has outlived it."""

from collections.abc import Collection
from datetime import datetime, timedelta
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.chunks import delete_in_chunks
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.hosting.retention import selectors
from listbuilder.hosting.retention.events import ElectionPurged, PeriodSet, Purged
from listbuilder.hosting.retention.models import Policy
from listbuilder.office.reports.services import keep_final_figures
from listbuilder.office.selections.shared import SHARED_ROLL, SHARED_TEXTS
from listbuilder.party.members.access import require_administrator
from listbuilder.party.members.models import Member, MemberImport, Register, User
from listbuilder.party.members.services import clear_registers, current_register_id
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.messages import SECOND_TEXTS, TEXTS
from listbuilder.vote.voting.services.opening import truncate_log

BETWEEN_PURGES = timedelta(days=1)


@transaction.atomic
def set_period(*, administrator: User, days: int, automatic: bool) -> None:
    require_administrator(administrator)
    values = {"days": days, "automatic": automatic, "changed_at": timezone.now()}
    Policy.objects.update_or_create(pk=1, defaults=values)
    record(PARTY_LOG, PeriodSet(days, automatic), actor=administrator)


def last_purge() -> Job | None:
    return Job.objects.filter(handler=selectors.JOB).order_by("created_at").last()


@transaction.atomic
def order_purge(
    *,
    administrator: User | None,
    days: int,
    election_ids: Collection[UUID],
    register_id: int | None = None,
) -> Job:
    """Purge no more than a preview showed: its period, its elections, and perhaps its members."""
    if administrator:
        require_administrator(administrator)
    policy = Policy.objects.select_for_update().first()
    if policy is None or policy.days != days:
        raise Refusal(_("The period has changed. Look at the preview again."))
    if (job := last_purge()) and job.is_active:
        raise Refusal(_("A purge is running already."))
    if register_id is not None:
        _require_members_unneeded(register_id)
    return enqueue(
        selectors.JOB,
        queue=Queue.IMPORTS,
        arguments={
            "days": days,
            "cutoff": policy.cutoff(timezone.now()).isoformat(),
            "election_ids": list(map(str, election_ids)),
            "register_id": register_id,
        },
        owner_id=administrator.pk if administrator else None,
        cancellable=False,
    )


def purge_if_due() -> None:
    """The clock's part: at most once a day, and only if there is something to delete."""
    policy, now = Policy.objects.filter(automatic=True).first(), timezone.now()
    if policy is None or now < policy.clock_starts_at:
        return
    if (job := last_purge()) and (job.is_active or now < job.created_at + BETWEEN_PURGES):
        return
    cutoff = policy.cutoff(now)
    ids = [election.pk for election in selectors.due_elections(cutoff)]
    if ids or any(data.rows.exists() for data in selectors.of_the_party(cutoff)):
        order_purge(administrator=None, days=policy.days, election_ids=ids)


def purge(
    *, run: Run, days: int, cutoff: datetime, election_ids: list[str], register_id: int | None
) -> None:
    """Deletes in short transactions, so that other elections' voters do not wait."""
    if not Entry.objects.filter(log=PARTY_LOG, data__job_id=str(run.job.pk)).exists():
        with run.holding():  # A worker that takes over finds this done.
            _begin(run, days, cutoff, election_ids, register_id)
    begun = Election.objects.filter(pk__in=election_ids, purged_at__gte=run.job.created_at)
    ids = list(begun.values_list("pk", flat=True))
    everything = selectors.of_elections(ids, cutoff) + selectors.of_the_party(cutoff)
    for done, data in enumerate(everything):
        run.progress(done, len(everything), _("Deleting personal data"))
        delete_in_chunks(run, data.rows)
    if register_id is not None:
        delete_in_chunks(run, MemberImport.objects.exclude(job__state__in=Job.ACTIVE))
    clear_registers(run=run)
    if connection.vendor == "sqlite":
        truncate_log()


def _begin(
    run: Run, days: int, cutoff: datetime, election_ids: list[str], register_id: int | None
) -> None:
    """Decide under each election's lock, and log it. Its pages then do without the roll."""
    actor = User.objects.filter(pk=run.job.owner_id).first() if run.job.owner_id else None
    purged = []
    ordered = list(Election.objects.filter(pk__in=election_ids).order_by("pk"))
    for election in ordered:  # All first, or an act on a later list would part it from the others.
        begin_act(election, None)
    for election in selectors.due_elections(cutoff):
        if election in ordered:
            keep_final_figures(election)
            election.purged_at = max(timezone.now(), run.job.created_at)  # Machines' clocks differ.
            for name in (*TEXTS, *SECOND_TEXTS):
                setattr(election, name, "")
            election.save(update_fields=["purged_at", *TEXTS, *SECOND_TEXTS])
            record(election.pk, ElectionPurged(days), actor=actor)
            purged.append(election.pk)
            if election.selection and election.is_joint:
                _forget_shared(election.selection)
    members = selectors.lapsed_members().count()
    if register_id is not None:
        _require_members_unneeded(register_id)
        members = Member.objects.current().count()
        Register.objects.filter(pk=register_id).update(published=False)
    entries = RollEntry.objects.filter(election__in=purged).count()
    record(PARTY_LOG, Purged(run.job.pk, days, len(purged), entries, members), actor=actor)


def _forget_shared(selection: Selection) -> None:
    """The lock of any of its lists keeps out the acts on a selection."""
    selection.shared.pop(SHARED_TEXTS.name, None)
    selection.shared[SHARED_ROLL.name] = Eligibility().dump()  # Its conditions may name members.
    selection.save(update_fields=["shared"])


def _require_members_unneeded(register_id: int) -> None:
    if current_register_id() != register_id:
        raise Refusal(_("The members have changed since the preview. Nothing was deleted."))
    if selectors.votes_to_come().exists():
        raise Refusal(_("A vote that is not over needs the list of members. Nothing was deleted."))
