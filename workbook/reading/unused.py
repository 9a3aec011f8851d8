"""What to say of a sheet's columns: which were chosen, and which unused ones could matter."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..phrases import some
from ..problems import Problem
from ..schema import Kind
from ..tables import (
    DAILY_STATUS,
    DEADLINE_REPORT,
    FLEET,
    PARTS,
    VEHICLE_STATUS,
    WORK_ORDERS,
    exports,
)
from .clocks import follows_date, holds_clocks, says_length, seconds_of
from .columns import keys_of
from .dates import as_number, is_placeholder
from .distinct import Distinct, Mask
from .flags import FLAG_WORDS
from .renames import how_to_map
from .rows import Sheet
from .samples import is_date, is_nothing, meanings, sample_of, share
from .text import clean, fold, shown
from .trackers.down_lists import says_down
from .trackers.labels import AUTHORISED, RATE, measure_of
from .trackers.lists import OF_FAULTS
from .trackers.mended_faults import says_mended


def _words(pattern: str) -> Callable[[str], object]:
    return lambda header: re.search(pattern, header.replace("_", " "), re.IGNORECASE)


_SAYS_DOWN = _words(
    r"deadlin|nmc|\bdown\b|inop|capab|\bop\w* ?stat|readiness|out of serv|\boos\b|symbol|severity"
)
_SAYS_UP = _words(
    r"^(is |still )?(mission capable|f?mc|driv(e)?able|operable|operational|usable|serviceable"
    r"|in service|available|running|roadworthy|fahrbereit|einsatzbereit)\W*$"
)
_SAYS_GRAVITY = _words(r"symbol|severity|driv(e)?able|operable|capable|^deadlin\w*\W*$")
_SAYS_END = _words(r"finish|\bend|clos|compl|done|return|back|fix|repaired|resolv|rec[ev]|\bup\b")
_SAYS_OFF = _words(r"\boff\b|clear|\brts\b|\bfmc\b")
_SAYS_DELETED = _words(r"delet|cancel|\bvoid|duplicate|reject|lösch|loe[kv]|storn")
_SAYS_HOURS_DOWN = _words(r"down.*(h|time|day|dur)|(h|day|time).*down|outage|ausfalld|auszt")
_SAYS_GONE = _words(
    r"dispos|\bsold|\bsale\b|retire|decommis|scrap|turn.{0,3}in\b|transferred|inactive|inak|surplus"
    r"|salvage|writ\w+.off|delet|dlfl|ausgesondert|verkauft"
)
_SAYS_ACTIVE = _words(r"^(is )?(active|in use|on hand)\W*$")
_MOST_LISTED = 20


class Suspicion(NamedTuple):
    """What an unused column seems to hold, and the name to read it by, if any fits."""

    holds: str
    ours: str = ""
    remedy: str = ""


class _Unused:
    """One unused column of a sheet."""

    def __init__(self, sheet: Sheet, at: int) -> None:
        self.sheet, self.at, self.header = sheet, at, sheet.layout.others[at]
        self.sample = sample_of(sheet.grid, sheet.layout.header_row, at)
        for cell in [it for it in self.sample if is_placeholder(it) and as_number(it) != 0]:
            del self.sample[cell]

    def mostly(self, test: Callable[[Any], object]) -> bool:
        return share(self.sample, test) > 0.6

    def any_row(self, test: Callable[[Any], object], among: Mask) -> bool:
        cells = self.sheet.grid.column(self.at)[self.sheet.labels(among & self.sheet.good)]
        return any(test(cell) for cell in Distinct.of(cells).cells if not is_nothing(cell))


def suspicions(sheet: Sheet) -> dict[int, Suspicion]:
    """The unused columns that look as if they bear on the answer, by position."""
    tests = {
        DAILY_STATUS: _in_counts,
        WORK_ORDERS: _in_orders,
        DEADLINE_REPORT: _in_deadlines,
        PARTS: _in_parts,
        FLEET: _in_fleet,
    }
    if sheet.table not in tests or not sheet.good.any():
        return {}
    columns = (_Unused(sheet, at) for at in sheet.layout.others)
    return {it.at: found for it in columns if it.sample and (found := tests[sheet.table](it))}


def _in_counts(column: _Unused) -> Suspicion | None:
    """With no Date or Day, the rows are taken for consecutive days."""
    if column.sheet.layout.columns.keys().isdisjoint({"Date", "Day"}) and column.mostly(is_date):
        return Suspicion("the dates of the counts", "Date")
    return None


def _in_orders(column: _Unused) -> Suspicion | None:
    sheet, header = column.sheet, column.header
    status = sheet.rows["Status"].to_numpy() if "Status" in sheet.rows else np.full(1, "")
    of_order, of_item = meanings(WORK_ORDERS["Status"]), meanings(VEHICLE_STATUS["Status"])
    unfinished = ~sheet.filled("Closed") & (status != "Closed") & (status != "Cancelled")
    if _SAYS_DELETED(header) and column.any_row(_is_set, sheet.good & (status != "Cancelled")):
        remedy = "Delete the orders that it marks, or give them the Status Cancelled"
        return Suspicion("marks of cancelled orders", remedy=remedy)
    if "Status" not in sheet.rows and column.mostly(of_order):
        return Suspicion("the orders' status", "Status")
    if (
        len(column.sample) < 50
        and share(column.sample, of_order)
        and (
            column.any_row(
                lambda cell: of_order(cell) == "Cancelled", sheet.good & (status != "Cancelled")
            )
            or (
                column.mostly(of_order)
                and column.any_row(lambda it: of_order(it) == "Closed", unfinished)
            )
        )
    ):
        return Suspicion("a status by which more orders are over", "Status")
    if "Deadlined" not in sheet.rows and _SAYS_UP(header) and column.mostly(_is_flag):
        # Renamed, its Yes would say the opposite.
        remedy = "Add a Deadlined column that says No where this says Yes, and Yes elsewhere"
        return Suspicion("whether the item could still be used", remedy=remedy)
    if "Deadlined" not in sheet.rows and (
        column.mostly(of_item)
        or (_SAYS_DOWN(header) and len(column.sample) < 9 and not share(column.sample, _is_amount))
        or (fold(header) in keys_of(exports.DEADLINED) and column.mostly(_is_flag))
    ):
        return Suspicion("whether the item was down", "Deadlined")
    if "Closed" not in sheet.rows and _may_be_end(column):
        return Suspicion("the dates on which jobs ended", "Closed")
    if _SAYS_HOURS_DOWN(header) and column.mostly(lambda cell: _hours(cell) is not None):
        remedy = "Correct Opened and Closed, from which the time down is taken"
        return None if _agrees_with_dates(column) else Suspicion("other times down", remedy=remedy)
    return _as_clock(column)


def _in_deadlines(column: _Unused) -> Suspicion | None:
    sheet = column.sheet
    # Beside parts, a column of dates with blanks in it is more likely theirs.
    has_parts = not sheet.layout.columns.keys().isdisjoint({"Stock Number", "Item"})
    says_end = column.mostly(is_date) and (_SAYS_END(column.header) or _SAYS_OFF(column.header))
    if "Date Up" not in sheet.rows and (says_end or (not has_parts and _may_be_end(column))):
        return Suspicion("the dates on which vehicles came back", "Date Up")
    if "Date Up" not in sheet.rows and share(column.sample, says_mended) and not has_parts:
        return Suspicion("which faults are mended", remedy="Give each of those a Date Up")
    is_coded = 1 < len(column.sample) < 5 and not share(column.sample, _is_amount)
    if "Status" not in sheet.rows and is_coded and _SAYS_GRAVITY(column.header):
        remedy = "Add a Status column that says NMC for each that does, and PMC for the rest"
        return Suspicion("which faults keep a vehicle down", remedy=remedy)
    of_item = meanings(DEADLINE_REPORT["Status"])
    ups = column.mostly(of_item) and share(column.sample, lambda it: of_item(it) in ("FMC", "MC"))
    if "Status" not in sheet.rows and "Date Up" not in sheet.rows and ups:
        return Suspicion("which vehicles are up again", "Status")
    return None


def _in_parts(column: _Unused) -> Suspicion | None:
    sheet, of_order = column.sheet, meanings(WORK_ORDERS["Status"])
    if "Received" not in sheet.rows and _may_be_end(column):
        return Suspicion("the dates on which parts came", "Received")

    def is_over(cell: Any) -> bool:
        return of_order(cell) in ("Closed", "Cancelled") or fold(cell) in ("received", "delivered")

    marks = _is_set if _SAYS_DELETED(column.header) else is_over
    if len(column.sample) < 50 and column.any_row(marks, ~sheet.filled("Received")):
        remedy = "Give those parts a Received date, or delete the cancelled ones"
        return Suspicion("marks of parts that are no longer awaited", remedy=remedy)
    return None


def _in_fleet(column: _Unused) -> Suspicion | None:
    sheet, header = column.sheet, column.header
    held = ~sheet.filled("Out of Service")
    dated = column.mostly(is_date)
    remedy = "Give those items an Out of Service date, or delete their rows"
    if _SAYS_GONE(header) and column.any_row(_is_set, held):
        ours = "Out of Service" if dated else ""
        return Suspicion("which items have left the fleet", ours, remedy)
    if (
        _SAYS_ACTIVE(header) and column.any_row(lambda it: _is_flag(it) and not _is_set(it), held)
    ) or (
        len(column.sample) < 30
        and column.any_row(lambda it: len(clean(it)) < 30 and _SAYS_GONE(clean(it)), held)
    ):
        return Suspicion("which items have left the fleet", remedy=remedy)
    of_item = meanings(VEHICLE_STATUS["Status"])
    if column.mostly(of_item) and column.any_row(lambda it: "NMC" in (of_item(it) or ""), held):
        remedy = "To count from it, call it Status and put the date in a title above the headers"
        return Suspicion("which items are down", remedy=remedy)
    if column.at == _column_of_faults(sheet):
        remedy = 'If these are down, put "Deadlines" and the date in the title'
        remedy += "" if fold(header) in OF_FAULTS else ", and call this column Fault"
        return Suspicion("faults that may keep items down", remedy=remedy)
    if dated and sheet.rows["Serial"].nunique() < 0.7 * len(sheet.rows):
        return Suspicion("the dates of jobs, since serials recur", "Opened")
    return None


def _column_of_faults(sheet: Sheet) -> int | None:
    """In a list that passes for Fleet, and has no statuses to say which items are down."""
    others = sheet.layout.others
    if sheet.layout.named or "status" in map(fold, others.values()):
        return None
    by_tab = max(others) if says_down(sheet.grid.sheet) else None
    return next((at for at, text in others.items() if fold(text) in OF_FAULTS), by_tab)


def _is_flag(cell: Any) -> bool:
    return fold(cell) in FLAG_WORDS or as_number(cell) in (0, 1)


def _is_amount(cell: Any) -> bool:
    return not _is_flag(cell) and (_hours(cell) is not None or is_date(cell))


def _is_set(cell: Any) -> bool:
    """Whether a cell holds a yes, a date or a reason, and not a no or a zero."""
    return FLAG_WORDS.get(fold(cell), 1) == 1 and not is_placeholder(cell)


def _may_be_end(column: _Unused) -> bool:
    """A column of dates that says so, or that is blank in some rows, as for open jobs."""
    sheet = column.sheet
    known = (key for it in sheet.table.columns for key in keys_of(it.exports))
    if not column.mostly(is_date) or fold(column.header) in known:
        return False
    serials = sample_of(
        sheet.grid, sheet.layout.header_row, sheet.layout.positions[sheet.table.needs[0][0]]
    )
    return bool(_SAYS_END(column.header)) or column.sample.total() < serials.total()


def _hours(cell: Any) -> float | None:
    if (number := as_number(cell)) is not None:
        return number
    return None if (seconds := seconds_of(cell)) is None else seconds / 3_600


def _agrees_with_dates(column: _Unused) -> bool:
    """Whether most of the times are about Opened to Closed, in days, hours or minutes."""
    sheet = column.sheet
    if "Closed" not in sheet.rows:
        return False
    rows = sheet.rows[sheet.good & sheet.filled("Closed")].tail(500)
    given = np.array([_hours(sheet.grid.cell(row, column.at)) for row in rows.index], dtype=float)
    hours = ((rows["Closed"] - rows["Opened"]).to_numpy() / np.timedelta64(1, "h"))[given > 0]
    slack = np.maximum(0.25 * hours, 1 if _has_times(sheet) else 24)
    return not len(hours) or any(
        np.mean(np.abs(given[given > 0] * unit - hours) <= np.maximum(slack, unit)) > 0.5
        for unit in (24, 1, 1 / 60)
    )


def _has_times(sheet: Sheet) -> bool:
    moments = (sheet.rows[name].dropna() for name in ("Opened", "Closed") if name in sheet.rows)
    return all(it.empty or (it != it.dt.normalize()).any() for it in moments)


def _as_clock(column: _Unused) -> Suspicion | None:
    """Times that follow an unused date are that date's."""
    sheet, place = column.sheet, (column.sheet.layout.header_row, column.at)
    if not holds_clocks(sheet.grid, *place, column.header) or _has_times(sheet):
        return None
    anothers = column.at - 1 in sheet.layout.others and follows_date(sheet.grid, *place)
    if anothers or says_length(column.header) or not any(map(seconds_of, column.sample)):
        return None
    return Suspicion("times of day", "Opened Time")


