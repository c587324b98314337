"""Every method, by the name that `--method` takes."""

from dataclasses import dataclass
from enum import Enum, auto


class Kind(Enum):
    """What a method makes. It says which function the method's module has."""

    FROM_TOP = auto()  # a list; `places` yields it from the top, after those already settled
    FROM_BOTTOM = auto()  # a list; `places` yields it from the bottom
    SET = auto()  # `elect` returns the winners of so many seats
    SINGLE = auto()  # `elect` returns one winner


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    kind: Kind
    decimals: int = 2

    @property
    def makes_list(self) -> bool:
        return self.kind in (Kind.FROM_TOP, Kind.FROM_BOTTOM)


# The official count. It is run by `counting.listing`, and has no module here.
TOP_DOWN = Method("top-down", "Top-down Phragmén", Kind.FROM_TOP)

# The slow ones come last, since a comparison shows results as they come.
METHODS = {
    method.name: method
    for method in [
        TOP_DOWN,
        Method("bottom-up", "Bottom-up Phragmén", Kind.FROM_BOTTOM),
        Method("rosenstiel", "Rosenstiel's bottom-up STV", Kind.FROM_BOTTOM, decimals=5),
        Method("otten", "Otten's top-down STV", Kind.FROM_TOP, decimals=5),
        Method("refinement", "Solid coalition refinement", Kind.FROM_TOP),
        Method("approval-phragmen", "Approval Phragmén", Kind.FROM_TOP),
        Method("irv", "Instant runoff", Kind.SINGLE),
        Method("stv", "Scottish STV", Kind.SET, decimals=5),
        Method("quota-phragmen", "Quota-based Phragmén", Kind.SET),
        Method("top-down-prose", "Top-down Phragmén, by the paper's prose", Kind.FROM_TOP),
    ]
}
