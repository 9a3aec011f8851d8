"""The checks of each row of a sheet, once its values are read."""

import re
from datetime import date

import numpy as np

from .. import days
from ..moments import as_moments
from ..phrases import also_written, plural
from ..problems import MOST_NAMED
from ..schema import AddsUp, AtMost, Kind
from ..tables import DAILY_STATUS, DEADLINE_REPORT, DURATIONS, WORK_ORDERS
from ..tables.words import UP
from .distinct import Distinct, Mask
from .rows import Sheet
from .text import clean, shown
from .trackers.labels import STATES
from .values import DATED

_MOST_NAMES = 2_000
_DAY_AND_MONTH = re.compile(r"\d\d?[-/.]\d\d?[-/.]")
_MOST_AFTERWARDS = 0.8
_LATEST_ENTRY = np.timedelta64(180, "D")
_AFTERWARDS = (
    "It is taken as entered afterwards: it counts on its Closed date, and gives no repair time."
)
_STILL_OPEN = "Status says that it is open, so Closed is not used."


def check_rows(sheet: Sheet, columns: dict[str, Distinct]) -> None:
    """Set aside the rows that break the table's rules. `columns` has the cells as typed."""
    if sheet.table is DEADLINE_REPORT:
        _continue_faults(sheet)
        _refuse_faults_to_come(sheet)
    unfilled = _unfilled_days(sheet)
    sheet.good &= ~unfilled
    _require_values(sheet)
    for rule in sheet.table.rules:
        if isinstance(rule, AtMost):
            _hold_to_limit(sheet, rule)
        else:
            _hold_to_total(sheet, rule)
    _check_alignment(sheet)
    _fill_fleet_names(sheet)
    _drop_stray_periods(sheet, columns)
    _warn_of_swapped_dates(sheet, columns)
    if unfilled.any():
        sheet.drop(sheet.labels(unfilled))
        sheet.left_out.append(f"{plural(int(unfilled.sum()), 'row')} for days with no report due")


def _unfilled_days(sheet: Sheet) -> Mask:
    """A calendar that was laid out ahead has no counts on weekends, or on days still to come."""
    if sheet.table is not DAILY_STATUS or "Date" not in sheet.arrays:
        return np.zeros(len(sheet.good), bool)
    # Where the count up is blank, a formula beside it may still make every vehicle down.
    typed = [name for name in ("MC", "FMC") if name in sheet.arrays] or STATES
    counted = np.any([sheet.filled(name) for name in typed], axis=0)
    dated = sheet.arrays["Date"] >= days.FIRST_DATE
    counted &= ~_up_by_formula(sheet, sheet.good & dated & counted, typed[0])
    unfilled: Mask = sheet.good & dated & ~counted
    if not unfilled.any() or not (counted & dated).any():
        return np.zeros(len(sheet.good), bool)
    reported = set(sheet.arrays["Date"][counted & dated].astype(int).tolist())
    first = int(sheet.arrays["Date"][unfilled].min())
    due = days.due(reported, first, date.today().toordinal()) | reported
    return unfilled & ~np.isin(sheet.arrays["Date"], list(due))


def _up_by_formula(sheet: Sheet, counted: Mask, up: str) -> Mask:
    """Where the count down is what is typed, a formula makes every vehicle up until it is.

    A blank may also mean none, so only days to come and weekends that are never typed are marked.
    """
    typed = sheet.filled("NMC") | sheet.filled("NMCS") | sheet.filled("NMCM")
    none = np.zeros_like(counted)
    if not typed.any() or up not in sheet.arrays or "On Hand" not in sheet.arrays:
        return none
    untyped: Mask = counted & ~typed & (sheet.arrays[up] == sheet.arrays["On Hand"])
    if not untyped.any():
        return none
    day = sheet.arrays["Date"]
    ahead, weekend = day > date.today().toordinal(), np.isin(day % 7, days.WEEKEND)
    working, resting = (counted & ~ahead & it for it in (~weekend, weekend))
    is_usual = len(set(day[working & typed])) > 0.8 * len(set(day[working]))
    is_never = untyped[resting].all() and len(set(day[resting])) > 2
    others = np.isin(day, day[counted & ~untyped])
    return untyped & ~others & (ahead | (weekend & is_usual & is_never))


def _continue_faults(sheet: Sheet) -> None:
    """A row that has a part and no vehicle is a further part for the fault above it."""
    of_part = (
        "Stock Number",
        "Item",
        "Quantity",
        "Ordered",
        "Received",
        "ESD",
        "Remarks",
        "Decision",
    )
    further = ~sheet.filled("Serial") & ~sheet.filled("Deadline Date")
    further &= sheet.filled("Stock Number") | sheet.filled("Item")
    if further.any():
        above = np.maximum.accumulate(np.where(further, 0, np.arange(len(further))))
        for name in (name for name in sheet.arrays if name not in of_part):
            taken = np.where(sheet.filled(str(name)), np.arange(len(above)), above)
            sheet.rows[name] = sheet.rows[name].iloc[taken].set_axis(sheet.rows.index)


