"""What a table of ballots is, as plain data and as TOML. See docs/counting/layouts.md."""

import json
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any

from counting.errors import BallotFileError
from counting.files.numbers import whole
from counting.files.wording import quoted
from counting.limits import MAX_COLUMNS

LIST = "list"  # as a separator: the cell is written ["Ann", "Bo"]


class Kind(StrEnum):
    RANKS = "column-per-rank"
    CANDIDATES = "column-per-candidate"
    CHOICES = "row-per-choice"
    CELL = "ranking-in-a-cell"


class Role(StrEnum):
    NOTHING = "nothing"
    RANK = "rank"
    CANDIDATE = "candidate"
    OVERVOTE = "overvote"  # the rank at which the ballot ends
    RANKING = "ranking"
    BALLOT = "ballot"
    RANK_NUMBER = "rank-number"
    CHOICE = "choice"
    WEIGHT = "weight"
    CONDITION = "condition"


NEEDED = {
    Kind.RANKS: {Role.RANK},
    Kind.CANDIDATES: {Role.CANDIDATE},
    Kind.CHOICES: {Role.BALLOT, Role.RANK_NUMBER, Role.CHOICE},
    Kind.CELL: {Role.RANKING},
}
_ONCE = {Role.OVERVOTE, Role.RANKING, Role.RANK_NUMBER, Role.CHOICE, Role.WEIGHT}


@dataclass(frozen=True)
class Use:
    """What one column is. A condition has the values that strike a row out, or that alone count."""

    role: Role = Role.NOTHING
    rank: int = 0
    name: str = ""
    withdrawn: bool = False
    leave_out: tuple[str, ...] = ()
    count_only: tuple[str, ...] = ()
    heading: str = ""  # If given, the table must have it: the layout may be another file's.


@dataclass(frozen=True)
class Layout:
    """Rows and columns count from 1, as in a spreadsheet."""

    kind: Kind = Kind.RANKS
    encoding: str = ""
    delimiter: str = ""  # between the cells of a text file
    sheet: str = ""
    title: str = ""
    header_row: int = 1  # 0 if there is none
    first_ballot: int = 2
    best: str = "low"
    unranked: tuple[str, ...] = ()
    separator: str = ""  # between the names of a ranking in one cell
    numbered: bool = False  # Each of those names carries its rank: "2: Ann".
    equal: tuple[str, ...] = ()  # between names that share a rank
    whole_names: tuple[str, ...] = ()  # They hold one of those marks, and are one name.
    unanswered: tuple[str, ...] = ()  # what a proposal had to assume
    columns: dict[int, Use] = field(default_factory=dict)
    leave_out: dict[int, str] = field(default_factory=dict)  # rows, each with its first text

    def having(self, role: Role) -> dict[int, Use]:
        """The columns of this role, by their index in a row."""
        return {n - 1: use for n, use in sorted(self.columns.items()) if use.role is role}

    def check(self) -> None:
        if self.unanswered:
            raise _fault(f"it rests on a guess. {self.unanswered[0]} Then delete “unanswered”")
        if self.best != "low" and (self.best != "high" or self.kind is Kind.RANKS):
            raise _fault("“best” is “low”, or “high” where the cells hold numbers")
        if not 0 <= self.header_row < self.first_ballot:
            raise _fault("the first ballot must come after the header row")
        if self.kind is Kind.CELL and not self.separator:
            raise _fault("a ranking in a cell needs a separator")
        roles = [use.role for use in self.columns.values()]
        if missing := NEEDED[self.kind].difference(roles):
            raise _fault(f"a table of the kind “{self.kind}” needs a “{min(missing)}” column")
        allowed = {*NEEDED[self.kind], Role.NOTHING, Role.WEIGHT, Role.CONDITION}
        allowed |= {Role.OVERVOTE} if self.kind is Kind.CANDIDATES else set()
        for number, use in self.columns.items():
            if not 1 <= number <= MAX_COLUMNS or use.role not in allowed:
                raise _fault(f"column {number} cannot be “{use.role}” in the kind “{self.kind}”")
            if use.role in _ONCE and roles.count(use.role) > 1:
                raise _fault(f"only one column can be “{use.role}”")
            if (use.role is Role.CONDITION) != bool(use.leave_out or use.count_only):
                raise _fault(f"column {number}: a condition, and nothing else, needs values")
        ranks = [use.rank for use in self.having(Role.RANK).values()]
        if min(ranks, default=1) < 1 or len(set(ranks)) < len(ranks):
            raise _fault("each rank needs a number of its own, from 1 up")


