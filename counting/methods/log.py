"""Where a method writes its rounds."""

from collections.abc import Callable, Container, Iterable, Mapping

from counting.methods.tables import Action, Cell, Figure, Heading, Line, Table, Verb
from counting.table import Column

# A round's figures, by candidate or for a column of another kind.
Figures = Mapping[int, Cell] | Mapping[int | Figure, Cell]


class Log:
    """Counts the rounds, and works out the figures of the `wanted` ones only."""

    def __init__(self, wanted: Container[int] = (), pulse: Callable[[], None] = lambda: None):
        self.wanted = wanted
        self.pulse = pulse
        self.rounds = 0
        self.rounds_by_lot = 0
        self.winner_by_lot = False
        self.lines: list[Line] = []

    def round(self, figures: Callable[[], Figures], *actions: Action) -> None:
        """Record a round: the figures as they stand now, and what is about to be done."""
        self.pulse()
        self.rounds += 1
        self.rounds_by_lot += any(action.by_lot for action in actions)
        if self.rounds in self.wanted:
            cells: dict[Heading, Cell] = {
                key if isinstance(key, Figure) else Column(key): cell
                for key, cell in figures().items()
            }
            self.lines.append(Line(str(self.rounds), cells, actions))

    def mark_by_lot(self) -> None:
        """The lot chose the winner from among those whom the last round elected."""
        self.rounds_by_lot += 1
        self.winner_by_lot = True

    def table(self, winner: int | None, decimals: int) -> Table:
        """The wanted rounds. The count's last round also says who took the place."""
        lines = list(self.lines)
        if winner is not None and lines and self.rounds in self.wanted:
            actions = lines[-1].actions
            if not any(action.verb is Verb.PLACE for action in actions):
                place = act(Verb.PLACE, [winner], self.winner_by_lot)
                lines[-1] = lines[-1]._replace(actions=(*actions, place))
        used = {heading for line in lines for heading in line.cells}
        candidates = sorted(heading for heading in used if isinstance(heading, Column))
        return Table((*candidates, *(f for f in Figure if f in used)), tuple(lines), decimals)


def act(verb: Verb, candidates: Iterable[int], by_lot: bool = False) -> Action:
    return Action(verb, tuple(map(Column, candidates)), by_lot)
