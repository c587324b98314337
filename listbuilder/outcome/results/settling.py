"""Settles a selection's rule across lists, once, when all its lists are counted.

Each list then gets a new version, with its record of the settlement. Only that can be signed.
"""

from dataclasses import replace
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from counting.across.rule import settled_digest
from counting.across.settling import Inputs, settle
from listbuilder.core.activity.services import record
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.results.events import AcrossSettled
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import new_version, nothing_to_count
from listbuilder.setup.balance.across import frozen_rule
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.elections.models import Election

JOB = "results.settle_across"


def progress_of(row: AcrossRule) -> tuple[list[ListVersion], list[Election]]:
    """The counted lists, and those that are awaited. A vote that gives no list is neither."""
    lists = row.selection.joint_lists().filter(pk__in=[each.id for each in frozen_rule(row).lists])
    lists = lists.exclude(state=Election.State.ABANDONED)
    lists = lists.exclude(standing=Election.Standing.ANNULLED)
    versions = ListVersion.objects.filter(election__in=lists, set_aside_at=None).order_by("number")
    current = {each.election_id: each for each in versions.select_related("election", "job")}
    counted, awaited = [], []
    for election in lists:
        version = current.get(election.pk)
        if version and version.counted_at:
            counted.append(version)
        elif version is None or version.is_counting or not nothing_to_count(version):
            awaited.append(election)
    return counted, awaited


def settle_if_ready(row: AcrossRule, *, again: bool = False) -> None:
    """A job that failed on these very lists is started once more only if an officer asks."""
    if row.frozen is None or row.settled_at:
        return
    counted, awaited = progress_of(row)
    if awaited or not counted:
        return
    arguments = {"selection_id": str(row.pk), "versions": [str(each.pk) for each in counted]}
    with transaction.atomic():
        row = AcrossRule.objects.select_for_update().get(pk=row.pk)
        job = row.job
        failed = job and job.state == Job.State.FAILED and job.arguments == arguments
        if row.settled_at or (job and job.is_active) or (failed and not again):
            return
        row.job = enqueue(JOB, queue=Queue.COUNTS, arguments=arguments, cancellable=False)
        row.save(update_fields=["job"])


def run_settlement(*, run: Run, selection_id: UUID) -> None:
    """Stores all or nothing. If a list has changed meanwhile, the clock starts it anew."""
    row = AcrossRule.objects.filter(pk=selection_id, settled_at=None).first()
    if row is None:
        return
    counted, awaited = progress_of(row)
    if awaited or not counted:
        return
    inputs = {str(version.election_id): _inputs(version) for version in counted}
    settlement = settle(frozen_rule(row), inputs, run.progress)
    with run.finishing():
        row.selection.lock()
        row.refresh_from_db()
        if row.settled_at or progress_of(row) != (counted, []):
            return
        for version in counted:
            key = str(version.election_id)
            settled, own = settlement.records[key], settlement.lists[key].inputs.balance
            event = AcrossSettled(
                len(settled.changes), settled.outcome.met, settled_digest(settled)
            )
            record(version.election_id, event, actor=None)
            rules = replace(version.rules, balance=own, across=settled)
            new_version(version.election, rules, None, based_on=version)
        row.settled_at = timezone.now()
        row.save(update_fields=["settled_at"])


def _inputs(version: ListVersion) -> Inputs:
    rules = version.rules
    return Inputs(
        ballots=version.election.ballot_set.load(),
        holders=tuple(settings_of(version.election).across_holders),
        balance=rules.balance,
        guard=rules.guard,
        seed=rules.seed,
        withdraw=rules.withdraw,
    )
