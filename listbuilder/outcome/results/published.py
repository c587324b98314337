"""The published versions of several lists, with the same queries for any number of them."""

from collections.abc import Sequence
from functools import lru_cache
from uuid import UUID

from django.db.models import Prefetch, prefetch_related_objects

from counting.result import Result, load_result
from listbuilder.outcome.results.models import ListVersion, VersionFiles
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election


def published_versions(lists: Sequence[Election]) -> dict[Election, ListVersion]:
    """The latest of each list that has one. The lists keep their versions and candidates."""
    candidates = Prefetch("candidates", Candidate.objects.defer("statement"))
    prefetch_related_objects(lists, "versions__signatures", candidates)
    latest = {}
    for election in lists:
        if version := next((each for each in election.versions.all() if each.published_at), None):
            version.replaced_by = None
            latest[election] = version
    if len(latest) > 1:
        results = _load_results(tuple(version.pk for version in latest.values()))
        for version in latest.values():
            version.fetched_result = results[version.pk]
    return latest


@lru_cache(maxsize=2)
def _load_results(pks: tuple[UUID, ...]) -> dict[UUID, Result]:
    records = VersionFiles.objects.filter(pk__in=pks).values_list("pk", "record")
    return {pk: load_result(bytes(record)) for pk, record in records}
