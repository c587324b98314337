"""Before any ballot is counted: can these candidates meet these rules?"""

import json
from dataclasses import dataclass
from functools import lru_cache

from django.utils.translation import ngettext

from counting.balance.conditions import ConflictError, check_rules
from counting.balance.file import as_data, from_data
from counting.balance.outcome import Dropped
from counting.balance.rules import Balance, BalanceError, MaxDrop
from counting.balance.solver import TooHardError
from listbuilder.setup.balance.sentences import conflict_sentences, rule_sentence
from listbuilder.setup.elections.models import Election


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
    candidates = tuple(election.candidates.values_list("name", "withdrawn"))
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


@lru_cache(maxsize=32)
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
