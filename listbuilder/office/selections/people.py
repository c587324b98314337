"""Which candidates on different lists are one person: those who share a `Candidate.person`.

One member's nominations, one row of a spreadsheet and one e-mail address there settle it. A name
alone never does, so the officers are asked about a name that stands on several lists.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from uuid import uuid4

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.selections import events
from listbuilder.party.members.models import User
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.persons import TOLD_APART, is_one
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_selection_act


def candidates_of(selection: Selection) -> list[Candidate]:
    """Of all joint lists in their order, without Re-Open Nominations."""
    reopen = Settings.objects.filter(election__selection=selection).exclude(reopen=None)
    candidates = Candidate.objects.filter(election__in=selection.joint_lists())
    return list(
        candidates.exclude(pk__in=reopen.values("reopen"))
        .select_related("election")
        .defer("statement")
        .order_by("election__position", "number")
    )


def where(candidate: Candidate) -> str:
    return f"{candidate.name} ({candidate.election.list_name})"


@dataclass(frozen=True)
class Group:
    """Candidates who share a name, or who are one person under different names."""

    candidates: list[Candidate]
    is_one: bool | None  # None until that is settled

    @property
    def key(self) -> str:
        return "group_" + "_".join(str(candidate.pk) for candidate in self.candidates)

    @property
    def is_fixed(self) -> bool:
        return any(each.election.state != Election.State.SETUP for each in self.candidates)

    def __str__(self) -> str:
        return "; ".join(map(where, self.candidates))


def groups_of(selection: Selection) -> list[Group]:
    by_name, by_person = defaultdict(list), defaultdict(list)
    for candidate in candidates_of(selection):
        by_name[name_key(candidate.name)].append(candidate)
        by_person[candidate.person or candidate.pk].append(candidate)

    alike = dict.fromkeys(map(tuple, [*by_name.values(), *by_person.values()]))
    return [Group(list(each), is_one(selection, each)) for each in alike if len(each) > 1]


def unsettled_names(selection: Selection) -> list[str]:
    """The names on several lists of which nobody has said whether they are one person."""
    return [group.candidates[0].name for group in groups_of(selection) if group.is_one is None]


@transaction.atomic
def link(*, selection: Selection, officer: User, candidate_ids: Collection[int]) -> None:
    """These are one person, and so is whoever is one with any of them already."""
    chosen = _begin(selection, officer, candidate_ids)
    persons = [candidate.person for candidate in chosen if candidate.person]
    joint = Candidate.objects.filter(election__in=selection.joint_lists())
    everybody = list(
        joint.filter(Q(pk__in=candidate_ids) | Q(person__in=persons)).select_related("election")
    )
    if len({candidate.election_id for candidate in everybody}) < len(everybody):
        names = "; ".join(map(where, everybody))
        raise Refusal(_("One person would stand twice on one list: %(names)s.") % {"names": names})
    person = persons[0] if persons else uuid4()
    if all(candidate.person == person for candidate in everybody):
        return
    _require_setup(everybody)
    joint.filter(pk__in=[candidate.pk for candidate in everybody]).update(person=person)
    for candidate in everybody:
        others = "; ".join(where(other) for other in everybody if other != candidate)
        record(candidate.election_id, events.PersonLinked(candidate.name, others), actor=officer)


@transaction.atomic
def tell_apart(*, selection: Selection, officer: User, candidate_ids: Collection[int]) -> None:
    """These are not all one person. Those among them who are known to be one stay so."""
    chosen = _begin(selection, officer, candidate_ids)
    _require_setup(chosen)
    were_one = len({candidate.person for candidate in chosen}) == 1
    for candidate in chosen:
        if candidate.person is None or (were_one and candidate != chosen[0]):
            candidate.person = uuid4()
            candidate.save(update_fields=["person"])
    selection.shared.setdefault(TOLD_APART, []).append(sorted({str(c.person) for c in chosen}))
    selection.save()
    for candidate in chosen:
        others = "; ".join(where(other) for other in chosen if other.person != candidate.person)
        record(candidate.election_id, events.PersonToldApart(candidate.name, others), actor=officer)


def _begin(selection: Selection, officer: User, candidate_ids: Collection[int]) -> list[Candidate]:
    begin_selection_act(selection, officer)
    chosen = [candidate for candidate in candidates_of(selection) if candidate.pk in candidate_ids]
    if len(chosen) < 2:
        raise Refusal(_("Choose two candidates who are on different lists."))
    return chosen


def _require_setup(candidates: Sequence[Candidate]) -> None:
    if any(candidate.election.state != Election.State.SETUP for candidate in candidates):
        raise Refusal(_("Who is one person cannot change once one of their lists has opened."))
