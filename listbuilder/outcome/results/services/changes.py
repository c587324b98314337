"""What may happen to a list after its count. Each change makes a new version.

Where `officer` may be None, the candidate acted, and the caller has checked and logged that.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.composition.rules import Composition
from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.rules import shrunk
from listbuilder.outcome.results.services.counts import new_version
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act


@dataclass(frozen=True)
class DraftSetAside(Event):
    kind = "draft_set_aside"
    sentence = _("Set version %(number)s of the list aside.")

    number: int


@transaction.atomic
def withdraw(
    *, version: ListVersion, officer: User | None, names: Collection[str], reason: str
) -> ListVersion:
    """These people leave the list, and the election's vacancy rule says what follows."""
    rules = _begin(version, officer)
    remaining = still_in(version)
    if not names or not set(names) <= set(remaining):
        raise Refusal(gettext("Only somebody who is still in the running can withdraw."))
    left = (*rules.left, *(name for name in remaining if name in names))
    changed = shrunk(replace(rules, left=left), people=len(remaining) - len(set(names)))
    return _change(version, officer, changed, reason)


@transaction.atomic
def step_down(
    *, version: ListVersion, officer: User | None, name: str, place: int, reason: str
) -> ListVersion:
    rules = _begin(version, officer)
    order = listed(version)
    if name not in order:
        raise Refusal(gettext("Only somebody who has a place can step down."))
    values = {"name": name, "held": order.index(name) + 1, "last": len(order)}
    if not order.index(name) + 1 < place <= len(order):
        raise Refusal(
            gettext("%(name)s has place %(held)d. Choose a lower one; the list ends at %(last)d.")
            % values
        )
    changed = replace(rules, step_down={**rules.step_down, name: place})
    return _change(version, officer, changed, reason)


@transaction.atomic
def waive(
    *, version: ListVersion, officer: User, indexes: Collection[int], reason: str
) -> ListVersion:
    """These hard rules become soft: they are kept as far as they can be."""
    rules = _begin(version, officer)
    if not indexes or not set(indexes) <= set(waivable(version)):
        raise Refusal(gettext("Only a hard rule can be waived."))
    waived = tuple(
        replace(rule, waived=True) if index in indexes else rule
        for index, rule in enumerate(rules.rules)
    )
    return _change(version, officer, replace(rules, rules=waived), reason)


@transaction.atomic
def set_aside(*, version: ListVersion, officer: User) -> None:
    """Take back a change that is not certified. If it was counted, it stays on record."""
    _begin(version, officer)
    if not version.reason or version.certified_at:
        raise Refusal(gettext("Only a change that has not been certified can be set aside."))
    version.set_aside_at = timezone.now()
    version.save(update_fields=["set_aside_at"])
    record(election_id=version.election_id, event=DraftSetAside(version.number), actor=officer)


def listed(version: ListVersion) -> list[str]:
    """The list that a change starts from, if this version or the one before it has any."""
    counted = version if version.counted_at else version.based_on
    left = _composition(version).left
    return [name for name in counted.result.order if name not in left] if counted else []


def still_in(version: ListVersion) -> list[str]:
    """Those on the list, then everybody who could yet rise onto it."""
    rules, ballots = _composition(version), version.election.ballot_set.load()
    out = {*rules.left, rules.reopen}
    struck = {*version.rules.withdraw}
    counted = version if version.counted_at else version.based_on
    if counted and counted.result.composed:
        struck.update(counted.result.names(each[0] for each in counted.result.composed.rejected))
    standing = [name for c in ballots.standing if (name := ballots.candidates[c]) not in struck]
    everybody = dict.fromkeys([*listed(version), *standing, *rules.fixed])
    return [name for name in everybody if name not in out]


def waivable(version: ListVersion) -> list[int]:
    return [index for index, rule in enumerate(_composition(version).rules) if rule.hard]


def _composition(version: ListVersion) -> Composition:
    return version.rules.composition or Composition()


def _begin(version: ListVersion, officer: User | None) -> Composition:
    """Refuses unless the officer was looking at the current version, so a form works once."""
    begin_act(version.election, officer, Election.State.FROZEN)
    current = current_version(version.election)
    if current is None or current != version:
        raise Refusal(gettext("The list has changed since you opened this page. Look at it again."))
    if current.is_counting:
        raise Refusal(gettext("A count is running. Wait for it or cancel it first."))
    version.refresh_from_db(fields=["counted_at", "certified_at"])
    return _composition(version)


def _change(
    version: ListVersion, officer: User | None, rules: Composition, reason: str
) -> ListVersion:
    if not reason.strip():
        raise Refusal(gettext("Give the reason for this change."))
    based_on: ListVersion | None = version
    if version.counted_at is None:
        # A change that could not be counted, say for want of a waiver, goes along with this one.
        based_on, reason = version.based_on, f"{version.reason}\n{reason}".strip()
    changed = replace(version.rules, composition=rules)
    return new_version(version.election, changed, officer, based_on=based_on, reason=reason)
