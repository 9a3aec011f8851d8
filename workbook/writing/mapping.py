"""A draft Mapping: each header and code that was not understood, for the user to name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..phrases import plural, some
from ..reading.deadlining import says_which_stop
from ..reading.files import Tables
from ..reading.grid import Grid
from ..reading.headers import Layout, likely_headers
from ..reading.renames import columns_called, value_key
from ..reading.samples import sample_of
from ..reading.text import clean, fold, shown
from ..reading.unused import suspicions
from ..schema import Column, Kind, Table
from ..tables import DAILY_STATUS, FLEET, MAPPING, PARTS, VEHICLE_STATUS, WORK_ORDERS
from ..tables.mapping import BLANK, IGNORE, UNDECIDED
from .book import GREY, RULE, Book

_LONGEST_LIST = 255
"""The most characters that Excel takes for the entries of a drop-down."""
_MOST_WORDS = 200
_HEADER_ROW = 4
_WIDTHS = {"Theirs": 28, "Ours": 18, "Column": 13, "Seen in your data": 52, "Advice": 58}
_GUIDE = (
    "Click each yellow cell and choose what your header or code means. A row left at ? changes "
    f"nothing. {IGNORE} drops a column.",
    'Keep this sheet in your workbook, or save it as "mapping.xlsx" beside your exports. It is '
    "then used every time.",
)


class Question(NamedTuple):
    """A row of the draft. One that is `pressing` could change an answer."""

    theirs: str
    column: str
    choices: Sequence[str]
    seen: str = ""
    advice: str = ""
    pressing: bool = False
    ours: str = UNDECIDED


def mapping_draft(tables: Tables) -> bytes:
    """A workbook of what is still to be named, followed by what any Mapping has settled."""
    settled = {
        _key(row.theirs, row.column): Question(
            row.theirs, row.column, _choices(row.column), ours=row.ours or _nothing(row.column)
        )
        for row in tables.mapping
        if row.ours != UNDECIDED
    }
    asked = [it for key, it in _questions(tables).items() if key not in settled]
    return draft_of([*asked, *settled.values()])


def open_questions(tables: Tables) -> list[Question]:
    """Those that no Mapping lists yet."""
    listed = {_key(row.theirs, row.column) for row in tables.mapping}
    return [it for key, it in _questions(tables).items() if key not in listed]


def _key(theirs: str, column: str) -> tuple[str, str]:
    return fold(column), value_key(theirs) if column else fold(theirs)


def _questions(tables: Tables) -> dict[tuple[str, str], Question]:
    found: dict[tuple[str, str], Question] = {}
    for question in sorted(_each_question(tables), key=lambda it: not it.pressing):
        found.setdefault(_key(question.theirs, question.column), question)
    return found


def _each_question(tables: Tables) -> Iterator[Question]:
    for asked in tables.problems:
        if asked.answers:
            column, theirs, choices = asked.answers
            yield Question(theirs, column, choices, asked.fault, asked.doubt, pressing=True)
    if not any(len(it.arrays) for it in tables.of(DAILY_STATUS)):
        for sheet in (it for it in tables.sheets if it.good.any() and not says_which_stop(it)):
            seen = f"{sheet.grid.sheet} has no Deadlined column."
            advice = "Choose Yes if every order stops its vehicle. If only some do, add the column."
            yield Question(BLANK, "Deadlined", ["Yes"], seen, advice)
    for grid, layout, problem, statuses in tables.unread:
        if statuses is not None:
            yield from _about_words(
                statuses, VEHICLE_STATUS["Status"], f"A status on {grid.sheet}."
            )
            continue
        if layout:
            row = layout.header_row
            headers = {at: layout.headers[at] for at in sorted([*layout.others, *layout.rivals])}
            needs = f"It needs {' and '.join(layout.missing)}." if layout.missing else ""
        else:
            row, headers = likely_headers(grid)
            needs = "Work orders need Serial and Opened; counts need On Hand and MC."
        pressing = problem.severity == "error"
        for at in headers if pressing or len(headers) > 1 else ():
            yield from _about_header(
                grid, layout, row, at, f"{grid.sheet} was not read. {needs}", pressing
            )
    for sheet in (it for it in tables.sheets if not it.counted):
        layout, suspected = sheet.layout, suspicions(sheet)
        # An answer about a header would also reach a column in use that has the same one.
        in_use = {fold(layout.header(name)) for name in layout.positions}
        spare = [at for at, header in layout.others.items() if fold(header) not in in_use]
        for at in () if sheet.table.keeps_others else spare:
            advice = "Not used, and probably not needed. You may leave it."
            if it := suspected.get(at):
                advice = f"It seems to hold {it.holds}. "
                advice += f"If so, choose {it.ours}." if it.ours else f"{it.remedy}."
            yield from _about_header(sheet.grid, layout, layout.header_row, at, advice, bool(it))
        for name, words in sheet.unknown.items():
            where = f'A code under "{shown(layout.header(name))}".'
            yield from _about_words(words, layout.columns[name], where)


def _about_words(words: Counter[str], column: Column, where: str) -> Iterator[Question]:
    choices, advice = [*column.choices, BLANK], f"{where} Say what it means."
    for word, count in words.most_common(_MOST_WORDS):
        yield Question(word, column.name, choices, plural(count, "row"), advice, pressing=True)


def _about_header(
    grid: Grid, layout: Layout | None, row: int, at: int, advice: str, pressing: bool
) -> Iterator[Question]:
    """Nothing is asked of a column that is empty, unless it is pressing."""
    values = [shown(cell) for cell, _ in sample_of(grid, row, at).most_common()]
    if values or pressing:
        choices = _names(layout.table if layout else WORK_ORDERS)
        seen = some(values, 3) or "Nothing"
        yield Question(clean(grid.cell(row, at)), "", choices, seen, advice.strip(), pressing)


def _names(table: Table) -> list[str]:
    """The table's own columns, then as many of the other usual ones as a drop-down holds."""
    names = [IGNORE, *(it.name for it in table.columns)]
    if table is WORK_ORDERS:
        names += ["Opened Time", "Closed Time"]
    usual = (WORK_ORDERS, DAILY_STATUS, PARTS, FLEET)
    names += [
        "Date",
        "Opened",
        "Closed",
        *(name for it in usual for name in it.needs[0]),
        "Received",
    ]
    names = list(dict.fromkeys([*names, *(column.name for it in usual for column in it.columns)]))
    while len(",".join(names)) > _LONGEST_LIST:
        names.pop()
    return names


