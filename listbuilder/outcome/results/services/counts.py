"""Starting a count, and what the worker does with it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from counting import count
from counting.bundle import ballots_digest, rules_digest, write_bundle
from counting.composition.kept import ConflictError
from counting.stored import dump_result
from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import log_links, record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.outcome.results.models import ListVersion, VersionFiles, current_version
from listbuilder.outcome.results.rules import ListRules, shrunk
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import composition_of
from listbuilder.setup.balance.sentences import conflict_sentences
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act


@dataclass(frozen=True)
class CountStarted(Event):
    kind = "count_started"
    sentence = _("Started the count for version %(number)s of the list. %(reason)s")

    number: int
    reason: str = private()


@dataclass(frozen=True)
class ListCounted(Event):
    kind = "list_counted"
    sentence = _("Counted version %(number)s of the list.")

    number: int
    ballots_sha256: str
    rules_sha256: str


@dataclass(frozen=True)
class BundleFrozen(Event):
    kind = "bundle_frozen"
    sentence = _("Froze the audit bundle of version %(number)s. Fingerprint: %(fingerprint)s.")

    number: int
    fingerprint: str


@transaction.atomic
def start_count(
    *, election: Election, actor: User | None, rules: ListRules | None = None
) -> ListVersion:
    """Count by `rules`, which only an uploaded election may choose, or else by the election's own.

    Asking for a count that is running or done changes nothing. One that stopped starts again.
    """
    begin_act(election, actor, Election.State.FROZEN)
    current = current_version(election)
    if rules is None:
        if current is not None:
            return _ensure_counted(current, actor)
        return new_version(election, _frozen_rules(election), actor)

    require_open_rules(election)
    rules = replace(rules, composition=composition_of(election))
    if current is not None and current.reason:
        raise Refusal(
            gettext("The list has been changed since its count. Set those changes aside first.")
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
        raise Refusal(gettext("The rules of this election are fixed and can no longer be changed."))


def nothing_to_count(version: ListVersion) -> bool:
    """Whether a vote is over without a list: no ballot names anybody who is standing."""
    if version.election.source == Election.Source.UPLOAD or version.reason:
        return False  # other rules, or setting the change aside, may still give one
    return not version.election.ballot_set.load().withdraw(version.rules.withdraw).read().valid


def new_version(
    election: Election,
    rules: ListRules,
    actor: User | None,
    *,
    based_on: ListVersion | None = None,
    reason: str = "",
) -> ListVersion:
    """Under the election's lock. A count that came to nothing gives up its number."""
    # One query for both rows, or a job that ended between two would pass for a failed one.
    for unfinished in election.versions.filter(counted_at=None).select_related("job"):
        if unfinished.is_counting:
            raise Refusal(gettext("A count is running. Wait for it or cancel it first."))
        unfinished.delete()
    last = election.versions.aggregate(last=Max("number", default=0))["last"]
    version = election.versions.create(
        number=last + 1, stored_rules=rules.as_json(), based_on=based_on, reason=reason
    )
    return _ensure_counted(version, actor)


def run_count(*, run: Run, version: ListVersion, trackers: Iterable[str]) -> None:
    """Count, and freeze the bundle with the log so far. Only then is there a draft to sign."""
    rules = version.rules
    ballots = version.election.ballot_set.load()
    try:
        result = count(
            ballots,
            rules.places,
            rules.guard,
            seed=rules.seed,
            lot=rules.lot,
            withdraw=rules.withdraw,
            composition=rules.composition,
            progress=run.progress,
        )
    except ConflictError as conflict:
        raise Refusal(_in_officers_words(conflict, rules)) from conflict
    counted = ListCounted(version.number, ballots_digest(ballots), rules_digest(ballots, result))
    with run.holding():
        record(election_id=version.election_id, event=counted, actor=None)
        log = log_links(election_id=version.election_id)
    bundle = write_bundle(ballots, result, trackers=trackers, log=log)
    files = VersionFiles(version=version, record=dump_result(result), bundle=bundle.content)
    with run.finishing():
        files.save(force_insert=True)
        version.fingerprint, version.counted_at = bundle.fingerprint, timezone.now()
        version.save(update_fields=["fingerprint", "counted_at"])
        frozen = BundleFrozen(version.number, bundle.fingerprint)
        record(election_id=version.election_id, event=frozen, actor=None)


def _in_officers_words(conflict: ConflictError, rules: ListRules) -> str:
    """The error's own text speaks of the keys of a rules file, which officers never see."""
    assert rules.composition is not None
    sentences = conflict_sentences(rules.composition, conflict)
    start = ngettext(
        "On a list of length %(length)d, these candidates cannot meet this rule:",
        "On a list of length %(length)d, these candidates cannot meet all of these rules:",
        len(sentences),
    )
    return " ".join([start % {"length": conflict.length}, *sentences])


def _frozen_rules(election: Election) -> ListRules:
    composition = composition_of(election)
    withdrawn = tuple(election.candidates.filter(withdrawn=True).values_list("name", flat=True))
    if composition:
        # Striking a name from the ballots does not free a place that was fixed for it.
        left = tuple(name for name in withdrawn if name in composition.fixed)
        standing = election.candidates.filter(withdrawn=False).values_list("name", flat=True)
        people = {*standing, *composition.fixed} - {composition.reopen, *left}
        composition = shrunk(replace(composition, left=left), people=len(people))
    return ListRules(
        guard=election.guard,
        seed=election.lot_seed,
        withdraw=withdrawn,
        composition=composition,
        public_ballots=election.public_ballots,
        one_officer_certifies=election.one_officer_certifies,
    )


def _ensure_counted(version: ListVersion, actor: User | None) -> ListVersion:
    if version.counted_at is None and not version.is_counting:
        version.job = enqueue(
            "results.count",
            queue=Queue.COUNTS,
            arguments={"version_id": str(version.pk)},
            election_id=version.election_id,
            owner_id=actor.pk if actor else None,
        )
        version.save(update_fields=["job"])
        event = CountStarted(number=version.number, reason=version.reason)
        record(election_id=version.election_id, event=event, actor=actor)
    return version
