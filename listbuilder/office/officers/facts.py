"""What the set-up tasks read of one election, or of all the lists in a selection's table."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from uuid import UUID

from django.db.models import Count, F, Q

from counting.balance.rules import Balance
from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.setup.balance.models import Tag
from listbuilder.setup.balance.selectors import balances_being_set
from listbuilder.setup.candidates.models import Candidate, Question
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Roll, RollEntry


@dataclass
class Rolls:
    """An election's drawings, with the figures of the one that stands."""

    latest: Roll | None = None  # It may still be being drawn.
    standing: Roll | None = None
    size: int = 0
    without_email: int = 0
    checked_in: int = 0


@dataclass
class Facts:
    """Each kind is read when it is first asked for, for all the elections at once, by their ids."""

    elections: Sequence[Election]

    @cached_property
    def candidates(self) -> dict[UUID, list[Candidate]]:
        found = defaultdict(list)
        for candidate in Candidate.objects.filter(election__in=self.elections):
            found[candidate.election_id].append(candidate)
        return found

    @cached_property
    def with_questions(self) -> set[UUID]:
        asked = Question.objects.filter(election__in=self.elections)
        return set(asked.values_list("election", flat=True))

    @cached_property
    def rolls(self) -> dict[UUID, Rolls]:
        found: dict[UUID, Rolls] = defaultdict(Rolls)
        drawings = Roll.objects.filter(election__in=self.elections)
        for roll in drawings.select_related("job").order_by("pk"):
            found[roll.election_id].latest = roll
            if roll.published:
                found[roll.election_id].standing = roll
        standing = {each.standing.pk: each for each in found.values() if each.standing}
        entries = RollEntry.objects.filter(roll__in=standing, struck_at=None)
        for pk, *figures in entries.values_list("roll").annotate(
            size=Count("pk"),
            without_email=Count("pk", filter=Q(email="")),
            checked_in=Count("checked_in_at"),
        ):
            own = standing[pk]
            own.size, own.without_email, own.checked_in = figures
        return found

    @cached_property
    def calls(self) -> dict[UUID, Call]:
        return {call.pk: call for call in Call.objects.filter(election__in=self.elections)}

    @cached_property
    def waiting_nominations(self) -> Counter[UUID]:
        waiting = Nomination.objects.filter(
            participant__election__in=self.elections, state=Nomination.State.WAITING
        )
        return Counter(waiting.values_list("participant__election", flat=True))

    @cached_property
    def balances(self) -> dict[UUID, Balance]:
        return balances_being_set(self.elections)

    @cached_property
    def exposed_tags(self) -> dict[UUID, list[Tag]]:
        """The public ones that a holder declared as private."""
        promised = Q(promises__participant__candidate=F("candidates"))
        copied = Q(copied_promises__candidate=F("candidates"))
        found = defaultdict(list)
        public = Tag.objects.filter(election__in=self.elections, public=True)
        for tag in dict.fromkeys([*public.filter(promised), *public.filter(copied)]):
            found[tag.election_id].append(tag)
        return found
