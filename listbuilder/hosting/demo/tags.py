"""What the demo's templates add to the real pages."""

from django import template

from listbuilder.office.uploads.samples import EXAMPLE_1
from listbuilder.outcome.results.models import ListVersion
from listbuilder.vote.ballots.models import BallotSet

register = template.Library()


@register.simple_tag
def example_1_ballots(version: ListVersion) -> list[tuple[int, list[str]]]:
    """Example 1's ballots if this version counted just those, whoever uploaded them."""
    example, result = EXAMPLE_1.ballots(), version.result
    own: BallotSet = version.election.ballot_set
    if (own.total, result.candidates) != (example.total, example.candidates) or result.withdrawn:
        return []
    profile = sorted(example.read().profile, reverse=True)
    if sorted(own.load().read().profile, reverse=True) != profile:
        return []
    return [(ballots, result.names(ranking)) for ballots, ranking in profile]
