"""The audit bundle: all that it takes to make a list again. See docs/auditors/bundle-format.md.

Published bundles depend on every byte that is written here, so a change needs a new format.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from importlib.resources import files as package_files
from typing import Any, NamedTuple

from counting.across.rule import Settled, from_data, own_rules
from counting.balance.file import as_data
from counting.balance.rules import Balance
from counting.ballots import Ballots
from counting.bundle import archive
from counting.bundle.archive import Files, digest
from counting.chain import Link, export_chain
from counting.files.blt import write_blt
from counting.listing import RULES_VERSION
from counting.result import Result

METHOD = "top-down-phragmen"
DECISION_COLUMNS = "stage,place,round,action,candidate,rank,tied"

# Format 2 is format 1 with at least one of these keys in rules.json. Each has its paragraph for
# README.txt. A bundle that needs none is still written in format 1.
PARTS = {"across": "readme-across.txt", "proofs": "readme-proofs.txt"}
Parts = Mapping[str, Mapping[str, Any]]


class Bundle(NamedTuple):
    content: bytes
    fingerprint: str


def write_bundle(
    ballots: Ballots,
    result: Result,
    *,
    trackers: Iterable[str] = (),
    log: Iterable[Link] = (),
    parts: Parts | None = None,
) -> Bundle:
    """The bundle of a result. `ballots` are those that were given to `count`."""
    files = {
        archive.README: _readme(parts or {}),
        archive.BALLOTS: write_blt(ballots),
        archive.RULES: _rules_file(ballots, result, parts or {}),
        archive.DECISIONS: _lines(decision_lines(result)),
        archive.TRACKERS: _lines(sorted(trackers)),
        archive.LOG: export_chain(log),
    }
    files = {name: content for name, content in files.items() if content}
    files[archive.RESULT] = _json(stated_result(result, files))
    manifest = archive.manifest(files)
    return Bundle(archive.pack({**files, archive.MANIFEST: manifest}), digest(manifest))


def ballots_digest(ballots: Ballots) -> str:
    """For a log entry's `ballots_sha256`."""
    return digest(write_blt(ballots))


def trackers_digest(trackers: Iterable[str]) -> str:
    """For a log entry's `trackers_sha256`."""
    return digest(_lines(sorted(trackers)))


def rules_digest(ballots: Ballots, result: Result, *, parts: Parts | None = None) -> str:
    """For a log entry's `rules_sha256`."""
    return digest(_rules_file(ballots, result, parts or {}))


def balance_digest(balance: Balance | None) -> str:
    """For a log entry's `composition_sha256`: the rules less what a later version may add."""
    balance = balance or Balance()
    unwaived = tuple(replace(rule, waived=False) for rule in balance.rules)
    standing = replace(balance, left=(), step_down={}, rules=unwaived)
    return digest(json.dumps(as_data(standing), sort_keys=True, separators=(",", ":")).encode())


def stated_result(result: Result, files: Files) -> dict[str, Any]:
    """What result.json says: only what can be worked out again from the other files."""
    full = result.as_json()
    stated = {key: full[key] for key in ("order", "candidates", "withdrawn", "lot")}
    stated["ballots"] = {"total": result.total, "valid": result.valid}
    stated |= {key: full[key] for key in ("droop", "guard")}
    if result.balanced:
        stages = "not_on_ballot", "rejected", "count", "count_droop", "counted_list"
        keys = *stages, "places", "moves", "dropped"
        stated["composition"] = {key: full["composition"][key] for key in keys}
    inputs = archive.BALLOTS, archive.LOG, archive.RULES, archive.TRACKERS
    stated["made_from"] = {name: digest(files[name]) for name in inputs if name in files}
    return stated


def decision_lines(result: Result) -> Iterator[str]:
    yield DECISION_COLUMNS
    counts = [("count", count.place, count) for count in result.counts]
    for placement in result.balanced.placements if result.balanced else ():
        if placement.recount:
            counts.append(("recount", placement.place, placement.recount))
    for stage, place, count in counts:
        for number, (candidate, rank, excluded, tie) in enumerate(count.decisions, 1):
            action, tied = "exclude" if excluded else "reduce", f"{tie:#x}" if tie else ""
            yield f"{stage},{place},{number},{action},{candidate + 1},{rank},{tied}"
        yield f"{stage},{place},{len(count.decisions)},elect,{count.winner + 1},,"


def _readme(parts: Parts) -> bytes:
    names = ["readme.txt", *(PARTS[key] for key in sorted(parts))]
    text = "\n".join(package_files(__package__).joinpath(n).read_text("utf-8") for n in names)
    return (text.replace("FORMAT 1", "FORMAT 2", 1) if parts else text).encode()


def _rules_file(ballots: Ballots, result: Result, parts: Parts) -> bytes:
    balance = result.balanced.rules if result.balanced else None
    if balance and "across" in parts:
        balance = own_rules(balance, from_data(Settled, parts["across"]))
    rules = {
        **parts,
        "format": 2 if parts else 1,
        "method": METHOD,
        "version": RULES_VERSION,
        "places": result.places,
        "guard": bool(result.guard),
        "seed": result.seed,
        "lot": result.names(result.lot) if result.seed is None else None,
        "withdraw": result.names(c for c in result.withdrawn if c not in ballots.withdrawn),
        "composition": as_data(balance) if balance else None,
    }
    return _json(rules, sort_keys=True)


def _json(data: object, *, sort_keys: bool = False) -> bytes:
    text = json.dumps(data, indent=2, ensure_ascii=False, sort_keys=sort_keys)
    return f"{text}\n".encode(errors="backslashreplace")  # which is JSON's own escape


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
