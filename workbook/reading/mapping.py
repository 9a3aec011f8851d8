"""Mapping tables: finding them, reading their rows, and choosing the rows that serve each sheet."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..problems import Problem, UnreadableError
from ..tables import MAPPING
from ..tables.mapping import UNDECIDED
from .columns import Layout, headers_in, match
from .folders import SUFFIXES
from .grid import Grid
from .headers import find_layout, likely_headers
from .renames import Renames, columns_called, header_entry, value_entry
from .text import clean, fold, is_error

_NAME = re.compile(r"(?<![a-z])mappings?(?![a-z])|^readinessmapping", re.IGNORECASE)
_HEADER_ROWS = 20
_MOST_ROWS = 20_000


@dataclass(frozen=True)
class MappingRow:
    """A row as typed, and the place of its Ours cell."""

    theirs: str
    ours: str
    column: str
    grid: Grid
    row: int
    at: int

    def error(self, fault: str, remedy: str) -> Problem:
        return self.grid.problem(
            "error", self.row, self.at, f"{fault} It is not used.", remedy, kind="bad-mapping"
        )


def mapping_files(folder: Path) -> list[Path]:
    """Those with "mapping" in their names, less lock files."""
    try:
        named = [it for it in folder.iterdir() if _NAME.search(it.stem) and it.name[0] not in "~."]
        return sorted(it for it in named if it.suffix.lower() in SUFFIXES and it.is_file())
    except OSError:
        return []


def mapping_layout(grid: Grid) -> Layout | None:
    """Where the columns stand, if this is a Mapping."""
    for row, cells in enumerate(grid.first_rows(_HEADER_ROWS)):
        if any(isinstance(cell, str) and "our" in cell.lower() for cell in cells):
            layout = match(MAPPING, row, headers_in(cells, {}), named=False)
            if not layout.missing:
                return layout
    return None


def mapping_rows(grid: Grid, layout: Layout, problems: list[Problem]) -> list[MappingRow]:
    """Every row that names something of theirs, whether or not it is filled in."""
    rows, at = [], layout.positions
    for row in range(layout.header_row + 1, min(len(grid.rows), _MOST_ROWS)):
        cells = {name: clean(grid.cell(row, place)) for name, place in at.items()}
        found = MappingRow(
            cells["Theirs"], cells["Ours"], cells.get("Column", ""), grid, row, at["Ours"]
        )
        if fold(found.theirs) == "theirs":
            continue
        if found.theirs:
            rows.append(found)
        elif found.ours not in ("", UNDECIDED):
            fault = "Theirs is blank in this Mapping row. It is not used."
            problems.append(
                grid.problem("error", row, at["Theirs"], fault, "Fill it in.", kind="bad-mapping")
            )
    return rows


def renames_of(
    rows: Sequence[MappingRow], known: Renames, problems: list[Problem]
) -> dict[str, str]:
    """What these rows say. `known` may rename the columns that they speak of."""
    renames: dict[str, str] = {}
    said: dict[str, MappingRow] = {}
    disputed = set()
    # Headers come first, since a value's column may go by its header.
    for row in sorted(rows, key=lambda row: bool(row.column)):
        if row.ours == UNDECIDED:
            continue
        try:
            key, ours = _entry(row, {**known, **renames})
        except UnreadableError as error:
            fault = f'This Mapping row reads "{row.theirs}" as "{row.ours}", {error.fault}.'
            problems.append(row.error(fault, error.remedy))
            continue
        first = said.setdefault(key, row)
        if fold(renames.setdefault(key, ours)) != fold(ours):
            disputed.add(key)
            for this, other in ((first, row), (row, first)):
                place = other.error("", "").place
                fault = f'This Mapping row reads "{row.theirs}" one way, and {place} another.'
                problems.append(this.error(fault, "Keep one of the two."))
    return {key: ours for key, ours in renames.items() if key not in disputed}


def _entry(row: MappingRow, renames: Renames) -> tuple[str, str]:
    if is_error(row.ours):
        raise UnreadableError("which is an error value", "Mend the formula, or type the name.")
    if not row.column:
        return header_entry(row.theirs, row.ours)
    if not columns_called(renames.get(fold(row.column)) or row.column):
        raise UnreadableError(
            f'in a column "{row.column}" that is not known', "Under Column, give one such as Type."
        )
    return value_entry(row.column, row.theirs, row.ours, renames)


def overlaid(layers: Iterable[Renames]) -> dict[str, str]:
    """Each layer overrules those before it, and its entries come after theirs."""
    renames: dict[str, str] = {}
    for layer in layers:
        renames = {key: ours for key, ours in renames.items() if key not in layer} | dict(layer)
    return renames


def mapped_layouts(
    grids: Sequence[Grid], renames: Sequence[Renames], flags: Renames
) -> list[Layout | None]:
    """Each grid's layout under its own renames, less those that were made for another table."""
    layouts = [find_layout(grid, own) for grid, own in zip(grids, renames, strict=True)]
    if not any(renames):
        return layouts
    unmapped = [find_layout(grid, {}) for grid in grids]
    headers = [
        set(map(fold, (layout.headers if layout else likely_headers(grid)[1]).values()))
        for grid, layout in zip(grids, unmapped, strict=True)
    ]
    for at, (plain, mapped) in enumerate(zip(unmapped, layouts, strict=True)):
        if not plain or plain.missing:
            continue
        withheld = set()
        for key in renames[at].keys() & {fold(plain.header(name)) for name in plain.columns}:
            sharers = [it for n, it in enumerate(unmapped) if n != at and key in headers[n]]
            # A flag that fits no other sheet can only be meant for this one.
            if (sharers or key not in flags) and _spoils(key, renames[at], plain, mapped):
                withheld.add(key)
            if _is_ours(plain) and not all(map(_is_ours, sharers)):
                withheld.add(key)
        if withheld:
            own = {key: ours for key, ours in renames[at].items() if key not in withheld}
            layouts[at] = find_layout(grids[at], own)
    return layouts


def _is_ours(layout: Layout | None) -> bool:
    """Whether a sheet is laid out just as its table is declared, and so needs no renaming."""
    return bool(layout and not (layout.missing or layout.exported or layout.others))


def _spoils(key: str, renames: Renames, plain: Layout, mapped: Layout | None) -> bool:
    """Whether renaming a column that was being read would leave the sheet the worse for it."""
    if not mapped or mapped.missing or (plain.named and mapped.table is not plain.table):
        return True
    ours = fold(renames[key])
    has_already = ours not in renames and ours in {fold(plain.header(it)) for it in plain.columns}
    stray = ours in map(fold, mapped.others.values()) and not mapped.table.keeps_others
    return bool(ours) and ours != key and (has_already or stray)
