"""A broker's statement in sections, as Interactive Brokers writes it: each row starts with its section and its role."""

from adjustments.core.figures import quote
from adjustments.intake import limits
from adjustments.intake.grids import CellGrid, Grid, all_rows
from adjustments.intake.layouts import folded
from common.refusal import Refusal

_LEVEL = "datadiscriminator"


def as_one_list(grid: Grid) -> Grid:
    """The sections that list positions or trades, under one row of headings. Any other file is left as it is."""
    for separator, head in grid.heads():
        if {"header", "data"} <= {cells[1].strip().lower() for _, cells in head if len(cells) > 2}:
            return _joined(grid, separator)
    return grid


def _joined(grid: Grid, separator: str) -> Grid:
    all_headings: dict[str, str] = {}
    headings: dict[str, list[str]] = {}
    records: list[tuple[int, dict[str, str]]] = []
    for line, cells in all_rows(grid, separator):
        section, role, *values = (*cells, "", "")
        section, role = folded(section), folded(role)
        if role == "data" and section not in headings:
            raise Refusal(f"{grid.name}, line {line}: the section {quote(cells[0])} has no headings above it.")
        if role == "header":
            headings[section] = keys = list(map(folded, values[: limits.COLUMNS]))
            if _LEVEL in keys:
                all_headings |= dict(zip(keys, values, strict=False))
        elif role and _LEVEL in headings.get(section, ()):
            record = dict(zip(headings[section], values, strict=False))
            records.append((line, record if role == "data" else record | {_LEVEL: cells[1]}))
        if (
            len(records) * len(all_headings) > limits.STATEMENT_CELLS
            or len(headings) + len(all_headings) > limits.COLUMNS
        ):
            raise Refusal(f"{grid.name} is past the limit for a statement. Export only its open positions.")
    if not records:
        raise Refusal(f"{grid.name} is a statement with no section of open positions or trades.")
    all_headings.pop("", None)
    rows = [(line, [record.get(key, "") for key in all_headings]) for line, record in records]
    return CellGrid(grid.name, iter([(records[0][0] - 1, list(all_headings.values())), *rows]))