def _choices(column: str) -> list[str]:
    if not column:
        return _names(WORK_ORDERS)
    listed = [it for it in columns_called(column) if it.kind in (Kind.CHOICE, Kind.FLAG)]
    return [*dict.fromkeys(word for it in listed for word in it.choices or ("Yes", "No")), BLANK]


def _nothing(column: str) -> str:
    return BLANK if column else IGNORE


def draft_of(questions: Sequence[Question]) -> bytes:
    """A workbook with these rows on its one sheet."""
    book = Book("data", "Readiness mapping")
    sheet = book.sheet(MAPPING.name)
    sheet.set_row(0, 30)
    sheet.write(0, 0, "What your headers and codes mean", book.title)
    for row, line in enumerate(_GUIDE, 1):
        sheet.write(row, 0, line, book.note)
    for at, (header, width) in enumerate(_WIDTHS.items()):
        sheet.set_column(at, at, width, book.style(num_format="@", indent=1))
        sheet.write(_HEADER_ROW, at, header, book.header())
    ruled = {"num_format": "@", "indent": 1, "text_wrap": True, "bottom": 1, "bottom_color": RULE}
    shaded = book.style(**ruled, bg_color="#FFF4C2")
    plain, bold, quiet = (
        book.style(**ruled, **it) for it in ({}, {"bold": True}, {"font_color": GREY})
    )
    for row, it in enumerate(questions, _HEADER_ROW + 1):
        cells = it.theirs, it.ours, it.column, it.seen, it.advice
        styles = (
            bold if it.pressing else plain,
            shaded,
            plain,
            quiet,
            plain if it.pressing else quiet,
        )
        for at, (text, style) in enumerate(zip(cells, styles, strict=True)):
            sheet.write(row, at, text, style)
        lines = max(
            len(text) // (width - 4) for text, width in zip(cells, _WIDTHS.values(), strict=True)
        )
        sheet.set_row(row, 21 + 14 * lines)
        # Any other of our names may be typed, so the list does not refuse it.
        rule = {"validate": "list", "source": list(it.choices), "show_error": False}
        sheet.data_validation(row, 1, row, 1, rule)
    sheet.set_row(_HEADER_ROW, 24)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.repeat_rows(_HEADER_ROW)
    return book.finish()
