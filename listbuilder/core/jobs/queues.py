from enum import StrEnum

# These leave signs of life as workers do, in place of a queue's name.
CLOCK = "clock"
SUPERVISOR = "supervisor"


class Queue(StrEnum):
    """Each queue has workers of its own, so that one kind of work never waits for another."""

    COUNTS = "counts"
    IMPORTS = "imports"
    MAIL = "mail"
    COMPARISONS = "comparisons"
