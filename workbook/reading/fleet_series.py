"""Each fleet's counts on one calendar, so that fleets can be compared as the sheets are read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..phrases import fleet_name
from ..problems import Problem
from .grid import Indices
from .renames import translations
from .rows import Sheet
from .sheet_frames import counts_of, fleet_names_in
from .trackers.labels import names_the_whole

COUNTS = ["On Hand", "MC"]
MOST_FLEETS = 2_000
"""More than this are not compared."""


@dataclass(eq=False)
class FleetSeries:
    """A fleet's `own` rows among `every_row`, and the `sheet` of the first of them.

    `counts` has On Hand and MC for each day of the `calendar`, or NaN. It is `unnamed` if its rows
    give no Unit. `place` is its place in the order of first rows.
    """

    unit: str
    equipment: str
    every_row: pd.DataFrame
    own: Indices
    calendar: NDArray[Any]
    counts: NDArray[np.float64]
    unnamed: bool
    sheet: Sheet
    place: int

    @property
    def name(self) -> str:
        return fleet_name(self.unit, self.equipment)

    @cached_property
    def rows(self) -> pd.DataFrame:
        return self.every_row.iloc[self.own]

    @cached_property
    def reported(self) -> Indices:
        """The positions in the calendar of the days on which it has a count."""
        return np.flatnonzero(~np.isnan(self.counts[:, 1]))

    @cached_property
    def latest_row(self) -> Any:
        """That of its latest count."""
        return self.every_row.iloc[self.own[self.every_row["number"].to_numpy()[self.own].argmax()]]

    @cached_property
    def size(self) -> float:
        """On Hand in its latest report."""
        return float(self.counts[self.reported[-1], 0])

    @cached_property
    def is_labelled(self) -> bool:
        """Whether either of its names is one such as Total, All or BN."""
        return self.says_whole("Unit") or self.says_whole("Equipment")

    def says_whole(self, column: str) -> bool:
        is_whole = names_the_whole(self.mapped(column) or self.named(column))
        return is_whole and not self.is_vouched_for(column)

    def named(self, column: str) -> str:
        return self.unit if column == "Unit" else self.equipment

    def shares(self, column: str, other: "FleetSeries") -> bool:
        return self.named(column).casefold() == other.named(column).casefold()

    def mapped(self, column: str) -> str:
        """What a Mapping says that its Unit or Equipment is, or "" if none says."""
        layout, at = self.sheet.layout, self.sheet.layout.positions.get(column)
        header = column if at is None else self.sheet.grid.cell(layout.header_row, at)
        said = translations(layout.renames, layout.table[column], header)
        return said.get(self.named(column).casefold(), "")

    def is_vouched_for(self, column: str) -> bool:
        """Whether a Mapping has this name stand for itself, and so for nothing else."""
        name = self.named(column).casefold()
        return bool(name) and self.mapped(column).casefold() == name


def has_several_fleets(sheets: Sequence[Sheet]) -> bool:
    """A quick test, which may be true of sheets that hold just one."""
    return len(sheets) > 1 or any(len(set(it)) > 1 for one in sheets for it in fleet_names_in(one))


def count_rows(sheets: Sequence[Sheet]) -> pd.DataFrame:
    """The rows of these sheets of Daily Status, each with its `sheet`, `row`, `day` and `fleet`."""
    frames = [_rows(sheet, at) for at, sheet in enumerate(sheets) if len(sheet.arrays)]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame({"fleet": []})


def _rows(sheet: Sheet, at: int) -> pd.DataFrame:
    rows = counts_of(sheet)[["Unit", "Equipment", *COUNTS, "day"]]
    named = sheet.rows["Unit"] != "" if "Unit" in sheet.arrays else False
    rows = rows.assign(sheet=at, row=rows.index, good=sheet.good, named=named)
    return rows.assign(fleet=rows["Unit"].str.casefold() + "\n" + rows["Equipment"].str.casefold())


def series_of(rows: pd.DataFrame, sheets: Sequence[Sheet]) -> list[FleetSeries]:
    """Those that have a count, in the order of their first rows.

    Each row gains a `number`, which is its day's position in the calendar, or -1 if it is bad.
    """
    day, calendar = pd.factorize(rows["day"], sort=True)
    rows = rows.assign(number=np.where(rows["good"], day, -1))
    number, named, slants = (rows[it].to_numpy() for it in ("number", "named", COUNTS))
    names = rows[["Unit", "Equipment", "sheet"]].to_numpy()
    places = map(np.asarray, rows.groupby("fleet").indices.values())
    found: list[FleetSeries] = []
    for own in sorted(places, key=lambda own: own[0]):
        counts, usable = np.full((len(calendar), 2), np.nan), own[number[own] >= 0]
        counts[number[usable]] = slants[usable]
        unit, equipment, sheet = names[own[0]]
        given = unit, equipment, rows, own, calendar.to_numpy(), counts, not named[own].any()
        found.append(FleetSeries(*given, sheets[sheet], len(found)))
    return [it for it in found if len(it.reported)]


def count_column(sheet: Sheet) -> str:
    """The one in which a problem with a row's count is reported."""
    return next(name for name in ("MC", "FMC", "NMC", "On Hand") if name in sheet.arrays)


def report_name(
    series: FleetSeries, sheets: Sequence[Sheet], column: str, problem: Problem
) -> None:
    """Report a problem at the cell that names a fleet in its latest row. No row is set aside."""
    sheet, row = sheets[series.latest_row["sheet"]], int(series.latest_row["row"])
    at = sheet.position(row, column if column in sheet.arrays else count_column(sheet))
    cell = sheet.grid.problem("warning", row, at, "", "", kind=problem.kind)
    place = {name: getattr(cell, name) for name in ("file", "sheet", "cell", "value")}
    sheet.problems.append(replace(problem, **place))
