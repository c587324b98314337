"""Balance rules as plain data, for JSON and databases, and as a TOML file."""

import json
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields
from difflib import get_close_matches
from os import PathLike
from typing import Any

from counting.balance import rules as kinds
from counting.errors import BallotFileError
from counting.files.encodings import UNICODE_OR_WINDOWS, detect

MAX_BYTES = 1024 * 1024

# tomllib builds a table for each dot in a key, and its memory grows with the square of their
# number. Our keys have at most one dot, so the others are in names and comments.
MAX_DOTS = 50_000
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"\.(?:{_KEY_PART}\.){{16}}")

# The key that tells a rule's shape.
SHAPES: dict[str, type[kinds.Rule]] = {
    "top": kinds.Top,
    "block": kinds.Block,
    "places": kinds.Places,
    "percent": kinds.Percent,
    "alternate": kinds.Alternate,
    "max_drop": kinds.MaxDrop,
}
_KEY_OF_FIELD = {"start": "from", "rules": "rule"}


def read_balance(path: str | PathLike[str]) -> kinds.Balance:
    """Read balance rules from a TOML file."""
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise kinds.BalanceError(f"“{path}” cannot be opened: {error.strerror}.") from error
    return from_toml(content)


def from_toml(content: bytes) -> kinds.Balance:
    if len(content) > MAX_BYTES:
        raise kinds.BalanceError("The balance rules are larger than 1 MB, the limit.")
    try:
        # A few names are too little for a wider guess, which would make SiÙn of Siôn.
        text = content.decode(detect(content, UNICODE_OR_WINDOWS))
    except (BallotFileError, UnicodeDecodeError):
        raise kinds.BalanceError("The balance rules are not text. Save them as UTF-8.") from None
    text = re.sub(r"\r\n?", "\n", text) + "\n"  # so that every fault has a line
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise kinds.BalanceError(f"Line {line} of the balance rules has a key with too many dots.")
    if text.count(".") > MAX_DOTS:
        raise kinds.BalanceError(f"The balance rules have more than {MAX_DOTS:,} dots, the limit.")
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise kinds.BalanceError(
            f"The balance rules are not valid TOML: {error}. A name with a space or an accent"
            ' needs straight quotes, as in "Ada Lind" = 1.'
        ) from None
    if not data:
        raise kinds.BalanceError("The file of balance rules is empty.")
    _refuse_slipped_keys(data)
    return from_data(data)


def from_data(data: Mapping[str, Any]) -> kinds.Balance:
    """Rules from the keys of a file. Whatever is unknown or of the wrong type is refused."""
    known = _keys(kinds.Balance)
    _refuse_unknown(data, known)
    values = {known[key]: _frozen(value) for key, value in data.items()}
    rules = values.pop("rules", ())
    are_tables = isinstance(rules, tuple) and all(isinstance(rule, dict) for rule in rules)
    kinds.require(are_tables, "rule", rules, "written [[rule]], once above each rule")
    return kinds.Balance(**values, rules=tuple(map(_numbered_rule, enumerate(rules, 1))))


def as_data(balance: kinds.Balance) -> dict[str, Any]:
    """The keys of a file, as JSON can hold them. Whatever is empty is left out."""
    data = {key: getattr(balance, name) for key, name in _keys(kinds.Balance).items()}
    data["rule"] = [rule_as_data(rule) for rule in balance.rules]
    return {key: _plain(value) for key, value in data.items() if value}


