"""A table of rounds, ready for its template."""

from collections.abc import Sequence
from typing import Any

from counting.methods.tables import Figure, Heading, Line, Table
from counting.table import Column, Mark, exact
from listbuilder.outcome.comparisons.report import name_list
from listbuilder.outcome.comparisons.words import ACTIONS, FIGURES, MARKS

# A table with more columns than this leaves out whoever was excluded before its first round.
FULL_WIDTH = 12


def rounds_table(
    table: Table, names: Sequence[str], first: Sequence[int], *, fractions: bool
) -> dict[str, Any]:
    """A wide table begins with the quota and the `first` candidates, to keep those in sight."""
    headings = list(table.headings)
    if len(headings) > FULL_WIDTH:
        leading = [h for h in [Figure.QUOTA, *map(Column, first)] if h in headings]
        headings = leading + [h for h in headings if h not in leading]
        headings = [h for h in headings if table.lines[0].cells.get(h) is not Mark.EXCLUDED]

    def cell(line: Line, heading: Heading) -> dict[str, Any]:
        value = line.cells.get(heading)
        if isinstance(value, Mark):
            return {"mark": MARKS[value]}
        if value is None:
            return {"text": ""}
        return {
            "text": exact(value) if fractions else table.text(line, heading),
            "acted_on": any(heading in action.who for action in line.actions),
        }

    return {
        "headings": [FIGURES[h] if isinstance(h, Figure) else names[h.candidate] for h in headings],
        "hides_excluded": len(headings) < len(table.headings),
        "rows": [
            {
                "label": line.label,
                "cells": [cell(line, heading) for heading in headings],
                "actions": [
                    (ACTIONS[verb] % {"names": name_list(names, (c for c, _ in who))}, by_lot)
                    for verb, who, by_lot in line.actions
                ],
            }
            for line in table.lines
        ],
    }