def _refuse_faults_to_come(sheet: Sheet) -> None:
    """A date after the report's may follow a stale title, but not if it is still in the future."""
    if "Date" not in sheet.arrays or "Deadline Date" not in sheet.arrays:
        return
    tomorrow = date.today().toordinal() + 1
    last = as_moments(np.maximum(sheet.arrays["Date"], tomorrow) + 1)
    sheet.report_rows(
        "error",
        sheet.labels(sheet.good & (sheet.arrays["Deadline Date"] >= last)),
        "Deadline Date",
        lambda row: f"Deadline Date is {sheet.text(row, 'Deadline Date')}, which is still to come.",
        "Correct it. If it is a planned service, put it in Services.",
        kind="fault-to-come",
    )


def _require_values(sheet: Sheet) -> None:
    needs = [need for need in sheet.table.needs if all(name in sheet.arrays for name in need)]
    needs = needs or [it for it in sheet.table.last_resorts if set(it) <= set(sheet.arrays)]
    calendar = [name for name in ("Date", "Day") if name in sheet.arrays]
    if "PMC" in sheet.arrays:
        none = sheet.filled("FMC") & ~sheet.filled("MC") & ~sheet.filled("PMC")
        sheet.arrays["PMC"] = np.where(none, 0, sheet.arrays["PMC"])
    # A blank Failed or Upper has a meaning of its own in a table of durations.
    if sheet.table is DURATIONS or not needs:
        return
    needs = [(*calendar, *need) for need in needs]
    needed = {name for need in needs for name in need}
    blank = {name: ~sheet.filled(name) & ~sheet.lost.get(name, np.False_) for name in needed}
    if sheet.table is DEADLINE_REPORT:
        # A Status says enough without a date of going down, and a log need not date its entries.
        is_up = sheet.rows.reindex(columns=["Status"])["Status"].isin(UP).to_numpy()
        has_status = sheet.filled("Status") | sheet.lost.get("Status", np.False_)
        excused = {"Date": np.ones_like(is_up), "Deadline Date": has_status}
        blank = {name: it & ~excused.get(name, is_up) for name, it in blank.items()}
    if not any(it.any() for it in blank.values()):
        return
    lacking = np.array([np.sum([blank[name] for name in need], 0, np.int8) for need in needs])
    if not lacking.all(axis=0).any():
        return
    nearest = lacking.argmin(axis=0)
    for at, need in enumerate(needs):
        for name in need:
            rows = sheet.labels(sheet.good & (nearest == at) & blank[name])
            faults = dict.fromkeys(rows[:MOST_NAMED].tolist(), f"{name} is blank.")
            sheet.report_rows(
                "error", rows, name, faults.__getitem__, "Fill it in.", kind="blank-value"
            )


def _hold_to_limit(sheet: Sheet, rule: AtMost) -> None:
    rows, (column, limit) = sheet.arrays, (rule.column, rule.limit)
    if column not in rows or limit not in rows:
        return
    beyond = sheet.good & (rows[column] > rows[limit])
    word = "after" if sheet.table[column].kind in DATED else "above"

    def value(row: int, name: str) -> str:
        timed = sheet.position(row, name) in sheet.layout.clocks
        return f"{name} ({shown(sheet.rows[name][row]) if timed else sheet.text(row, name)})"

    def fault(row: int) -> str:
        return f"{value(row, column)} is {word} {value(row, limit)}."

    if sheet.table is WORK_ORDERS and beyond.any():
        kept = _entered_afterwards(sheet, beyond)
        says_open = sheet.rows.reindex(columns=["Status"])["Status"].eq("Open").to_numpy()
        for own, outcome in ((kept & ~says_open, _AFTERWARDS), (kept & says_open, _STILL_OPEN)):
            remedy = "If a date is wrong, correct it."
            sheet.report_rows(
                "warning",
                sheet.labels(own),
                column,
                fault,
                remedy,
                outcome=outcome,
                kind="entered-afterwards",
            )
        beyond &= ~kept
    sheet.report_rows(
        "error",
        sheet.labels(beyond),
        column,
        fault,
        "Correct whichever is wrong.",
        kind="above-its-limit",
    )


def _entered_afterwards(sheet: Sheet, reversed_dates: Mask) -> Mask:
    """Of the orders that opened after they closed, those that were written up after the work.

    Dates half a year apart are a slip, and so are those of a lone order that has no Type. If nearly
    all are reversed, a column is not what it seems.
    """
    opened, closed = sheet.arrays["Opened"], sheet.arrays["Closed"]
    if reversed_dates.sum() > _MOST_AFTERWARDS * (sheet.good & sheet.filled("Closed")).sum():
        return np.zeros_like(reversed_dates)
    if reversed_dates.sum() == 1:
        reversed_dates = reversed_dates & sheet.filled("Type")
    return reversed_dates & (opened - closed <= _LATEST_ENTRY)


