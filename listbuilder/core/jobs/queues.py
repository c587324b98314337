from enum import StrEnum

# The clock and `serve` have heartbeats as workers do, under these names in place of a queue's.
CLOCK = "clock"
SUPERVISOR = "supervisor"


class Queue(StrEnum):
    """Each queue has workers of its own, so that one kind of work never waits for another."""

    COUNTS = "counts"
    IMPORTS = "imports"
    MAIL = "mail"
    COMPARISONS = "comparisons"
