"""The macro-free workbook that a maintenance cell fills in."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..limits import FORMAT_VERSION
from ..schema import Table
from ..settings import Settings
from ..tables import (
    DAILY_STATUS,
    DASHBOARD_SHEET,
    DEPLOYMENT,
    DURATIONS,
    FLEET,
    GUIDE_SHEET,
    PARTS,
    TRAINING_PLAN,
    UNIT_SHEET,
    WORK_ORDERS,
)
from .book import NAVY, PALE, Book
from .dashboard import add_dashboard
from .entry_sheets import add_table_sheet, add_unit_sheet
from .workings import add_workings

Rows = Sequence[Mapping[str, Any]]
_STATUS_COLUMNS = ("Unit", "Equipment", "On Hand", "MC", "NMCM", "NMCS", "In Field", "Remarks")
_ALWAYS = (DAILY_STATUS, TRAINING_PLAN, WORK_ORDERS, PARTS, FLEET, DEPLOYMENT, DURATIONS)
_STEPS = (
    ("Once", UNIT_SHEET, "Type the unit's name. Check the goal, colours and reporting period."),
    (
        "Each morning",
        DAILY_STATUS.name,
        "Add a row for each type of equipment: Date (Ctrl+; is today), Equipment, On Hand and MC. "
        "The other columns are optional. Leave out a day you missed; do not guess it.",
    ),
    (
        "As plans change",
        TRAINING_PLAN.name,
        "List each spell in the field, past and planned. The forecast follows this plan.",
    ),
    (
        "If you have them",
        WORK_ORDERS.name,
        "Paste work orders here, parts orders on Parts, and every serial on Fleet. They add repair "
        "times, critical parts and a forecast vehicle by vehicle. Deployment takes the counts "
        "required on the key date, and Durations any other times.",
    ),
    (
        "Any time",
        DASHBOARD_SHEET,
        "See each fleet's slant, colour and bank time. If it is empty, choose Enable Editing.",
    ),
)
_TIPS = (
    ("To brief", 'Save, then run:  readiness brief "this file.xlsx" -o briefing.pdf'),
    ("A red row", "Its numbers do not add up. The command readiness check says what to mend."),
    (
        "Another driver",
        'Add a column to Daily Status with a name such as "Factor: Mechanics". '
        "Columns you do not use can be hidden, but the Dashboard needs them not to be deleted.",
    ),
    ("Bank time", "The NMC days a fleet can still afford this period and meet its goal."),
)


def data_workbook(settings: Settings, rows: Mapping[Table, Rows] | None = None) -> bytes:
    """Blank unless rows are given. Daily Status rows with no Date get a Day column."""
    tables: dict[Table, Rows] = {**dict.fromkeys(_ALWAYS, ()), **(rows or {})}
    status = tables.pop(DAILY_STATUS)
    dated = not status or "Date" in status[0]
    status_columns = ("Date" if dated else "Day", *_STATUS_COLUMNS)
    book = Book("data", "Readiness workbook")
    _add_guide(book, settings)
    add_dashboard(book, settings.marking)
    add_table_sheet(book, DAILY_STATUS, status_columns, status, settings, dated)
    for table, given in tables.items():
        add_table_sheet(book, table, _headers(table, given), given, settings, dated)
        if table is TRAINING_PLAN:
            add_unit_sheet(book, settings)
    add_workings(book, status_columns)
    return book.finish()


def _headers(table: Table, rows: Rows) -> list[str]:
    declared = [column.name for column in table.columns]
    if table.keeps_others and rows:
        return list(dict.fromkeys(name for row in rows for name in row))
    return ["Duration", "Group", *declared] if table is DURATIONS else declared


def _add_guide(book: Book, settings: Settings) -> None:
    sheet = book.sheet(GUIDE_SHEET, settings.marking)
    for at, width in enumerate((2, 18, 16, 86)):
        sheet.set_column(at, at, width)
    sheet.set_row(0, 32)
    sheet.write("B1", "Readiness workbook", book.title)
    sheet.write("B2", f"No macros. Workbook format {FORMAT_VERSION}.", book.note)
    card = {"bg_color": PALE, "text_wrap": True, "bottom": 5, "bottom_color": "white", "indent": 1}
    link = book.style(**card, bold=True, underline=1, font_color=NAVY)
    for row, (when, name, text) in enumerate(_STEPS, 3):
        sheet.set_row(row, 54 if len(text) > 180 else 42)
        sheet.write(row, 1, when, book.style(**card, bold=True))
        sheet.write_url(row, 2, f"internal:'{name}'!A1", link, name)
        sheet.write(row, 3, text, book.style(**card))
    tips = [*_TIPS, *([("About this data", settings.note)] if settings.note else [])]
    for row, (topic, text) in enumerate(tips, len(_STEPS) + 4):
        sheet.set_row(row, 34 if len(text) > 100 else 22)
        sheet.write(row, 1, topic, book.style(bold=True, indent=1))
        sheet.merge_range(row, 2, row, 3, "", book.style())
        sheet.write(row, 2, text, book.style(text_wrap=True, indent=1))
