"""Checks a bundle's files against one another, by making the list again."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from counting.across import rule as across_rule
from counting.balance.file import from_data
from counting.balance.rules import Balance
from counting.ballots import Ballots
from counting.bundle import (
    METHOD,
    PARTS,
    Parts,
    archive,
    balance_digest,
    decision_lines,
    stated_result,
)
from counting.bundle.archive import BundleError, Files, digest, read_json
from counting.bundle.strikes import check_strikes
from counting.chain import Link, check_chain, read_chain
from counting.errors import CountingError
from counting.files.blt import write_blt
from counting.files.reading import load_blt
from counting.listing import RULES_VERSION, Progress, count
from counting.result import Result

# A tracker takes 20 bytes, and a log entry, which is mostly hashes, about 30 for each value.
_BYTES_PER_VALUE = 16
_NONE = type(None)
_RULE_TYPES: dict[str, tuple[type, ...]] = {
    "format": (int,),
    "method": (str,),
    "version": (int,),
    "places": (int, _NONE),
    "guard": (bool,),
    "seed": (str, _NONE),
    "lot": (list, _NONE),
    "withdraw": (list,),
    "composition": (dict, _NONE),
}


@dataclass(frozen=True)
class Verified:
    ballots: Ballots
    result: Result
    decisions: int
    trackers: int
    log_entries: int
    logged: tuple[str, ...]  # what the log recorded, and the bundle agrees with
    on_paper: int | None = None  # where the log gives the ballots of each channel
    struck: tuple[int, int] = (0, 0)  # voters, and how many of them had voted
    parts: Parts = field(default_factory=dict)  # of format 2; `verify` itself checks none
    fixed_rules: dict[str, tuple[str, object]] = field(default_factory=dict)
    across: across_rule.Settled | None = None  # the list obeys it; only all bundles justify it
    awaits_across: bool = False  # the log has a rule across lists that is not settled yet
    counted_by: tuple[object, ...] = ()  # each `rules_sha256` in the log


def fingerprint(files: Files) -> str:
    return digest(files[archive.MANIFEST])


def require_fingerprint(files: Files, published: str) -> None:
    """Spaces and capitals are allowed, since it is often typed from paper."""
    wanted = "".join(published.split()).lower()
    if not re.fullmatch("[0-9a-f]{64}", wanted):
        raise BundleError("A fingerprint has 64 characters, each 0 to 9 or a to f. Give all of it.")
    if wanted != fingerprint(files):
        raise BundleError(
            f"This is not the published bundle: its fingerprint is {fingerprint(files)},"
            f" not {wanted}."
        )


def verify(files: Files, *, reference: bool = False, progress: Progress | None = None) -> Verified:
    """Check what `unpack` gave. Raises a CountingError that names the first difference."""
    rules = _read_rules(files[archive.RULES])
    balance = None if rules["composition"] is None else from_data(rules["composition"])
    links = _read_log(files.get(archive.LOG, b""))
    fixed_rules = _fixed_rules(rules, balance)
    across = _check_across(rules, balance, links)
    logged = _check_log(links, files, fixed_rules)
    try:
        ballots = load_blt(files[archive.BALLOTS])
    except (CountingError, UnicodeDecodeError) as error:
        raise BundleError(f"{archive.BALLOTS} cannot be read. {error}") from None
    trackers = _check_trackers(files.get(archive.TRACKERS, b""), ballots)
    on_paper = _check_channels(links, ballots.total, trackers)
    struck = check_strikes(links, ballots.total)
    try:
        result = count(
            ballots,
            rules["places"],
            rules["guard"],
            seed=rules["seed"],
            lot=rules["lot"],
            withdraw=rules["withdraw"],
            balance=across.applied_to(balance) if across else balance,
            progress=progress,
            reference=reference,
        )
    except (CountingError, UnicodeEncodeError) as error:
        raise BundleError(f"The bundle's ballots and rules give no list. {error}") from None

    # Only the recount says how much result.json may rightly hold.
    expected = stated_result(result, files)
    values = archive.values_in(json.dumps(expected, indent=0).encode())
    archive.require_values(files[archive.RESULT], archive.RESULT, values)
    stated = read_json(files[archive.RESULT], archive.RESULT)
    _check_order(stated.get("order"), result.order)
    decisions = _check_decisions(files[archive.DECISIONS], result)
    for path, said, found in differences(stated, expected, ""):
        if path.startswith("made_from."):
            name = path.removeprefix("made_from.")
            raise BundleError(f"{name} is not the file that {archive.RESULT} was made from.")
        raise BundleError(f"{archive.RESULT} gives {said} for “{path}”; the recount gives {found}.")
    # The reader forgives much. Insisting on one form leaves no room for two readings.
    if write_blt(ballots) != files[archive.BALLOTS]:
        raise BundleError(f"{archive.BALLOTS} is not in the form in which bundles are written.")
    parts = {key: rules[key] for key in PARTS if key in rules}
    return Verified(
        ballots,
        result,
        decisions,
        trackers,
        len(links),
        logged,
        on_paper,
        struck,
        parts,
        fixed_rules,
        across=across,
        awaits_across=not across and bool(_values(links, "across_sha256")),
        counted_by=_values(links, "rules_sha256"),
    )


def _read_rules(content: bytes) -> dict[str, Any]:
    rules = read_json(content, archive.RULES)
    if type(rules.get("version")) is int and rules["version"] > RULES_VERSION:
        raise BundleError(
            "This list was counted by a newer version of the rules than this release of"
            f" listbuilder knows (version {RULES_VERSION}). Install a newer release to verify it."
        )
    parts = {key: (dict,) for key in PARTS if key in rules and rules.get("format") == 2}
    types = _RULE_TYPES | parts
    for key in sorted(rules.keys() | types.keys()):
        value = rules.get(key, ...)
        names = value if isinstance(value, list) else []
        if type(value) not in types.get(key, ()) or not all(type(n) is str for n in names):
            raise BundleError(f"“{key[:100]}” in {archive.RULES} is unknown, missing or malformed.")
    if rules["format"] == 2 and not parts:
        raise BundleError(f"{archive.RULES} gives format 2, but has none of that format's parts.")
    if rules["method"] != METHOD or rules["version"] < 1:
        raise BundleError(f"{archive.RULES} names a method or version that does not exist.")
    return rules


def _read_log(content: bytes) -> list[Link]:
    archive.require_values(content, archive.LOG, len(content) // _BYTES_PER_VALUE)
    links = read_chain(content)
    check_chain(links)
    return links


def _fixed_rules(rules: dict[str, Any], balance: Balance | None) -> dict[str, tuple[str, object]]:
    """What a vote fixes when it opens, by its key in the log: its name, and its value here."""
    return {
        "lot_seed": ("seed of the lot", rules["seed"]),
        "guard": ("choice of guard", rules["guard"]),
        "composition_sha256": ("balance rules", balance_digest(balance)),
    }


def _check_log(
    links: list[Link], files: Files, fixed_rules: dict[str, tuple[str, object]]
) -> tuple[str, ...]:
    """Whatever the log records of the count's inputs must be what is here."""
    here = {
        "ballots_sha256": ("ballots", digest(files[archive.BALLOTS])),
        "trackers_sha256": ("trackers", digest(files.get(archive.TRACKERS, b""))),
        **fixed_rules,
        "rules_sha256": ("rules", digest(files[archive.RULES])),
    }
    logged = []
    for key, (what, value) in here.items():
        entries = [entry for entry, _ in links if key in entry.data]
        # Ballots and trackers never change. For the rest, earlier entries are earlier versions.
        for entry in entries if key in ("ballots_sha256", "trackers_sha256") else entries[-1:]:
            if entry.data[key] != value:
                raise BundleError(
                    f"The bundle differs from entry {entry.number} of its log in the {what}."
                )
        logged += [what] if entries else []
    return tuple(logged)


