"""A table's dates and times, each put together from the columns that hold its parts."""

import numpy as np

from ..schema import AtMost, Column, Kind
from .clocks import seconds_of
from .columns import Layout
from .distinct import Distinct, Mask, dates_and_clocks
from .grid import Grid, Indices
from .rows import Sheet
from .samples import is_nothing
from .text import shown
from .values import Conventions, Parsed, parse_column


class Moments:
    """`days` has the cells of each column of dates, by position, less any time of day.

    After `parse`, `sources` has the position that each row's value came from, if that varies.
    """

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self._grid, self._layout = grid, layout
        self._places = {
            name: [layout.positions[name], *layout.standbys.get(name, [])]
            for name, column in layout.columns.items()
            if column.kind is Kind.MOMENT
        }
        self.days: dict[int, Distinct] = {}
        self.sources: dict[str, Indices] = {}
        self._seconds: dict[int, Indices] = {}
        self._clocks: dict[int, Distinct] = {}
        self._bad_clocks: dict[int, Mask] = {}
        body = slice(layout.header_row + 1, None)
        for at in (at for places in self._places.values() for at in places):
            self.days[at], self._seconds[at] = dates_and_clocks(grid.column(at)[body])
            if at in layout.clocks:
                self._clocks[at] = Distinct.of(grid.column(layout.clocks[at])[body])

    def take(self, rows: Mask) -> None:
        """Keep only these rows."""
        self.days = {at: it.take(rows) for at, it in self.days.items()}
        self._clocks = {at: it.take(rows) for at, it in self._clocks.items()}
        self._seconds = {at: it[rows] for at, it in self._seconds.items()}

    def standbys(self) -> list[tuple[Column, Distinct]]:
        columns, standbys = self._layout.columns, self._layout.standbys
        return [(columns[name], self.days[at]) for name in standbys for at in standbys[name]]

    def parse(self, conventions: Conventions) -> dict[str, Parsed]:
        """Ends come first, since a start gives way to a standby if it falls after its end."""
        rules = self._layout.table.rules
        ends = {it.column: it.limit for it in rules if isinstance(it, AtMost)}
        found: dict[str, Parsed] = {}
        for name in sorted(self._places, key=lambda name: name in ends):
            end = found.get(ends.get(name, ""))
            found[name] = self._first_given(name, conventions, end)
            if end and (self._clocks or self._layout.exported):
                _end_on_the_day(found[name], end)
        return found

    def _first_given(self, name: str, conventions: Conventions, end: Parsed | None) -> Parsed:
        first, *standbys = self._places[name]
        values, faults = self._parse_one(name, first, conventions)
        if standbys:
            self.sources[name] = np.full(len(values), first)
        for at in standbys:
            theirs, their_faults = self._parse_one(name, at, conventions)
            taken = np.isnat(values)
            for bad in faults.values():
                taken &= ~bad
            faults |= {error: bad & taken for error, bad in their_faults.items()}
            taken &= np.any([~np.isnat(theirs), *their_faults.values()], axis=0)
            if end:
                # An order may be entered after the work is done.
                last_day = end.values.astype("M8[D]")
                late = values.astype("M8[D]") > last_day
                late |= (values > end.values) & (end.values > last_day)
                taken |= late & (theirs.astype("M8[D]") <= last_day)
            values[taken], self.sources[name][taken] = theirs[taken], at
        return Parsed(values, faults)

    def _parse_one(self, name: str, at: int, conventions: Conventions) -> Parsed:
        parsed = parse_column(self._layout.columns[name], self.days[at], conventions)
        seconds = self._seconds[at]
        if clocks := self._clocks.get(at):
            each = [0 if is_nothing(cell) else seconds_of(cell) for cell in clocks.cells]
            own = np.array(each, dtype=float)[clocks.codes]
            bare = (seconds == 0) & (parsed.values == parsed.values.astype("M8[D]"))
            self._bad_clocks[at] = bare & np.isnan(own)
            seconds = np.where(bare, np.nan_to_num(own).astype(np.int64), seconds)
        parsed.values[:] += seconds.astype("m8[s]")
        return parsed

    def report_clocks(self, sheet: Sheet) -> None:
        """A time of day that cannot be read leaves its date in use."""
        for at, bad in self._bad_clocks.items():
            name = next(name for name, places in self._places.items() if at in places)
            used = self.sources[name] == at if name in self.sources else True
            rows = sheet.labels((bad & used)[: len(sheet.arrays)] & sheet.good)
            clock, label = self._layout.clocks[at], f"{name} Time"
            sheet.report_rows(
                "warning",
                rows,
                label,
                lambda row, clock=clock, label=label: (  # type: ignore[misc]
                    f'{label} is "{shown(sheet.grid.cell(row, clock))}", which is no time of day.'
                ),
                "Type it like 14:30.",
                at=clock,
                lost=label,
                outcome="The date is used without it.",
                kind="bad-time",
            )


def _end_on_the_day(start: Parsed, end: Parsed) -> None:
    """An end that has no time of day is not before a start on the same day."""
    same_day = start.values.astype("M8[D]") == end.values
    end.values[same_day] = start.values[same_day]
