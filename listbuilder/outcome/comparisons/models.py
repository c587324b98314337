import uuid
from functools import lru_cache

from django.db import models

from counting.balance.filling import strike
from counting.ballots import Ballots
from counting.methods import METHODS
from counting.methods.comparison import Finding, load_finding
from counting.methods.contest import Contest
from listbuilder.core.jobs.models import Job
from listbuilder.outcome.results.models import ListVersion
from listbuilder.vote.ballots.models import BallotSet


class Comparison(models.Model):
    """Every method, on the ballots, candidates and lot order of one version of the list."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    version = models.OneToOneField(ListVersion, models.CASCADE, related_name="comparison")
    # What is worked out from the ballots must go when they do.
    ballot_set = models.ForeignKey(BallotSet, models.CASCADE, related_name="+")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    @property
    def is_running(self) -> bool:
        return self.job is not None and self.job.is_active

    def holds_for(self, version: ListVersion) -> bool:
        """Whether that version has the same count, so that this comparison serves it too."""
        if version == self.version:
            return True
        if version.counted_at is None:
            return False
        own, other = self.version.result, version.result
        same_count = (own.withdrawn, own.counts) == (other.withdrawn, other.counts)
        return same_count and len(own.listed) >= len(other.listed)

    def findings(self) -> dict[str, Finding]:
        """Those that have come in so far, by the method's name."""
        return {row.method: load_finding(row.record) for row in self.results.all()}

    def contest(self) -> Contest:
        return _contest(self)


class MethodResult(models.Model):
    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="results")
    method = models.CharField(max_length=40)
    record = models.JSONField()  # as counting.methods.comparison writes it

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["comparison", "method"], name="one_result_a_method")
        ]


def comparison_for(version: ListVersion) -> Comparison | None:
    """The version's own, or else the last that was finished for another version of its list."""
    found = Comparison.objects.select_related("job", "version")
    others = found.filter(version__election=version.election_id).order_by("-version__number")
    # Not by their number, since an earlier release had fewer methods.
    finished = others.filter(results__method=list(METHODS)[-1])
    return found.filter(version=version).first() or finished.first()


@lru_cache(maxsize=1)
def _contest(comparison: Comparison) -> Contest:
    """The ballots as the official count saw them, without the withdrawn and the rejected."""
    result = comparison.version.result
    lot = result.counts[0].hopefuls if result.counts else ()
    struck = frozenset(range(len(result.candidates))).difference(lot)
    profile = comparison.ballot_set.load().withdraw(result.names(result.withdrawn)).read().profile
    ballots = Ballots(result.candidates, tuple(strike(profile, struck)), struck)
    return Contest(ballots, lot=result.names(lot))