def _hold_to_total(sheet: Sheet, rule: AddsUp) -> None:
    rows = sheet.arrays
    if not all(name in rows for name in (*rule.parts, rule.total)):
        return
    parts, total = np.array([rows[name] for name in rule.parts]), rows[rule.total]
    sums = np.nansum(parts, axis=0)
    wrong = (sums > total) | (parts.sum(axis=0) < total)

    def fault(row: int) -> str:
        given = (name for name in rule.parts if sheet.text(row, name))
        terms = " + ".join(f"{name} {sheet.text(row, name)}" for name in given)
        at = sheet.arrays.places(row)
        return f"{terms} makes {sums[at]:g}, but {rule.total} is {total[at]:g}."

    # Each is reported at the last part that its row gives.
    for name in rule.parts[::-1] if wrong.any() else ():
        found = sheet.labels(sheet.good & wrong & sheet.filled(name))
        sheet.report_rows(
            "error",
            found,
            name,
            fault,
            "Correct the counts so that they add up.",
            kind="counts-do-not-add-up",
        )


def _check_alignment(sheet: Sheet) -> None:
    """In a text file, a stray separator pushes a row's cells out past the last header."""
    grid, layout = sheet.grid, sheet.layout
    last = max([*layout.headers, *layout.clocks.values()])
    name = max(layout.positions, key=lambda each: layout.positions[each], default="")
    unused = last in layout.others or layout.headers.get(last) == ""
    if not grid.separator or unused or layout.columns[name].kind is Kind.NOTE:
        return
    spilled = grid.filled(sheet.arrays.index, last + 1)
    if 2 * spilled.sum() < len(spilled):
        fault = "This row has more cells than there are headers, so they may have shifted."
        remedy = "Remove the extra separator, or quote the cell."
        sheet.report_rows(
            "error",
            sheet.labels(sheet.good & spilled),
            name,
            lambda _: fault,
            remedy,
            kind="shifted-cells",
        )


def _fill_fleet_names(sheet: Sheet) -> None:
    """A blank under a name continues it, as a merged cell does once it is saved as text."""
    for name in ("Unit", "Equipment"):
        filled = sheet.filled(name)
        # A system's export has no merged cells.
        if sheet.table.shared_fleet or name in sheet.layout.exported:
            continue
        if not filled.any() or filled.all():
            continue
        above = sheet.rows[name].where(filled).ffill().fillna("").astype(object)
        continued = sheet.where(sheet.good & ~filled & (above != "").to_numpy())
        sheet.rows[name] = above
        if continued:
            more = f" and in {len(continued) - 1:,} more rows" if len(continued) > 1 else ""
            fault = (
                f'{name} is blank here{more}, so the name above ("{above[continued[0]]}") is used.'
            )
            sheet.report(
                "warning",
                continued[0],
                name,
                fault,
                "If that is wrong, fill it in.",
                kind="name-continued",
            )


def _drop_stray_periods(sheet: Sheet, columns: dict[str, Distinct]) -> None:
    """A name that also stands without its final period is the same name."""
    for name in (name for name in ("Unit", "Equipment", "Trade") if name in columns):
        spellings = set(map(clean, columns[name].cells[:_MOST_NAMES]))
        for stray in sorted(
            it for it in spellings if it.endswith(".") and it[:-1] in spellings - {""}
        ):
            rows = sheet.where((sheet.rows[name] == stray).to_numpy())
            sheet.rows.loc[rows, name] = stray[:-1]
            fault = also_written(stray, stray[:-1])
            for row in rows[:1]:
                sheet.report(
                    "warning", row, name, fault, "Spell it one way.", kind="spelled-two-ways"
                )


def _warn_of_swapped_dates(sheet: Sheet, columns: dict[str, Distinct]) -> None:
    """Excel turns 03/04 into a date its own way round, and leaves 13/04 as text."""
    for name, distinct in columns.items():
        if sheet.layout.columns[name].kind not in DATED:
            continue
        real = [cell for cell in distinct.cells if isinstance(cell, date)]
        if len(real) <= 2 or max(cell.day for cell in real) > 12:
            continue
        if texts := [cell for cell in distinct.cells if _DAY_AND_MONTH.match(clean(cell))]:
            row = int(sheet.rows.index[distinct.where(lambda cell: isinstance(cell, date))][0])
            fault = (
                f"{name} mixes real dates, none past the 12th, with text such as "
                f'"{shown(texts[0])}". Excel may have swapped their days and months.'
            )
            sheet.report(
                "warning",
                row,
                name,
                fault,
                "Check them against the source.",
                kind="dates-may-be-swapped",
            )
