from enum import StrEnum


class Queue(StrEnum):
    """Each queue has workers of its own, so that one kind of work never waits for another."""

    COUNTS = "counts"
    IMPORTS = "imports"
    MAIL = "mail"
    COMPARISONS = "comparisons"
