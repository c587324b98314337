"""Counting a list and changing it. `certifying` takes a version from there.

Each change makes a new version. Where `officer` is None the candidate asked for the change, and the
caller has checked and logged that.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from counting import count
from counting.across.rule import as_data
from counting.balance.conditions import ConflictError
from counting.balance.rules import Balance, shrunk
from counting.bundle import ballots_digest, rules_digest, write_bundle
from counting.result import dump_result
from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import log_links, record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.results import events, models
from listbuilder.outcome.results.figures import explain
from listbuilder.outcome.results.rounds import queue_rounds
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import balance_of, settings_of
from listbuilder.setup.balance.sentences import conflict_sentences
from listbuilder.setup.balance.services import set_length
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.elections.standing import require_not_annulled
from listbuilder.vote.trustees.status import bundle_parts


@transaction.atomic
def start_count(
    *,
    election: Election,
    actor: User | None,
    rules: models.ListRules | None = None,
    saw_length: bool = False,
) -> models.ListVersion:
    """Count by `rules`, which only an uploaded election may choose, or else by the election's own.

    Asking for a count that is running or done changes nothing. One that stopped starts again.

    `rules.places` becomes the balance rules' length. If it is empty, a length that was set on
    their own page stays, unless the officer's form showed it: `saw_length`.
    """
    begin_act(election, actor, Election.State.FROZEN)
    require_not_annulled(election)
    current = models.current_version(election)
    if rules is None:
        if current is not None:
            return _ensure_counted(current, actor)
        return new_version(election, _frozen_rules(election), actor)

    require_open_rules(election)
    set_here = current is not None and current.rules.places == settings_of(election).length
    if rules.places or saw_length or set_here:
        set_length(election=election, officer=actor, length=rules.places)
    rules = _with_balance(election, rules)
    if current is not None and current.reason:
        raise Refusal(
            _("The list has been changed since its count. Set those changes aside first.")
        )
    if current is not None and current.rules == rules:
        return _ensure_counted(current, actor)
    election.guard = rules.guard
    election.public_ballots = rules.public_ballots
    election.one_officer_certifies = rules.one_officer_certifies
    election.save(update_fields=["guard", "public_ballots", "one_officer_certifies"])
    return new_version(election, rules, actor)


def rules_are_open(election: Election) -> bool:
    """A vote's rules were fixed when it opened, and a file's are once a list is certified."""
    uploaded = election.source == Election.Source.UPLOAD
    return uploaded and not election.versions.exclude(certified_at=None).exists()


def require_open_rules(election: Election) -> None:
    if not rules_are_open(election):
        raise Refusal(_("The rules of this election are fixed and can no longer be changed."))


def nothing_to_count(version: models.ListVersion) -> bool:
    """Whether a vote is over without a list: no ballot names anybody who is standing."""
    if version.election.source == Election.Source.UPLOAD or version.reason:
        return False  # other rules, or setting the change aside, may still give one
    return not version.election.ballot_set.load().withdraw(version.rules.withdraw).read().valid


def new_version(
    election: Election,
    rules: models.ListRules,
    actor: User | None,
    *,
    based_on: models.ListVersion | None = None,
    reason: str = "",
    earlier_changes: Iterable[object] = (),
) -> models.ListVersion:
    """Call this under the election's lock. It takes the place of a version whose count failed."""
    # One query for both rows, or a job that ended between two would pass for a failed one.
    for unfinished in election.versions.filter(counted_at=None).select_related("job"):
        if unfinished.is_counting:
            raise Refusal(_("A count is running. Wait for it or cancel it first."))
        unfinished.delete()
    last = election.versions.aggregate(last=Max("number", default=0))["last"]
    version = election.versions.create(
        number=last + 1,
        stored_rules=rules.as_json(),
        based_on=based_on,
        reason=reason,
        earlier_changes=list(earlier_changes),
    )
    return _ensure_counted(version, actor)


