"""The worker works out the figures that explain a list, and the pages only read them.

A count stores nearly all of them with its result. A page that finds some missing asks for them.
"""

from collections.abc import Iterator
from typing import Any

from counting.balance.filling import strike
from counting.ballots import Ballots, Profile
from counting.figures import Figures, dump_figures, load_figures
from counting.listing import add_figures
from counting.record import PlaceCount
from counting.result import Result
from counting.rounds import rounded
from counting.runoff import Runoff, Side, closest, comparisons_lost, runoffs
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.results.contests import COUNT, RECOUNT, Contest
from listbuilder.outcome.results.models import ListVersion, StoredFigures
from listbuilder.outcome.results.reader import Reader

JOB = "results.store_figures"
LIST = "list"  # the subject of the row that every explained version has

# A margin takes a table for each of several rounds. A count works out those of the top places
# until it has read this many ballots, which takes about a second. The others wait for a reader.
MARGIN_WORK_IN_COUNT = 100_000


def figures_of(version: ListVersion) -> Figures | None:
    """None until the worker has made them for a count that release 0.1 stored."""
    if version.result.figures:
        return version.result.figures
    data = _stored(version, LIST)
    return load_figures(data) if data else None


def visible_figures(reader: Reader) -> Figures | None:
    """None also if this reader may not see them."""
    figures = figures_of(reader.version) if reader.figures else None
    return figures if figures and figures.ballots else None


def runoff_of(contest: Contest) -> Runoff | None:
    if data := _stored(contest.version, _subject("runoff", contest.stage, contest.place)):
        return Runoff(Side(*data[0]), Side(*data[1]), tuple(map(tuple, data[2])))
    return None


def margin_of(contest: Contest) -> dict[str, Any] | None:
    """The `winner`'s and `runner_up`'s priority at their closest, and whether they were `level`."""
    subject = _subject("margin", contest.stage, contest.place)
    margin: dict[str, Any] | None = _stored(contest.version, subject, asked=subject)
    return margin


def _subject(kind: str, stage: str, place: int) -> str:
    return f"{kind} {stage} {place}"


def _stored(version: ListVersion, subject: str, asked: str = "") -> Any:
    data = version.stored_figures.filter(subject=subject).values_list("data", flat=True).first()
    if data is None:
        _ask(version, asked)
    return data


def _ask(version: ListVersion, margin: str = "") -> None:
    """One job at a time serves all of a version's visitors, whose pages ask again."""
    jobs = Job.objects.filter(handler=JOB, arguments__version_id=str(version.pk))
    if not jobs.filter(state__in=Job.ACTIVE).exists():
        enqueue(
            JOB,
            queue=Queue.COMPARISONS,  # so that no count waits for it
            arguments={"version_id": str(version.pk), "margin": margin},
            election_id=version.election_id,
        )


def ask_for_older_lists() -> None:
    """So that the exports of a list that release 0.1 counted need not wait for a first reader."""
    counted = ListVersion.objects.exclude(counted_at=None).filter(set_aside_at=None)
    for version in counted.exclude(stored_figures__subject=LIST):
        _ask(version)


def store_figures(*, run: Run, version: ListVersion, margin: str) -> None:
    result, ballots = version.result, version.election.ballot_set.load()
    rows = []
    if not version.stored_figures.filter(subject=LIST).exists():
        result = result if result.figures else add_figures(result, ballots)
        rows += explain(version, result, ballots)
    for stage, place, count in _counts(result):
        if margin == _subject("margin", stage, place):
            data = _margin(_profile(result, ballots), result, count)
            rows.append(StoredFigures(version=version, subject=margin, data=data))
    with run.finishing():
        StoredFigures.objects.bulk_create(rows, ignore_conflicts=True)


def explain(version: ListVersion, result: Result, ballots: Ballots) -> list[StoredFigures]:
    """Unsaved rows: the list's figures, each count's last two, and the top places' margins."""
    assert result.figures is not None
    profile, counts = _profile(result, ballots), list(_counts(result))
    found: dict[str, object] = {LIST: dump_figures(result.figures)}
    endings = runoffs(profile, len(result.candidates), (count for *_, count in counts))
    work = 0
    for (stage, place, count), runoff in zip(counts, endings, strict=True):
        found[_subject("runoff", stage, place)] = runoff
        if count.elected:  # Until a place is filled, the margin is a difference of ballots.
            work += len(comparisons_lost(count)) * (len(profile) + count.place**2)
            if work <= MARGIN_WORK_IN_COUNT:
                found[_subject("margin", stage, place)] = _margin(profile, result, count)
    return [StoredFigures(version=version, subject=key, data=data) for key, data in found.items()]


def _counts(result: Result) -> Iterator[tuple[str, int, PlaceCount]]:
    """Those in which somebody lost, by stage and place."""
    yield from ((COUNT, count.place, count) for count in result.counts if count.decisions)
    for each in result.balanced.placements if result.balanced else ():
        if each.recount and each.recount.decisions:
            yield RECOUNT, each.place, each.recount


def _profile(result: Result, ballots: Ballots) -> Profile:
    """The ballots as the count read them: without the withdrawn and the rejected."""
    counted = result.counts[0].hopefuls if result.counts else ()
    profile = ballots.withdraw(result.names(result.withdrawn)).read().profile
    return strike(profile, set(range(len(result.candidates))).difference(counted, result.withdrawn))


def _margin(profile: Profile, result: Result, count: PlaceCount) -> dict[str, object]:
    high, low = closest(profile, result.lot, count)
    return {"winner": float(rounded(high)), "runner_up": float(rounded(low)), "level": high == low}