def column_notes(sheet: Sheet) -> list[Problem]:
    """A doubt for each unused column that could matter, and one warning for all the rest."""
    layout, table = sheet.layout, sheet.table.name
    if layout.table.keeps_others:
        return []

    def note(at: int, fault: str, remedy: str, doubt: str = "", *, kind: str) -> Problem:
        problem = sheet.grid.problem("warning", layout.header_row, at, fault, remedy, kind=kind)
        return replace(problem, doubt=doubt)

    notes = [note(*choice, kind="header-chosen") for choice in _choices(sheet)]
    suspected = suspicions(sheet)
    for at, (holds, ours, remedy) in suspected.items():
        header = shown(sheet.grid.cell(layout.header_row, at))
        doubt = f'"{header}" in {table} was not read, and seems to hold {holds}.'
        remedy = f"To read it, rename it {ours}, or {how_to_map(header, ours)}" if ours else remedy
        ignoring = f"To ignore it, delete it, or {how_to_map(header, '', brief=bool(ours))}."
        notes.append(note(at, doubt, f"{remedy}. {ignoring}", doubt, kind="column-may-matter"))
    harmless = [at for at in layout.others if at not in suspected]
    if layout.table in (DAILY_STATUS, VEHICLE_STATUS, DEADLINE_REPORT):
        # A tracker's usual spare columns are no surprise, and nor are a status report's.
        spare = [
            at for at in harmless if _is_spare(layout.others[at]) or layout.table is DEADLINE_REPORT
        ]
        quoted = some([f'"{shown(layout.others[at])}"' for at in spare], _MOST_LISTED)
        sheet.left_out += [f"the column{'s' if len(spare) > 1 else ''} {quoted}"] if spare else []
        harmless = [at for at in harmless if at not in spare]
    if harmless:
        names = some([f'"{shown(layout.others[at])}"' for at in harmless], _MOST_LISTED)
        fault = f"These columns are not part of {table} and were not used: {names}."
        remedy = f"If one should be, rename it, or {how_to_map('Their Name', 'Our Name')}."
        notes.append(note(harmless[0], fault, remedy, kind="unused-columns"))
    return notes