def _fault(cause: str) -> BallotFileError:
    return BallotFileError(f"The layout cannot be used: {cause}.")


def as_data(layout: Layout) -> dict[str, Any]:
    """For JSON or TOML, without what is empty."""

    def stated(item: Layout | Use) -> dict[str, Any]:
        values = {each.name: getattr(item, each.name) for each in fields(item)}
        return {key: v for key, v in values.items() if v or key in ("header_row", "unranked")}

    columns = {str(number): stated(use) for number, use in layout.columns.items()}
    rows = {str(row): text for row, text in layout.leave_out.items()}
    return stated(layout) | {"columns": columns} | ({"leave_out": rows} if rows else {})


def from_data(data: Any) -> Layout:
    stated = _typed(data, Layout())
    if not re.fullmatch('[^"\r\n]?', stated.get("delimiter", "")) or "" in stated.get("equal", ()):
        raise _fault("“delimiter” is one character, and no mark in “equal” is empty")
    stated.setdefault("first_ballot", stated.get("header_row", 1) + 1)
    columns = {n: Use(**_typed(use, Use())) for n, use in stated.get("columns", {}).items()}
    if any(use.role is Role.CANDIDATE and not use.name.strip() for use in columns.values()):
        raise _fault("each candidate needs a name")
    rows = {row: str(text) for row, text in stated.get("leave_out", {}).items()}
    return replace(Layout(**stated), columns=columns, leave_out=rows)


def _typed(data: Any, model: Layout | Use) -> dict[str, Any]:
    """The values, each of the type that it has in the model."""
    if not isinstance(data, dict):
        raise _fault('a column is written 2 = { role = "rank", rank = 1 }')
    typed: dict[str, Any] = {}
    for key, value in data.items():
        if key not in (known := [each.name for each in fields(model)]):
            raise _fault(f"{quoted(key)} is not one of {', '.join(known)}")
        match usual := getattr(model, key):
            case StrEnum() if value in list(type(usual)):
                typed[key] = type(usual)(value)
            case StrEnum():
                raise _fault(f"“{key}” must be one of {', '.join(type(usual))}")
            case tuple() if isinstance(value, list | tuple):
                typed[key] = tuple(map(str, value))
            case dict() if isinstance(value, dict) and all(whole(n) for n in value):
                typed[key] = {whole(number): each for number, each in value.items()}
            case str() | int() if type(value) is type(usual):
                typed[key] = value
            case _:
                example = "a section of numbered lines" if usual == {} else f"like {_toml(usual)}"
                raise _fault(f"“{key}” must be {example}")
    return typed


def from_toml(text: str) -> list[Layout]:
    """One layout, or one under each `[[table]]` for several sheets that count as one."""
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _fault(f"it is not valid TOML: {error}") from error
    several = list(data) == ["table"] and isinstance(data["table"], list) and data["table"]
    return [from_data(each) for each in several or [data]]


def as_toml(layouts: Sequence[Layout]) -> str:
    lines, prefix = [], "table." if layouts[1:] else ""
    for data in map(as_data, layouts):
        lines += ["[[table]]"] if prefix else []
        for key, value in sorted(data.items(), key=lambda item: isinstance(item[1], dict)):
            if isinstance(value, dict):
                lines += ["", f"[{prefix}{key}]", *(f"{n} = {_toml(v)}" for n, v in value.items())]
            else:
                lines.append(f"{key} = {_toml(value)}")
        lines.append("")
    return "\n".join(lines)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(v)}" for key, v in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
