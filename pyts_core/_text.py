"""Plain-text tables."""

from __future__ import annotations

from collections.abc import Sequence

_MOST_ROWS = 40


def number(value: float, digits: int = 4) -> str:
    """Write a number with `digits` decimals if that shows it well, and in general form if not."""
    if value == 0 or 10.0 ** (1 - digits) <= abs(value) < 1e7:
        return f"{value:.{digits}f}"
    return f"{value:.{digits}g}"


def visible_rows(count: int) -> list[int | None]:
    """Return the rows of a long table that are shown, with None for the cut."""
    if count <= _MOST_ROWS:
        return list(range(count))
    return [*range(_MOST_ROWS // 4), None, *range(count - _MOST_ROWS // 4, count)]


def table(rows: Sequence[Sequence[str]]) -> str:
    """Align the first column left and the others right. Rows may be short."""
    count = max(map(len, rows))
    widths = [max(len(row[j]) for row in rows if j < len(row)) for j in range(count)]
    lines = (
        "  ".join(
            cell.rjust(widths[j]) if j else cell.ljust(widths[j]) for j, cell in enumerate(row)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)
