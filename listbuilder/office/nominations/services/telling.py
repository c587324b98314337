"""Telling each candidate their own result before the list is published."""

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations.events import CandidatesTold
from listbuilder.office.nominations.models import Participant
from listbuilder.office.nominations.services.linking import tell
from listbuilder.outcome.results.certifying import across_obstacle
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.elections.standing import require_not_annulled
from listbuilder.setup.rolls.models import RollEntry


def reachable(election: Election) -> list[Participant]:
    """The standing candidates for whom `address_of` gives an address, in two queries."""
    people = election.participants.filter(candidate__withdrawn=False)
    entries = RollEntry.objects.of(election).filter(number__in=people.values("number"))
    on_roll = dict(entries.values_list("number", "email"))
    return [
        person
        for person in people
        if (person.email if person.email_from_officer else on_roll.get(person.number, person.email))
    ]


def told_early(election: Election) -> ListVersion | None:
    """The version of which the candidates last heard, until it is published or another replaces it.

    So their pages never show a place that no longer holds, or a draft that they were not sent.
    """
    told = Entry.objects.filter(log=election.pk, event=CandidatesTold.kind).last()
    version = current_version(election) if told else None
    if told and version and version.number == told.data["number"] and not version.published_at:
        return version
    return None


@transaction.atomic
def tell_candidates(*, election: Election, officer: User, number: int) -> None:
    """Once for each version."""
    begin_act(election, officer, Election.State.FROZEN)
    require_not_annulled(election)
    version = current_version(election)
    if version is None or version.number != number or version.counted_at is None:
        raise Refusal(_("The list has changed since you opened this page. Look at it again."))
    if version.published_at:
        raise Refusal(_("The list is published, and the candidates are told by themselves."))
    if across_obstacle(version):
        raise Refusal(_("Wait until the balance across lists is settled. Places may still change."))
    if told_early(election):
        return
    people = reachable(election)
    if not people:
        raise Refusal(_("No candidate has an e-mail address here."))
    for participant in people:
        tell(participant, "place_in_advance")
    record(election.pk, CandidatesTold(number, len(people)), actor=officer)
