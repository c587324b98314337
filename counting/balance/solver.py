"""The integer program: can the list be finished with one of these people in the next place?

People who are alike under the conditions form a group, and places that no condition tells apart
form a stretch. A variable says how many of a group go into a stretch. Within a group the earliest
deadline goes first, so deadlines need no groups of their own.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from counting.balance.outcome import Cause
from counting.balance.rules import BalanceError

SECONDS = 120.0
OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
}


class Condition(NamedTuple):
    """From `least` to `most` of the places `first` to `last` go to `holders`."""

    cause: Cause
    holders: frozenset[int]
    first: int
    last: int
    least: int
    most: int

    @property
    def is_deadline(self) -> bool:
        """Whether it says only that one person must be placed by place `last`."""
        return len(self.holders) == self.first == self.least == 1 <= self.most


class TooHardError(BalanceError):
    """The solver found no answer in the time allowed. Nothing is guessed in its place."""

    def __init__(self, seconds: float) -> None:
        super().__init__(
            f"Whether the balance rules can be met was still open after {seconds:.0f} seconds."
            " Use fewer rules or a shorter list."
        )


class Question:
    """Is there an order of everybody that starts with `placed` and one of `options`?

    `groups` holds those not placed, each by deadline.
    """

    def __init__(
        self,
        placed: Sequence[int],
        options: Sequence[int],
        groups: Sequence[Sequence[int]],
        due: Mapping[int, int],
        conditions: Sequence[Condition],
        length: int,
    ) -> None:
        place = len(placed) + 1
        conditions = [condition for condition in conditions if condition.last >= place]
        cuts = {end for c in conditions for end in (c.first - 1, c.last)} | set(due.values())
        ends = sorted({place, length} | {end for end in cuts if end > place})
        program = _Program()
        takes = {person: program.variable(1) for person in options}
        program.row(takes.values(), 1, 1)
        # fills[g][end]: the variables that put group g into the stretch that ends at this place.
        fills = [
            {place: [takes[person] for person in group if person in takes]} for group in groups
        ]
        for start, end in pairwise(ends):
            for group, fill in zip(groups, fills, strict=True):
                fill[end] = [program.variable(min(len(group), end - start))]
            program.row((fill[end][0] for fill in fills), end - start, end - start)

        for group, fill in zip(groups, fills, strict=True):
            program.row((variable for end in ends for variable in fill[end]), 0, len(group))
            for deadline in sorted({due[person] for person in group if person in due}):
                by_then = [person for person in group if due.get(person, length + 1) <= deadline]
                in_time = [takes[person] for person in by_then if person in takes]
                in_time += [fill[end][0] for end in ends[1:] if end <= deadline]
                program.row(in_time, len(by_then), len(group))

        by_holders = defaultdict(list)
        for condition in conditions:
            by_holders[condition.holders].append(condition)
        for holders, theirs in by_holders.items():
            holding = [
                fill for group, fill in zip(groups, fills, strict=True) if group[0] in holders
            ]
            so_far: dict[int, int] = {}  # the holders from this place to each end
            before: list[int] = []
            for end in ends:
                so_far[end] = program.variable(end - place + 1)
                added = [variable for fill in holding for variable in fill[end]]
                program.row(before + added, 0, 0, minus=so_far[end])
                before = [so_far[end]]
            for c in theirs:
                have = sum(person in holders for person in placed[c.first - 1 :])
                program.row(
                    [so_far[c.last]], c.least - have, c.most - have, so_far.get(c.first - 1)
                )

        self._program, self._takes, self._fills, self._ends = program, takes, fills, ends
        self._placed, self._groups = placed, groups

    def is_out_of_reach(self, seconds: float) -> bool:
        """Whether not even fractions of people could meet the conditions."""
        status, _ = self._program.run(seconds, whole=False, presolve="off")
        return status == "kInfeasible"

    def solve(self, seconds: float) -> list[int] | None:
        """Such an order, or None. The caller checks it."""
        values = self._program.solve(seconds)
        if values is None:
            return None
        order = [*self._placed, *(person for person, takes in self._takes.items() if values[takes])]
        waiting = [[person for person in group if person != order[-1]] for group in self._groups]
        for end in self._ends[1:]:
            for rest, fill in zip(waiting, self._fills, strict=True):
                order += rest[: values[fill[end][0]]]
                del rest[: values[fill[end][0]]]
        return order + [person for rest in waiting for person in rest]


class _Program:
    """Whole-number variables from 0 up, and sums of them between two bounds."""

    def __init__(self) -> None:
        self._upper: list[float] = []
        self._least: list[float] = []
        self._most: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._factors: list[float] = []

    def variable(self, upper: int) -> int:
        self._upper.append(upper)
        return len(self._upper) - 1

    def row(self, plus: Iterable[int], least: int, most: int, minus: int | None = None) -> None:
        self._columns += plus
        self._factors += [1] * (len(self._columns) - len(self._factors))
        if minus is not None:
            self._columns.append(minus)
            self._factors.append(-1)
        self._starts.append(len(self._columns))
        self._least.append(least)
        self._most.append(most)

    def solve(self, seconds: float) -> list[int] | None:
        status, values = self.run(seconds, whole=True, presolve="choose")
        if status == "kInfeasible":
            # Presolve has wrongly called programs infeasible, and a no cannot be checked like a
            # yes. So ask again without it. The no stands unless that finds a solution.
            status, values = self.run(seconds, whole=True, presolve="off")
            if status != "kOptimal":
                return None
        if status == "kOptimal":
            return [round(value) for value in values]
        if status == "kTimeLimit":
            raise TooHardError(seconds)
        raise RuntimeError(f"HiGHS ended with the status {status}.")

    def run(self, seconds: float, *, whole: bool, presolve: str) -> tuple[str, list[float]]:
        """The name of HiGHS's status, and the variables' values."""
        import highspy  # Only here, so that a list that needs no solver does not wait for one.

        model = highspy.HighsLp()
        size = model.num_col_ = len(self._upper)
        model.num_row_ = len(self._least)
        model.col_cost_, model.col_lower_, model.col_upper_ = [0] * size, [0] * size, self._upper
        if whole:
            model.integrality_ = [highspy.HighsVarType.kInteger] * size
        model.row_lower_, model.row_upper_ = self._least, self._most
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._columns, self._factors

        highs = highspy.Highs()
        for option, value in {**OPTIONS, "time_limit": seconds, "presolve": presolve}.items():
            if highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {option}.")
        highs.passModel(model)
        highs.run()
        return highs.getModelStatus().name, highs.getSolution().col_value