def run_count(*, run: Run, version: models.ListVersion, trackers: Iterable[str]) -> None:
    """Count, and freeze the bundle with the log so far. Only then is there a draft to sign."""
    rules = version.rules
    ballots = version.election.ballot_set.load()
    # Where the length is the only rule, the count can stop at the last place.
    only_length = rules.all_balance == Balance(length=rules.places)
    try:
        result = count(
            ballots,
            rules.places,
            rules.guard,
            seed=rules.seed,
            lot=rules.lot,
            withdraw=rules.withdraw,
            balance=None if only_length else rules.all_balance,
            progress=run.progress,
        )
    except ConflictError as conflict:
        raise Refusal(_in_officers_words(conflict, rules)) from conflict
    parts = dict(bundle_parts(version.election))
    if rules.across:
        parts["across"] = as_data(rules.across)
    counted = events.ListCounted(
        version.number, ballots_digest(ballots), rules_digest(ballots, result, parts=parts)
    )
    with run.holding():
        _log(version, counted, None)
        log = log_links(election_id=version.election_id)
    bundle = write_bundle(ballots, result, trackers=trackers, log=log, parts=parts)
    files = models.VersionFiles(version=version, record=dump_result(result), bundle=bundle.content)
    figures = explain(version, result, ballots)
    with run.finishing():
        files.save(force_insert=True)
        models.StoredFigures.objects.bulk_create(figures)
        version.fingerprint, version.counted_at = bundle.fingerprint, timezone.now()
        version.save(update_fields=["fingerprint", "counted_at"])
        _log(version, events.BundleFrozen(version.number, bundle.fingerprint), None)
        queue_rounds(version, asked=[])


def _in_officers_words(conflict: ConflictError, rules: models.ListRules) -> str:
    """The error's own text speaks of the keys of a rules file, which officers never see."""
    assert rules.all_balance is not None
    sentences = conflict_sentences(rules.all_balance, conflict)
    start = ngettext(
        "On a list of length %(length)d, these candidates cannot meet this rule:",
        "On a list of length %(length)d, these candidates cannot meet all of these rules:",
        len(sentences),
    )
    return " ".join([start % {"length": conflict.length}, *sentences])


def _frozen_rules(election: Election) -> models.ListRules:
    rules = models.ListRules(
        guard=election.guard,
        seed=election.lot_seed,
        withdraw=tuple(election.candidates.filter(withdrawn=True).values_list("name", flat=True)),
        public_ballots=election.public_ballots,
        one_officer_certifies=election.one_officer_certifies,
    )
    return _with_balance(election, rules)


def _with_balance(election: Election, rules: models.ListRules) -> models.ListRules:
    """Add the balance rules. Whoever has withdrawn gives up a place that was fixed for them."""
    balance = balance_of(election)
    if balance:
        candidates = dict(election.candidates.values_list("name", "withdrawn"))
        withdrawn = [name for name in candidates if candidates[name] or name in rules.withdraw]
        left = tuple(name for name in withdrawn if name in balance.fixed)
        people = {*candidates, *balance.fixed} - {balance.reopen, *withdrawn}
        balance = shrunk(replace(balance, left=left), people=len(people))
        rules = replace(rules, withdraw=tuple(dict.fromkeys([*rules.withdraw, *left])))
    return replace(rules, balance=balance)


def _ensure_counted(version: models.ListVersion, actor: User | None) -> models.ListVersion:
    if version.counted_at is None and not version.is_counting:
        version.job = enqueue(
            "results.count",
            queue=Queue.COUNTS,
            arguments={"version_id": str(version.pk)},
            election_id=version.election_id,
            owner_id=actor.pk if actor else None,
        )
        version.save(update_fields=["job"])
        _log(version, events.CountStarted(version.number, version.reason), actor)
    return version


@transaction.atomic
def withdraw(
    *, version: models.ListVersion, officer: User | None, names: Collection[str], reason: str
) -> models.ListVersion:
    """These people leave the list, and the election's vacancy rule says what follows."""
    rules = _begin_change(version, officer)
    remaining = still_in(version)
    if not names or not set(names) <= set(remaining):
        raise Refusal(_("Only somebody who is still in the running can withdraw."))
    left = (*rules.left, *(name for name in remaining if name in names))
    changed = shrunk(replace(rules, left=left), people=len(remaining) - len(set(names)))
    return _change(version, officer, changed, reason)


