"""A candidate withdraws, accepts their place or asks for a lower one.

After the count such a wish makes a new draft, which officers certify like any other. It waits
while a count is running or has failed. A refusal never says what an unpublished list holds.
"""

from django.db import transaction
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations import events, selectors
from listbuilder.office.nominations.models import Nomination, Participant
from listbuilder.office.nominations.services.linking import tell, tell_officers
from listbuilder.office.nominations.services.nominating import begin_own_act
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.outcome.results import services as changes
from listbuilder.outcome.results.explanations import own_wish
from listbuilder.outcome.results.models import ListVersion, current_version, published_version
from listbuilder.setup.candidates.services import remove_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act

WISH_FIELDS = ["wishes_to_leave", "wished_place", "wish_pending", "wish_watched", "accepted_place"]


def wish_stands(participant: Participant) -> bool:
    """False if there is none, or if the officers have set aside the draft that held it."""
    if not (participant.wishes_to_leave or participant.wished_place):
        return False
    current = current_version(participant.election)
    return participant.wish_pending or (
        current is not None and selectors.wish_is_met(participant, current)
    )


def wish_is_set_aside(participant: Participant) -> bool:
    has_wish = participant.wishes_to_leave or participant.wished_place is not None
    return has_wish and not wish_stands(participant)


def _is_void(election: Election) -> bool:
    annulled = election.standing == Election.Standing.ANNULLED
    return annulled or election.state == Election.State.ABANDONED


def can_withdraw(participant: Participant) -> bool:
    candidate = participant.candidate
    if _is_void(participant.election):
        return False
    if candidate is None:
        nomination = selectors.nomination_of(participant)
        return nomination is not None and nomination.state == Nomination.State.WAITING
    if candidate.withdrawn or (participant.wishes_to_leave and wish_stands(participant)):
        return False
    published = published_version(participant.election)
    return published is None or candidate.name in changes.still_in(published)


@transaction.atomic
def withdraw(*, participant: Participant) -> None:
    """At any stage. Withdrawing again changes nothing."""
    election = begin_own_act(participant)
    if not can_withdraw(participant):
        return
    candidate, nomination = participant.candidate, selectors.nomination_of(participant)
    record(election.pk, events.Withdrew(str(candidate or nomination)), actor=participant)
    if candidate is None or election.state == Election.State.SETUP:
        _empty(nomination or Nomination(participant=participant, name=str(candidate)))
        if candidate:
            remove_candidate(candidate=candidate, officer=None)
            participant.candidate = None
    elif election.state == Election.State.FROZEN:
        _wish(participant, place=None)
    else:
        withdraw_candidate(candidate=candidate, officer=None, reason=own_wish(candidate.name))
    tell(participant, "withdrawal_receipt")
    tell_officers(participant, "withdrawal_notice")


@transaction.atomic
def accept_place(*, participant: Participant, number: int) -> None:
    """`number` is that of the published version which the candidate saw."""
    place = _begin_answer(participant, number)
    assert place.final is not None
    if participant.wished_place and participant.wished_place > place.final:
        if wish_stands(participant):
            raise Refusal(_("You have asked for a lower place. To undo that, ask an officer."))
        participant.wished_place = None
    if participant.accepted_place != place.final:
        participant.accepted_place, participant.wishes_to_leave = place.final, False
        participant.save(update_fields=WISH_FIELDS)
        event = events.PlaceAccepted(number, place.final, str(participant.candidate))
        record(participant.election_id, event, actor=participant)


@transaction.atomic
def ask_for_place(*, participant: Participant, number: int, place: int) -> None:
    if place not in _begin_answer(participant, number).lower:
        raise Refusal(_("Choose a free place below your own."))
    if participant.wished_place and participant.wished_place >= place and wish_stands(participant):
        if participant.wished_place == place:
            return
        raise Refusal(_("You have asked for a lower place. To undo that, ask an officer."))
    name = str(participant.candidate)
    counted = participant.election.versions.filter(set_aside_at=None).exclude(counted_at=None)
    if not selectors.rules_allow(name, place, counted[0]):
        forbidden = _("The balance rules do not allow you place %(place)d. Choose another.")
        raise Refusal(forbidden % {"place": place})
    record(participant.election_id, events.LowerPlaceAsked(number, place, name), actor=participant)
    _wish(participant, place=place)
    tell_officers(participant, "lower_place_notice")