def rule_from_data(data: Mapping[str, Any]) -> kinds.Rule:
    misplaced = [key for key in data if key in _keys(kinds.Balance)]
    if misplaced:
        raise kinds.BalanceError(f"“{misplaced[0]}” belongs at the top of the file, not in a rule.")
    _refuse_unknown(data, {*SHAPES, *(key for shape in SHAPES.values() for key in _keys(shape))})
    shapes = [key for key in SHAPES if key in data]
    if len(shapes) != 1:
        found = f", not {_listed(shapes, 'and')}" if shapes else ""
        raise kinds.BalanceError(f"It needs exactly one of {_listed(SHAPES, 'or')}{found}.")
    shape, values = SHAPES[shapes[0]], dict(data)
    if shape is kinds.Alternate:
        kinds.require(values.pop("alternate") is True, "alternate", data["alternate"], "true")
    known = _keys(shape)
    if extra := [key for key in values if key not in known]:
        raise kinds.BalanceError(f"“{extra[0]}” does not go with “{shapes[0]}”.")
    for field in fields(shape):
        key = _KEY_OF_FIELD.get(field.name, field.name)
        if field.default is MISSING and key not in values:
            raise kinds.BalanceError(f"“{shapes[0]}” needs “{key}” beside it.")
    return shape(**{known[key]: _frozen(value) for key, value in values.items()})


def rule_as_data(rule: kinds.Rule) -> dict[str, Any]:
    data = {key: _plain(getattr(rule, name)) for key, name in _keys(type(rule)).items()}
    data["alternate"] = isinstance(rule, kinds.Alternate)
    order = ["tag", "from", *SHAPES, "at_least", "at_most", "soft", "waived"]
    return {key: data[key] for key in order if data.get(key) is not None and data[key] is not False}


def as_toml(balance: kinds.Balance) -> str:
    data = as_data(balance)
    tables = [
        (f"[{key}]\n", data.pop(key)) for key in ("tags", "fixed", "step_down") if key in data
    ]
    tables += [("[[rule]]\n", rule) for rule in data.pop("rule", [])]
    return "\n".join(
        heading + "".join(f"{_toml_key(key)} = {_toml(value)}\n" for key, value in table.items())
        for heading, table in [("", data), *tables]
    )


def _refuse_slipped_keys(data: Mapping[str, Any]) -> None:
    """TOML gives a key to the table above it, where `length = 12` would be a person's place."""
    rules = data["rule"] if isinstance(data.get("rule"), list) else []
    used = [rule.get("tag") for rule in rules if isinstance(rule, dict)]
    for table in ("tags", "fixed", "step_down"):
        for key in data[table] if isinstance(data.get(table), dict) else ():
            if key in _keys(kinds.Balance) and not (table == "tags" and key in used):
                raise kinds.BalanceError(
                    f"“{key}” belongs at the top of the file, above [{table}]."
                )


def _numbered_rule(numbered: tuple[int, Mapping[str, Any]]) -> kinds.Rule:
    number, data = numbered
    try:
        return rule_from_data(data)
    except kinds.BalanceError as error:
        tag = f" (tag “{data['tag']}”)" if isinstance(data.get("tag"), str) else ""
        raise kinds.BalanceError(f"Rule {number}{tag}: {error}") from None


def _keys(kind: type[kinds.Balance | kinds.Rule]) -> dict[str, str]:
    """Each key of a file with the field that it fills."""
    return {_KEY_OF_FIELD.get(field.name, field.name): field.name for field in fields(kind)}


def _refuse_unknown(data: Mapping[str, Any], known: Collection[str]) -> None:
    for key in data:
        if key not in known:
            close = get_close_matches(key, sorted(known), 1)
            keys = f"The keys are {_listed(sorted(known), 'and')}."
            hint = f"Did you mean “{close[0]}”?" if close else keys
            raise kinds.BalanceError(f"The balance rules have an unknown key, “{key}”. {hint}")


def _listed(keys: Collection[str], word: str) -> str:
    *first, last = (f"“{key}”" for key in keys)
    return f"{', '.join(first)} {word} {last}" if first else last


def _frozen(value: Any) -> Any:
    """Lists as tuples, here and one table down, which is as deep as the rules go."""
    if isinstance(value, dict):
        return {key: tuple(item) if isinstance(item, list) else item for key, item in value.items()}
    return tuple(value) if isinstance(value, list) else value


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return list(value) if isinstance(value, tuple) else value


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml(key)


def _toml(value: object) -> str:
    # These values are written alike in JSON, except that TOML wants DEL escaped too.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
