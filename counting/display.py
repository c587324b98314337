"""A small table for `print`, and for a notebook. The first row is its header."""

from collections.abc import Sequence
from html import escape

Rows = Sequence[Sequence[str]]
_NAMES = 1  # the column of names; the others hold numbers


def as_text(title: str, rows: Rows, remark: str) -> str:
    # A name must not move a terminal's cursor, or pass for another row.
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if at == _NAMES else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join([title, *lines, remark])


def as_html(title: str, rows: Rows, remark: str) -> str:
    def line(tag: str, row: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align: left">' if at == _NAMES else f"<{tag}>"
            for at in range(len(row))
        )
        return "".join(f"{a}{escape(b)}</{tag}>" for a, b in zip(cells, row, strict=True))

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows[1:])
    # The class keeps a notebook from setting what stands between two $ as a formula.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(title)}</caption>'
        f"<thead><tr>{line('th', rows[0])}</tr></thead><tbody>{body}</tbody></table>"
        f"<p>{escape(remark)}</p>"
    )
