"""An election's balance rules as the count takes them, and whether they can be met."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from counting.balance.conditions import ConflictError, check_rules
from counting.balance.file import as_data, from_data
from counting.balance.outcome import Dropped
from counting.balance.rules import Balance, BalanceError, MaxDrop
from counting.balance.solver import TooHardError
from counting.bundle import balance_digest
from listbuilder.core.errors import Refusal
from listbuilder.setup.balance.models import BalanceRule, FixedPlace, Settings, Tag
from listbuilder.setup.balance.sentences import conflict_sentences, rule_sentence
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election

FORMAT_VERSION = 1


def settings_of(election: Election) -> Settings:
    found = Settings.objects.filter(election=election).select_related("reopen").first()
    return found or Settings(election=election)


def people_on_ballot(election: Election) -> QuerySet[Candidate]:
    """The candidates without Re-Open Nominations."""
    return election.candidates.exclude(pk=settings_of(election).reopen_id or 0)


def rules_may_change(election: Election) -> bool:
    """A vote's rules are final when it opens, and a file's when a list is certified."""
    uploaded = election.source == Election.Source.UPLOAD
    state = Election.State.FROZEN if uploaded else Election.State.SETUP
    return election.state == state and settings_of(election).frozen is None


def balance_of(election: Election) -> Balance | None:
    """None if the count is to be the list. A tag that no rule uses stays out of every result."""
    settings = settings_of(election)
    if settings.frozen is None:
        balance = _from_rows(election, settings)
    elif settings.frozen["version"] > FORMAT_VERSION:
        raise Refusal(_("These rules were stored by a newer version of listbuilder."))
    else:
        balance = from_data(settings.frozen["rules"])
    return None if balance == Balance() else balance


def balance_in_force(election: Election) -> Balance:
    """With the waivers, leavers and lower places of the latest list that these rules made."""
    balance = balance_of(election) or Balance()
    version = election.versions.filter(set_aside_at=None).exclude(counted_at=None).first()
    if version and balance_digest(version.rules.balance) == balance_digest(balance):
        return version.rules.balance or balance
    withdrawn = election.candidates.filter(withdrawn=True).values_list("name", flat=True)
    return replace(balance, left=tuple(name for name in withdrawn if name in balance.fixed))


def balances_being_set(elections: Sequence[Election]) -> dict[UUID, Balance]:
    """The rules of elections that have not frozen theirs, with the same queries for any number."""
    rows = Settings.objects.filter(election__in=elections).select_related("reopen")
    stored = {settings.pk: settings for settings in rows}
    fetched = Election.objects.filter(pk__in=[each.pk for each in elections]).prefetch_related(
        Prefetch(
            "tags", Tag.objects.exclude(rules=None).prefetch_related("candidates", "outsiders")
        ),
        Prefetch("fixed_places", FixedPlace.objects.select_related("candidate")),
        Prefetch("balance_rules", BalanceRule.objects.select_related("tag")),
    )
    return {
        each.pk: _balance(
            stored.get(each.pk, Settings()),
            each.tags.all(),
            each.fixed_places.all(),
            each.balance_rules.all(),
        )
        for each in fetched
    }


def _from_rows(election: Election, settings: Settings) -> Balance:
    tags = election.tags.exclude(rules=None).prefetch_related("candidates", "outsiders")
    fixed = election.fixed_places.select_related("candidate")
    return _balance(settings, tags, fixed, election.balance_rules.select_related("tag"))


def _balance(
    settings: Settings,
    tags: Iterable[Tag],
    fixed: Iterable[FixedPlace],
    rules: Iterable[BalanceRule],
) -> Balance:
    return Balance(
        length=settings.length,
        choose="reorder" if settings.choose == Settings.Choose.REORDER else "recount",
        on_leaving="recount" if settings.on_leaving == Settings.OnLeaving.RECOUNT else "move-up",
        reopen=settings.reopen.name if settings.reopen else None,
        public_tags=tuple(tag.name for tag in tags if tag.public),
        tags={tag.name: tag.holders for tag in tags},
        fixed={str(row): row.place for row in fixed},
        rules=tuple(row.rule for row in rules),
    )


@dataclass(frozen=True)
class Verdict:
    problem: str = ""  # why the count would refuse the rules
    no_candidates: bool = False  # so there is nothing to check yet
    in_part: tuple[str, ...] = ()  # the soft rules that cannot be met in full
    undecided: bool = False  # the solver needs longer than a page may wait
    needs_count: bool = False  # a hard max_drop was left out


def verdict_on(balance: Balance | None, election: Election) -> Verdict:
    if balance is None:
        return Verdict()
    return verdict_for(balance, tuple(election.candidates.values_list("name", "withdrawn")))


def verdict_for(balance: Balance, candidates: tuple[tuple[str, bool], ...]) -> Verdict:
    """`candidates` has each name, and whether they have withdrawn."""
    if all(name == balance.reopen for name, _withdrawn in candidates):
        return Verdict(no_candidates=True)
    found = _check(json.dumps(as_data(balance)), candidates)
    if isinstance(found, ConflictError):
        sentences = conflict_sentences(balance, found)
        problem = ngettext(
            "On a list of length %(length)d, these candidates cannot meet this rule: %(rules)s",
            "On a list of length %(length)d, these candidates cannot meet these rules together: "
            "%(rules)s",
            len(sentences),
        )
        return Verdict(problem=problem % {"length": found.length, "rules": " ".join(sentences)})
    if isinstance(found, TooHardError):
        return Verdict(undecided=True)
    if isinstance(found, BalanceError):
        return Verdict(problem=str(found))
    short = sorted({dropped.rule for dropped in found})
    return Verdict(
        in_part=tuple(rule_sentence(balance.rules[index]) for index in short),
        needs_count=any(isinstance(rule, MaxDrop) and rule.hard for rule in balance.rules),
    )


@lru_cache(maxsize=128)
def _check(
    rules: str, candidates: tuple[tuple[str, bool], ...]
) -> tuple[Dropped, ...] | BalanceError:
    """Remembered, since the task list and the opening ask the same again."""
    names = [name for name, _ in candidates]
    withdrawn = [name for name, has_withdrawn in candidates if has_withdrawn]
    try:
        return check_rules(from_data(json.loads(rules)), names, withdrawn)
    except BalanceError as error:
        return error.with_traceback(None)