def _check_across(
    rules: dict[str, Any], balance: Balance | None, links: list[Link]
) -> across_rule.Settled | None:
    """The rule across lists, its lot and its changes must each be in the log once, as here."""
    if "across" not in rules:
        if _values(links, "across_changes_sha256"):
            raise BundleError("The log settles a rule across lists, which the bundle leaves out.")
        return None
    settled = across_rule.from_data(across_rule.Settled, rules["across"])
    here = {
        "across_seed": ("lot", settled.rule.seed),
        "across_sha256": ("rule", across_rule.rule_digest(settled.rule, settled.holders)),
        "across_changes_sha256": ("changes", across_rule.settled_digest(settled)),
    }
    for key, (what, value) in here.items():
        if _values(links, key) != (value,):
            raise BundleError(f"The bundle differs from its log in the {what} across lists.")
    if links[0][0].election != settled.list:
        raise BundleError("The record across lists is that of another list than the log.")
    leavers = {change.name for change in settled.changes if change.kind == "leaves"}
    if staying := sorted(leavers.difference(balance.left if balance else ())):
        raise BundleError(f"“{staying[0]}” keeps another list, but has not left this one.")
    return settled


def _values(links: list[Link], key: str) -> tuple[object, ...]:
    return tuple(entry.data[key] for entry, _ in links if key in entry.data)