def _is_spare(header: str) -> bool:
    return measure_of(header) in (AUTHORISED, RATE)


def _choices(sheet: Sheet) -> list[tuple[int, str, str, str]]:
    """Say which header was used, wherever there was a choice or the header could mislead."""
    layout, said, doubt = sheet.layout, {}, ""
    if layout.table is DEADLINE_REPORT:
        return []
    for name, at in layout.positions.items():
        column = layout.columns[name]
        rivals = any(fold(text) in keys_of(column.exports) for text in layout.others.values())
        if name in sheet.sources:
            used = set(sheet.sources[name].unique())
            places = [it for it in (at, *layout.standbys[name]) if it in used]
            said[name] = ", or else ".join(f'"{layout.headers[it]}"' for it in places)
        elif layout.is_loose(name) or (rivals and (name == "Serial" or column.kind is Kind.MOMENT)):
            said[name] = f'"{layout.headers[at]}"'
    if "Deadlined" in layout.columns and layout.positions["Deadlined"] in layout.headers:
        header = layout.header("Deadlined")
        if fold(header) not in map(fold, WORK_ORDERS["Deadlined"].spellings):
            said["Deadlined"] = f'"{header}"'
    if not said or not sheet.good.any():
        return []
    first = next(iter(said))
    if layout.exported == {"Serial"} and fold(layout.header("Serial")) == "equipment":
        first, doubt = "Serial", '"Equipment" is taken to name each vehicle, and not its type.'
    elif _lacks_deadline_dates(sheet):
        doubt = "Some open orders have no deadline date, and are still taken to keep the item down."
    fault = ". ".join(f"{name} is read from {headers}" for name, headers in said.items())
    example = layout.header(first) if doubt and first == "Serial" else "Their Name"
    remedy = f"To settle it yourself, rename a header, or {how_to_map(example, first)}."
    return [(layout.positions[first], f"{fault}.", remedy, doubt)]


def _lacks_deadline_dates(sheet: Sheet) -> bool:
    """Whether a date of deadlining is all that says who is down, and an open order has none."""
    if "Opened" not in sheet.sources or "Deadlined" in sheet.rows or sheet.current is None:
        return False
    stood_in = (
        sheet.sources["Opened"][sheet.labels(sheet.current)] != sheet.layout.positions["Opened"]
    )
    return fold(sheet.layout.header("Opened")) in keys_of(exports.DEADLINE_DATE) and any(stood_in)
