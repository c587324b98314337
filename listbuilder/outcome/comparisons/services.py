"""Starting a comparison, and what the worker does with it."""

from datetime import timedelta
from functools import partial
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from counting.methods import METHODS, TOP_DOWN, top_down_outcome
from counting.methods.comparison import Finding, dump_finding, examine
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.comparisons import events
from listbuilder.outcome.comparisons.models import Comparison
from listbuilder.outcome.comparisons.report import WORDS
from listbuilder.outcome.results.models import ListVersion, published_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import AUDITOR, OFFICER, roles_of
from listbuilder.setup.elections.services import begin_act


def may_compare(version: ListVersion, roles: frozenset[str]) -> bool:
    """Until a list is published, other methods' lists are only for those who see the ballots."""
    if not roles & {OFFICER, AUDITOR}:
        return False
    return Reader(version, roles).ballots or published_version(version.election) is not None


WAIT_FOR_COUNT = timedelta(seconds=2)
STEPS_A_METHOD = 100


@transaction.atomic
def start_comparison(*, version: ListVersion, actor: User) -> Comparison:
    """Asking for one that is running or done changes nothing. One that stopped carries on."""
    election = version.election
    if not may_compare(version, roles_of(actor, election)):
        raise PermissionDenied
    begin_act(election, None)  # an auditor may do this too
    comparison, _created = Comparison.objects.get_or_create(
        version=version, defaults={"ballot_set": election.ballot_set}
    )
    if not comparison.is_running and comparison.results.count() < len(METHODS):
        _queue(comparison, actor.pk)
        record(election.pk, events.ComparisonStarted(version.number), actor=actor)
    return comparison


def run_comparison(*, run: Run, comparison: Comparison) -> None:
    version = comparison.version
    if version.is_counting:
        with run.finishing():
            _queue(comparison, run.job.owner_id, WAIT_FOR_COUNT)
        return
    if version.counted_at is None:
        raise Refusal(_("The official count did not finish. Count the ballots first."))

    def report(index: int, step: str, done: int, total: int) -> None:
        done = index * STEPS_A_METHOD + done * STEPS_A_METHOD // total
        run.progress(done, len(METHODS) * STEPS_A_METHOD, step)

    contest, stored = comparison.contest(), comparison.findings()
    places = len(version.result.listed)
    for index, (name, method) in enumerate(METHODS.items()):
        if name in stored:
            continue
        if method is TOP_DOWN:
            finding = Finding(method, (top_down_outcome(version.result, contest, places),))
        else:
            step = _("Counting: %(method)s") % {"method": WORDS[name].title}
            finding = examine(method, contest, places, partial(report, index, step))
        with run.holding():
            comparison.results.create(method=name, record=dump_finding(finding))


def _queue(comparison: Comparison, owner_id: UUID | None, delay: timedelta = timedelta(0)) -> None:
    comparison.job = enqueue(
        "comparisons.compare",
        queue=Queue.COMPARISONS,
        arguments={"comparison_id": str(comparison.pk)},
        election_id=comparison.version.election_id,
        owner_id=owner_id,
        delay=delay,
    )
    comparison.save(update_fields=["job"])