@transaction.atomic
def carry_out_wish(participant: Participant) -> None:
    """Make the draft that a pending wish asks for, if the list can take a change now."""
    election = participant.election
    begin_act(election, None)
    participant.refresh_from_db()
    version = current_version(election)
    if not participant.wish_pending or version is None or version.is_counting:
        return
    # A change on top of one that could not be counted is the officers' to make.
    if version.counted_at is None or _is_void(election):
        return
    name = str(participant.candidate)
    if selectors.wish_is_met(participant, version):
        pass
    elif participant.wished_place is None:
        changes.withdraw(version=version, officer=None, names=[name], reason=own_wish(name))
    else:
        order = changes.listed(version)
        place = min(participant.wished_place, len(order))
        if name not in order[: place - 1]:
            return  # This draft has them as low already, but it may yet be set aside.
        # A change that was counted while the wish waited may rule it out. Then it is set aside.
        if selectors.rules_allow(name, place, version):
            reason = own_wish(name)
            changes.step_down(version=version, officer=None, name=name, place=place, reason=reason)
    participant.wish_pending, participant.wish_watched = False, True
    participant.save(update_fields=WISH_FIELDS)


@transaction.atomic
def watch_wish(participant: Participant) -> None:
    """Tell a candidate whose wish has been set aside. Once it is certified, it cannot be."""
    begin_act(participant.election, None)
    participant.refresh_from_db()
    if not participant.wish_watched:
        return
    version = current_version(participant.election)
    if wish_is_set_aside(participant):
        tell(participant, "request_set_aside")
    elif version and not version.certified_at:
        return
    participant.wish_watched = False
    participant.save(update_fields=WISH_FIELDS)


def not_yet_told() -> QuerySet[Participant]:
    """The candidates for whom a version has been published since they last heard."""
    published = ListVersion.objects.filter(election=OuterRef("election")).exclude(published_at=None)
    people = Participant.objects.filter(candidate__withdrawn=False)
    latest = people.annotate(latest=Subquery(published.values("number")[:1]))
    return latest.filter(latest__gt=F("told_version"))


@transaction.atomic
def tell_place(participant: Participant) -> None:
    """Of a later version, only those hear whose place it changes."""
    begin_act(participant.election, None)
    participant.refresh_from_db()
    published = published_version(participant.election)
    if published is None or published.number <= participant.told_version:
        return
    order, name = changes.listed(published), str(participant.candidate)
    place = order.index(name) + 1 if name in order else None
    if not participant.told_version or place != participant.told_place:
        tell(participant, "place_published")
    participant.told_version, participant.told_place = published.number, place
    participant.save(update_fields=["told_version", "told_place"])


def _begin_answer(participant: Participant, number: int) -> selectors.Place:
    published = published_version(begin_own_act(participant))
    if published is None or published.number != number:
        raise Refusal(_("The list has changed since you opened this page. Look at it again."))
    place = selectors.place_of(participant, published) if participant.candidate else None
    if place is None or place.final is None or not can_withdraw(participant):
        raise Refusal(_("You have no place to accept or give up."))
    return place


def _wish(participant: Participant, *, place: int | None) -> None:
    participant.wishes_to_leave, participant.wished_place = place is None, place
    participant.wish_pending, participant.wish_watched = True, False
    participant.accepted_place = None
    participant.save(update_fields=WISH_FIELDS)
    carry_out_wish(participant=participant)


def _empty(nomination: Nomination) -> None:
    """Only the name is kept. Whoever stands again needs their seconders again."""
    if nomination.photo:
        nomination.photo.delete()
    nomination.state, nomination.statement, nomination.photo = Nomination.State.WITHDRAWN, "", None
    nomination.answers, nomination.statement_second = {}, ""
    nomination.save()
    nomination.tags.clear()
    nomination.promised_private.clear()
    nomination.seconds.all().delete()
