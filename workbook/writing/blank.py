"""The two macro-free workbooks that a maintenance cell fills in: by count, and by bumper number."""

from collections.abc import Mapping, Sequence
from datetime import date

from ..limits import FORMAT_VERSION
from ..schema import Table
from ..settings import Settings
from ..tables import (
    DAILY_STATUS,
    DEPLOYMENT,
    DURATIONS,
    FLEET,
    PARTS,
    SERVICES,
    STOCK,
    TRAINING_PLAN,
    WORK_ORDERS,
)
from ..tables.kept_log import BUMPER_LIST, DEADLINE_LOG
from ..tables.records import MALFUNCTION_CODE
from . import by_bumper, dashboard, down_list, workings
from .book import Book
from .by_bumper import Bumpers, Rows
from .entry_sheets import add_table_sheet, add_unit_sheet
from .guide import add_guide
from .working_tables import WINDOW, Plan, Workings

_STATUS_COLUMNS = ("Unit", "Equipment", "On Hand", "MC", "NMCM", "NMCS", "In Field", "Remarks")
_PLANS = (TRAINING_PLAN, SERVICES)
_BY_COUNT = (DAILY_STATUS, *_PLANS, WORK_ORDERS, PARTS, STOCK, FLEET, DEPLOYMENT, DURATIONS)
_BY_BUMPER = (*_PLANS, STOCK, DEPLOYMENT)
_FEWEST_VEHICLES, _FEWEST_FAULTS, _FEWEST_ORDERS = 250, 300, 100
_NO_COUNTS = (
    "FleetCount=0",
    'IF(LastOpened>0,"This page needs counts on Daily Status. Down List has the open work orders.",'
    '"Type the first counts on the Daily Status sheet, and this page fills in.")',
)


def data_workbook(
    settings: Settings, rows: Mapping[Table, Rows] | None = None, notes: Sequence[str] = ()
) -> bytes:
    """Blank unless rows are given. Daily Status rows with no Date get a Day column."""
    tables: dict[Table, Rows] = {**dict.fromkeys(_BY_COUNT, ()), **(rows or {})}
    plan = Plan(True, max(_FEWEST_ORDERS, 2 * _recent(tables[WORK_ORDERS], "Closed", 0)))
    book = Book("data", "Readiness workbook", FORMAT_VERSION)
    add_guide(book, settings, False, notes)
    printed = dashboard.printed_rows(_fleets(tables[DAILY_STATUS]))
    page = dashboard.add_dashboard(book, settings.marking, printed)
    down_list.add_down_list(book, plan, settings.marking)
    headers = _add_tables(book, tables, settings)
    hidden = Workings(book)
    workings.name_counts(hidden, headers[DAILY_STATUS])
    down_list.add_order_faults(hidden, plan, headers[WORK_ORDERS], headers[PARTS])
    dashboard.add_chart(book, page, workings.add_fleets(hidden, plan))
    dashboard.add_sentences(hidden, [_NO_COUNTS], printed)
    return book.finish()


def bumper_workbook(
    settings: Settings,
    bumpers: Bumpers | None = None,
    rows: Mapping[Table, Rows] | None = None,
    notes: Sequence[str] = (),
) -> bytes:
    """One whose counts come from a deadline log. It has Daily Status only if given any."""
    bumpers = bumpers or Bumpers()
    tables: dict[Table, Rows] = {**dict.fromkeys(_BY_BUMPER, ()), **(rows or {})}
    named = any(row.get("Unit") or row.get("Equipment") for row in bumpers.log)
    log_headers = [it.name for it in DEADLINE_LOG.columns[: None if named else -2]]
    fleet_headers = _headers(BUMPER_LIST, bumpers.fleet)
    plan = Plan(
        counts=DAILY_STATUS in tables,
        faults=max(_FEWEST_FAULTS, 2 * _recent(bumpers.log, "Date Up", WINDOW)),
        vehicles=max(_FEWEST_VEHICLES, len(bumpers.fleet) * 5 // 4),
        earlier=bool(bumpers.earlier),
        named_faults=named,
    )
    book = Book("data", "Readiness workbook", FORMAT_VERSION)
    add_guide(book, settings, True, notes)
    printed = dashboard.printed_rows(_fleets([*bumpers.fleet, *tables.get(DAILY_STATUS, ())]))
    page = dashboard.add_dashboard(book, settings.marking, printed)
    by_bumper.add_log(book, bumpers, log_headers, settings)
    down_list.add_down_list(book, plan, settings.marking)
    by_bumper.add_board(book, plan, len(bumpers.fleet), settings.marking)
    by_bumper.add_bumper_list(book, bumpers.fleet, fleet_headers, settings)
    headers = _add_tables(book, tables, settings)
    if plan.earlier:
        by_bumper.add_earlier(book, bumpers.earlier, settings.marking)
    hidden = Workings(book)
    if plan.counts:
        workings.name_counts(hidden, headers[DAILY_STATUS])
    by_bumper.add_vehicles(hidden, plan, log_headers, fleet_headers)
    down_list.add_log_faults(hidden, plan)
    dashboard.add_chart(book, page, workings.add_fleets(hidden, plan))
    dashboard.add_sentences(hidden, by_bumper.notices(plan), printed)
    return book.finish()


def _add_tables(
    book: Book, tables: Mapping[Table, Rows], settings: Settings
) -> dict[Table, list[str]]:
    """Their sheets and the Unit sheet. Returns the headers of each."""
    status = tables.get(DAILY_STATUS)
    dated = not status or "Date" in status[0]
    headers = {table: _headers(table, given) for table, given in tables.items()}
    for table, given in tables.items():
        add_table_sheet(book, table, headers[table], given, settings, dated)
        if table is _PLANS[-1]:
            add_unit_sheet(book, settings)
    return headers


def _headers(table: Table, rows: Rows) -> list[str]:
    """The table's usual columns, and then any others that the rows have."""
    given = [name for row in rows for name in row]
    usual = [column.name for column in table.columns if column is not MALFUNCTION_CODE]
    if table is DAILY_STATUS:
        usual = ["Day" if rows and "Date" not in rows[0] else "Date", *_STATUS_COLUMNS]
    elif table.keeps_others and rows:
        usual = []
    elif table is DURATIONS:
        usual = ["Duration", "Group", *usual]
    return list(dict.fromkeys([*usual, *given]))


def _fleets(rows: Rows) -> int:
    return len({(row.get("Unit") or "", row.get("Equipment") or "") for row in rows})


def _recent(rows: Rows, end: str, within: int) -> int:
    """How many rows have not ended, or ended within so many days of the last."""
    ends = [row[end].toordinal() for row in rows if isinstance(row.get(end), date)]
    since = max(ends, default=0) - within
    return len(rows) - sum(day < since for day in ends)