@transaction.atomic
def step_down(
    *, version: models.ListVersion, officer: User | None, name: str, place: int, reason: str
) -> models.ListVersion:
    rules = _begin_change(version, officer)
    order = listed(version)
    if name not in order:
        raise Refusal(_("Only somebody who has a place can step down."))
    values = {"name": name, "held": order.index(name) + 1, "last": len(order)}
    if not order.index(name) + 1 < place <= len(order):
        raise Refusal(
            _("%(name)s has place %(held)d. Choose a lower one; the list ends at %(last)d.")
            % values
        )
    changed = replace(rules, step_down={**rules.step_down, name: place})
    return _change(version, officer, changed, reason)


@transaction.atomic
def waive(
    *, version: models.ListVersion, officer: User, indexes: Collection[int], reason: str
) -> models.ListVersion:
    """These hard rules become soft: they are kept as far as they can be."""
    rules = _begin_change(version, officer)
    if not indexes or not set(indexes) <= set(waivable(version)):
        raise Refusal(_("Only a hard rule can be waived."))
    waived = tuple(
        replace(rule, waived=True) if index in indexes else rule
        for index, rule in enumerate(rules.rules)
    )
    return _change(version, officer, replace(rules, rules=waived), reason)


@transaction.atomic
def set_aside(*, version: models.ListVersion, officer: User) -> None:
    """Take back a change that is not certified. If it was counted, it stays on record."""
    _begin_change(version, officer)
    if not version.reason or version.certified_at:
        raise Refusal(_("Only a change that has not been certified can be set aside."))
    if version.rules.across and not (version.based_on and version.based_on.rules.across):
        raise Refusal(_("This version holds the balance across lists, and cannot be set aside."))
    version.set_aside_at = timezone.now()
    version.save(update_fields=["set_aside_at"])
    _log(version, events.DraftSetAside(version.number), officer)


def listed(version: models.ListVersion) -> list[str]:
    """The names that a change starts from. An uncounted version has those of the one before."""
    counted = version if version.counted_at else version.based_on
    left = version.rules.own_balance.left
    return [name for name in counted.result.order if name not in left] if counted else []


def still_in(version: models.ListVersion) -> list[str]:
    """Those on the list, then everybody who could yet rise onto it."""
    rules, candidates = (
        version.rules.own_balance,
        version.election.candidates.filter(withdrawn=False),
    )
    out = {*rules.left, rules.reopen}
    struck = {*version.rules.withdraw}
    counted = version if version.counted_at else version.based_on
    if counted and counted.result.balanced:
        struck.update(counted.result.names(each[0] for each in counted.result.balanced.rejected))
    standing = [name for name in candidates.values_list("name", flat=True) if name not in struck]
    everybody = dict.fromkeys([*listed(version), *standing, *rules.fixed])
    return [name for name in everybody if name not in out]


def waivable(version: models.ListVersion) -> list[int]:
    return [index for index, rule in enumerate(version.rules.own_balance.rules) if rule.hard]


def _begin_change(version: models.ListVersion, officer: User | None) -> Balance:
    """Refuses unless the officer was looking at the current version, so a form works once."""
    begin_act(version.election, officer, Election.State.FROZEN)
    require_not_annulled(version.election)
    current = models.current_version(version.election)
    if current is None or current != version:
        raise Refusal(_("The list has changed since you opened this page. Look at it again."))
    if current.is_counting:
        raise Refusal(_("A count is running. Wait for it or cancel it first."))
    version.refresh_from_db(fields=["counted_at", "certified_at"])
    return version.rules.own_balance


def _change(
    version: models.ListVersion, officer: User | None, rules: Balance, reason: str
) -> models.ListVersion:
    if not reason.strip():
        raise Refusal(_("Give the reason for this change."))
    changed = replace(version.rules, balance=rules)
    if version.counted_at:
        return new_version(version.election, changed, officer, based_on=version, reason=reason)
    # A change that could not be counted, say for want of a waiver, goes along with this one.
    earlier = [*version.earlier_changes, (version.stored_rules, version.reason)]
    return new_version(
        version.election,
        changed,
        officer,
        based_on=version.based_on,
        reason=reason,
        earlier_changes=earlier,
    )


def _log(version: models.ListVersion, event: Event, actor: User | None) -> None:
    record(version.election_id, event, actor=actor)