def _check_trackers(content: bytes, ballots: Ballots) -> int:
    archive.require_values(content, archive.TRACKERS, len(content) // _BYTES_PER_VALUE)
    trackers = content.splitlines()
    if trackers != sorted(trackers) or not all(re.fullmatch(b"[!-~]+", t) for t in trackers):
        raise BundleError(f"{archive.TRACKERS} is not a sorted list of trackers.")
    if len(trackers) > ballots.total:
        raise BundleError(f"There are {len(trackers):,} trackers for {ballots.total:,} ballots.")
    return len(trackers)


def _check_channels(links: list[Link], total: int, trackers: int) -> int | None:
    """Every online ballot has a tracker, and the rest are on paper."""
    here = {"online_ballots": trackers, "paper_ballots": total - trackers}
    on_paper = None
    for entry, _ in links:
        if here.keys() & entry.data.keys():
            if not here.items() <= entry.data.items():
                raise BundleError(
                    f"The bundle has {total:,} ballots and {trackers:,} trackers, which differs"
                    f" from entry {entry.number} of its log in the online and paper ballots."
                )
            on_paper = total - trackers
    return on_paper


def _check_order(stated: object, order: Sequence[str]) -> None:
    if not isinstance(stated, list):
        raise BundleError(f"{archive.RESULT} has no list of names under “order”.")
    for place, (said, found) in enumerate(zip_longest(stated, order, fillvalue=...), 1):
        if said != found:
            raise BundleError(
                f"Place {place} differs: {archive.RESULT} gives {_shown(said)};"
                f" the recount gives {_shown(found)}."
            )


def _check_decisions(content: bytes, result: Result) -> int:
    stated = (line.decode(errors="replace").removesuffix("\n") for line in io.BytesIO(content))
    for number, (said, found) in enumerate(zip_longest(stated, decision_lines(result)), 1):
        if said != found:
            where = ""
            if found and number > 1:
                _, place, round_, *_ = found.split(",")
                where = f" at place {place}, round {round_}"
            raise BundleError(
                f"The decisions differ{where}: line {number} of {archive.DECISIONS} is"
                f" {_shown(said or ...)}; the recount gives {_shown(found or ...)}."
            )
    return number - 1


def differences(said: object, found: object, path: str) -> Iterator[tuple[str, str, str]]:
    """Where two JSON values differ, and what each has there. `...` stands for nothing."""
    if isinstance(said, dict) and isinstance(found, dict):
        for key in {**found, **said}:
            inner = f"{path}.{key[:100]}" if path else key[:100]
            yield from differences(said.get(key, ...), found.get(key, ...), inner)
    elif isinstance(said, list) and isinstance(found, list):
        for index, (one, other) in enumerate(zip_longest(said, found, fillvalue=...)):
            yield from differences(one, other, f"{path}[{index}]")
    elif type(said) is not type(found) or said != found:
        yield path, _shown(said), _shown(found)


def _shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return "nothing" if value is ... else json.dumps(value, ensure_ascii=False)[:200]
