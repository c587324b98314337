"""How far a vote has come on its way to a published list."""

from enum import StrEnum

from django.utils.translation import gettext as _

from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import nothing_to_count
from listbuilder.setup.elections.models import Election


class Stage(StrEnum):
    SETUP = "setup"
    OPEN = "open"
    PAUSED = "paused"
    CLOSED = "closed"
    UNCOUNTED = "uncounted"
    COUNTING = "counting"
    STOPPED = "stopped"
    NO_LIST = "no_list"
    DRAFT = "draft"
    CERTIFIED = "certified"
    PUBLISHED = "published"

    def milestones(self) -> list[tuple[str, str]]:
        """Each part of the way, and whether it is "past", "current" or "ahead"."""
        labels = [_("Set up"), _("Vote"), _("Open the box"), _("Count"), _("Certify"), _("Publish")]
        part_of = {
            Stage.PAUSED: Stage.OPEN,
            Stage.COUNTING: Stage.UNCOUNTED,
            Stage.STOPPED: Stage.UNCOUNTED,
            Stage.NO_LIST: Stage.UNCOUNTED,
        }
        reached = [stage for stage in Stage if stage not in part_of].index(part_of.get(self, self))
        return [
            (label, "past" if index < reached else "current" if index == reached else "ahead")
            for index, label in enumerate(labels)
        ]


def stage_of(election: Election) -> Stage:
    if election.state != Election.State.FROZEN:
        return Stage(election.state)
    version = current_version(election)
    if version is None:
        return Stage.UNCOUNTED
    if version.is_counting:
        return Stage.COUNTING
    if version.counted_at:
        return Stage(version.state)
    return Stage.NO_LIST if nothing_to_count(version) else Stage.STOPPED
