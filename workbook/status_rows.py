"""The rows of every sheet of Daily Status, end to end, and the problems found across them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .limits import MAX_ITEMS
from .problems import MOST_NAMED, Problem
from .reading.grid import Indices
from .reading.headers import factor_parts
from .reading.rows import Severity, Sheet
from .reading.sheet_frames import count_columns

Columns = dict[str, NDArray[Any]]
CARRIED = ("MC", "On Hand", "NMCM", "NMCS", "In Field", "Breakdowns", "Repairs")
"""The columns that every fleet's reports have."""
DAY_COLUMNS = "Date|Day|MC|FMC"
MC_COLUMNS = "MC|FMC|NMC|NMCS"
"""Where a problem with the MC count is reported: at the first of these that the sheet has."""


class StatusRows:
    """Rows are known by their positions here. `source` and `row` lead back to their cells.

    `values` has the CARRIED columns and the factors. Problems are held back until `report`, so
    that those of a kind make one message.
    """

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets = sheets
        each = [_columns_of(sheet) for sheet in sheets]
        columns = {
            name: np.concatenate(
                [it[name] if name in it else np.full(len(it["day"]), np.nan) for it in each]
            )
            for name in dict.fromkeys(name for it in each for name in it)
        }
        self.names = {name: columns.pop(name) for name in ("Unit", "Equipment")}
        self.day = columns.pop("day")
        self.values = {name: it.astype(float, copy=False) for name, it in columns.items()}
        self.good = np.concatenate([sheet.good for sheet in sheets])
        self.row = np.concatenate([sheet.arrays.index for sheet in sheets])
        self.source = np.arange(len(sheets)).repeat([len(sheet.good) for sheet in sheets])
        self._noted: dict[
            tuple[int, Severity, str, str, str], tuple[list[int], dict[int, str]]
        ] = {}

    def sheet_of(self, at: int) -> Sheet:
        return self.sheets[self.source[at]]

    def note(
        self,
        severity: Severity,
        places: Indices,
        columns: str,
        fault: Callable[[int], str],
        remedy: str,
        *,
        kind: str,
    ) -> None:
        """At the first of these columns, split by `|`, that each row's sheet has.

        `fault` words it for any of the `places`.
        """
        if not len(places):
            return
        sources = self.source[places]
        for source in dict.fromkeys(sources.tolist()):
            own, column = places[sources == source], _first_of(columns, self.sheets[source])
            key = source, severity, column, remedy, kind
            found, faults = self._noted.setdefault(key, ([], {}))
            for at in own[: max(MOST_NAMED - len(found), 0)].tolist():
                faults[int(self.row[at])] = fault(at)
            found += self.row[own].tolist()

    def note_first(
        self, places: Indices, columns: str, fault: str, remedy: str, *, kind: str
    ) -> None:
        """A warning at the first of these rows."""
        self.note("warning", places[:1], columns, lambda _: fault, remedy, kind=kind)

    def warning(self, at: int, columns: str, fault: str, remedy: str, *, kind: str) -> Problem:
        """One at this row, which is for the caller to report."""
        sheet, row = self.sheet_of(at), int(self.row[at])
        place = sheet.position(row, _first_of(columns, sheet))
        problem = sheet.grid.problem("warning", row, place, fault, remedy, kind=kind)
        return replace(problem, fault=fault, remedy=remedy)

    def doubt_error(self, at: int, doubt: str, fleet: str) -> None:
        """Give a doubt to the error that set this row aside, once that has been reported."""
        sheet = self.sheet_of(at)
        for number, it in enumerate(sheet.reported):
            if it.problem.severity == "error" and self.row[at] in it.rows:
                # One message may stand for the rows of several fleets.
                own = fleet if not it.problem.doubt else ""
                doubted = replace(it.problem, doubt=doubt, fleet=own)
                sheet.problems[:] = [doubted if p == it.problem else p for p in sheet.problems]
                sheet.reported[number] = it._replace(problem=doubted)
                return

    def report(self) -> None:
        for (source, severity, column, remedy, kind), (rows, faults) in self._noted.items():
            self.sheets[source].report_rows(
                severity, rows, column, faults.__getitem__, remedy, kind=kind
            )


def _first_of(columns: str, sheet: Sheet) -> str:
    return next(it for it in f"{columns}|{MC_COLUMNS}".split("|") if it in sheet.arrays)


def _columns_of(sheet: Sheet) -> Columns:
    """NMCM and NMCS are blank unless they explain all that is down."""
    given, counts = sheet.arrays, count_columns(sheet)
    _check_derived_counts(sheet, counts["MC"], counts["On Hand"])
    down = counts["On Hand"] - counts["MC"]
    for name, other in (("NMCM", "NMCS"), ("NMCS", "NMCM")):
        if name not in given:
            counts[name] = np.where(down >= counts[other], down - counts[other], np.nan)
    if "NMCM" in given or "NMCS" in given:
        split = np.fmax([counts["NMCM"], counts["NMCS"]], 0)
        counts["NMCM"], counts["NMCS"] = np.where(split.sum(axis=0) == down, split, np.nan)
    columns = {name: counts[name] for name in ("Unit", "Equipment", "day")}
    for name in (*CARRIED, *filter(factor_parts, given)):
        if name in counts:
            columns[name] = counts[name]
        else:
            columns[name] = sheet.arrays[name] if name in given else np.full(len(down), np.nan)
    return columns


def _check_derived_counts(sheet: Sheet, mc: NDArray[Any], on_hand: NDArray[Any]) -> None:
    """MC and On Hand that were worked out are held to the limits of those that were typed."""

    def wrong_size(row: int) -> str:
        made = on_hand[sheet.arrays.places(row)]
        return f"MC and NMC make {made:,.0f}, and a fleet holds 1 to {MAX_ITEMS:,}."

    def wrong_count(row: int) -> str:
        at = sheet.arrays.places(row)
        return f"These counts make MC {mc[at]:,.0f}, with {on_hand[at]:,.0f} on hand."

    sheet.report_rows(
        "error",
        sheet.labels(sheet.good & ~((on_hand >= 1) & (on_hand <= MAX_ITEMS))),
        next(name for name in ("NMC", "On Hand", "NMCS") if name in sheet.arrays),
        wrong_size,
        "Correct them, or split the fleet.",
        kind="impossible-size",
    )
    sheet.report_rows(
        "error",
        sheet.labels(sheet.good & ((mc < 0) | (mc > on_hand))),
        next(name for name in ("PMC", "NMCS", "NMC", "MC") if name in sheet.arrays),
        wrong_count,
        "Correct the counts so that they add up.",
        kind="counts-do-not-add-up",
    )
