"""The worker stores a large election's round tables, which the public pages only read."""

from collections.abc import Iterable

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.results.contests import Contest, contests, dump_rows, needs_worker
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.reader import Reader

JOB = "results.store_rounds"
MAX_TEMPORARY = 100  # in one election, or a crawler could fill the disk


def rounds_are_ready(reader: Reader, contest: Contest, numbers: Iterable[int]) -> bool:
    """Whether a page may read these tables now. If not, the worker is asked for them.

    One job at a time serves all of an election's visitors, whose pages ask again.
    """
    if not needs_worker(reader) or not (missing := contest.unstored(numbers)):
        return True
    jobs = Job.objects.filter(handler=JOB, election_id=reader.version.election_id)
    if not jobs.filter(state__in=Job.ACTIVE).exists():
        queue_rounds(reader.version, [(contest.stage, contest.place, n) for n in missing])
    return False


def queue_rounds(version: ListVersion, asked: list[tuple[str, int, int]]) -> None:
    if needs_worker(Reader(version)):
        enqueue(
            JOB,
            queue=Queue.COMPARISONS,  # so that no count waits for it
            arguments={"version_id": str(version.pk), "asked": asked},
            election_id=version.election_id,
        )


def store_rounds(*, run: Run, version: ListVersion, asked: list[tuple[str, int, int]]) -> None:
    """First those that were asked for, then any that a place's page needs and still lacks."""
    public, stored = Reader(version), version.election.ballot_set.stored_rounds
    lasting = [(each, n) for each in contests(public) for n in each.summary_rounds(public)]
    wanted = [(Contest(version, stage, place), n) for stage, place, n in asked] + lasting
    for done, (contest, number) in enumerate(wanted):
        run.progress(done, len(wanted))
        if contest.unstored([number]):
            rows = dump_rows(contest.table(number))
            values = {"rows": rows, "temporary": (contest, number) not in lasting}
            with run.holding():
                stored.get_or_create(key=contest.key(number), defaults=values)
    temporary = stored.filter(temporary=True).order_by("-pk").values_list("pk", flat=True)
    stored.filter(pk__in=list(temporary[MAX_TEMPORARY:])).delete()
