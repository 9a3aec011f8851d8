"""Findings as a new workbook, with native charts."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from ..analysis.findings import (
    Doubts,
    Field,
    Findings,
    ResultTable,
    Section,
)
from ..workbook.writing.book import NAVY, PALE, Book
from .doubt_box import FILL
from .sheet_charts import sheet_chart

_COLUMNS = 8
_CHART_ROWS, _ANSWER_ROWS, _LANDSCAPE_ROWS = 15, 14, 45
_LINE, _WIDEST = 130, 48
_MOST_ROWS, _POINTS_SHOWN = 1_000_000, 8


def results_workbook(findings: Findings, dates_from_1904: bool = False, made: str = "") -> bytes:
    """The answer on one page, then a sheet a section, and one for the warnings.

    Any doubts head the first sheet. `made` says on each when and how it was made. Excel copies a
    date as its number, so sheets for another workbook must count days as it does.
    """
    book = Book("results", findings.title, dates_from_1904=dates_from_1904)
    sheets = [(it.heading, [it]) for it in findings.sections]
    if findings.answer:
        first, *rest = (it.cut_to(_ANSWER_ROWS) for it in findings.answer)
        if first.heading == findings.title:
            first = replace(first, heading="")
        sheets.insert(0, (findings.title, [first, *rest]))
    if findings.pressing and "problems" not in findings.data:
        notes = Section("Data notes", list(map(str, findings.pressing)))
        sheets.append((notes.heading, [notes]))
    taken = {"history"}
    for at, (heading, sections) in enumerate(sheets):
        is_answer = bool(findings.answer) and not at
        if at and heading == findings.title:
            heading = f"{heading} in full"
        sheet = book.sheet(_sheet_name(heading, taken), findings.marking)
        sheet.set_row(0, 30)
        sheet.write(0, 0, heading, book.title)
        sheet.write(1, 0, made or ("" if findings.title in heading else findings.title), book.note)
        top = _write_doubts(book, sheet, 2, findings.doubts) if findings.doubts and not at else 2
        _write_sections(book, sheet, top, sections, is_answer)
    return book.finish()


def _sheet_name(heading: str, taken: set[str]) -> str:
    """Within Excel's rules: 31 characters, few symbols, no repeats, and not "History"."""
    stem = re.sub(r"[\[\]:*?/\\'\"]", " ", heading).strip() or "Fleet"
    name, copy = stem[:31].strip(), 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem[:25]} ({copy})"
    taken.add(name.casefold())
    return name


def _write_sections(
    book: Book, sheet: Any, row: int, sections: Sequence[Section], one_page: bool
) -> None:
    """A sheet of detail has one section, whose heading is the sheet's own."""
    prose = book.style(text_wrap=True, valign="top")
    breaks, number = [], 0
    widths: dict[int, int] = {}
    for section in sections:
        if one_page and section.heading:
            sheet.write(
                row, 0, section.heading, book.style(bold=True, font_size=13, font_color=NAVY)
            )
            sheet.set_row(row, 22)
            row += 1
        for sentence in section.sentences[:_MOST_ROWS]:
            _write_prose(sheet, row, 0, sentence, prose)
            row += 1
        for table in section.tables:
            breaks += [row + 1] if table.plot and number else []
            row, number = _write_table(book, sheet, row + 1, table, number, widths), number + 1
        row += 1
    columns = max(_COLUMNS, len(widths))
    chosen = [widths.get(at, 13) for at in range(columns)]
    # The sentences and the charts need about this much room, whatever the tables do.
    spare = max(_LINE - sum(chosen[:_COLUMNS]), 0) / _COLUMNS
    for at, width in enumerate(chosen):
        sheet.set_column(at, at, width + spare)
    sheet.print_area(0, 0, row - 1, columns - 1)
    if one_page:
        sheet.fit_to_pages(1, 1)
        if row > _LANDSCAPE_ROWS:
            sheet.set_portrait()
    else:
        sheet.set_h_pagebreaks(breaks)


def _write_doubts(book: Book, sheet: Any, top: int, doubts: Doubts) -> int:
    """Returns the first free row."""
    look = {"text_wrap": True, "bg_color": FILL, "left": 5, "indent": 1}
    _write_prose(sheet, top, 0, doubts.heading, book.style(**look, bold=True))
    for row, doubt in enumerate(doubts.shown, top + 1):
        _write_prose(sheet, row, 0, f"• {doubt.text}", book.style(**look))
    return top + len(doubts) + 2


def _write_prose(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    sheet.merge_range(row, column, row, _COLUMNS - 1, "", style)
    sheet.write(row, column, text, style)
    sheet.set_row(row, 2 + 15 * len(textwrap.wrap(text, _LINE if column == 0 else _LINE // 2)))


def _write_table(
    book: Book, sheet: Any, top: int, table: ResultTable, number: int, widths: dict[int, int]
) -> int:
    """Write the title, any chart and the rows, and widen `widths`. Returns the first free row."""
    if table.title and not table.drawn_only:
        sheet.write(top, 0, table.title, book.style(bold=True, font_size=12, font_color=NAVY))
        top += 1
    is_flat = table.plot and table.plot.kind == "bars"
    tall = max(_CHART_ROWS, min(len(table.rows), 30) + 6) if is_flat else _CHART_ROWS
    header, rows = top + (tall if table.plot else 0), table.rows[:_MOST_ROWS]
    if table.plot and rows:
        beneath = None if table.drawn_only else header
        chart = sheet_chart(book, sheet, beneath, replace(table, rows=rows), number)
        chart.set_size({"width": 900, "height": 20 * tall - 8})
        sheet.insert_chart(top, 0, chart, {"description": table.plot.title, "object_position": 2})
    if table.drawn_only:
        return header
    wordy = len(table.fields) < 4 and not any(map(table.is_numeric, range(len(table.fields))))
    sheet.set_row(header, 32)
    for at, field in enumerate(table.fields):
        align = "right" if at and table.is_numeric(at) else "left"
        look = {"align": align, "indent": int(align == "left"), "bottom": 1, "bottom_color": PALE}
        longest = max(
            (len(str(row[at])) for row in rows[:200] if isinstance(row[at], str)), default=0
        )
        widths[at] = max(widths.get(at, 13 if at else 16), min(longest + 3, _WIDEST + 4))
        plain = book.style(
            **look, num_format=_number_format(field), text_wrap=wordy or longest > _WIDEST
        )
        dated = book.style(**look, num_format="d mmm yyyy")
        spans = wordy and at == len(table.fields) - 1
        if spans:
            sheet.merge_range(header, at, header, _COLUMNS - 1, "", book.header())
        sheet.write(header, at, field.header, book.header(align))
        for row, values in enumerate(rows, header + 1):
            if spans:
                _write_prose(sheet, row, at, str(values[at]), plain)
            else:
                sheet.write(row, at, values[at], dated if isinstance(values[at], date) else plain)
    for row, values in enumerate(rows if not wordy else (), header + 1):
        lines = [
            len(textwrap.wrap(it, _WIDEST))
            for it in values
            if isinstance(it, str) and len(it) > _WIDEST
        ]
        if lines:
            sheet.set_row(row, 2 + 15 * max(lines))
    if table.plot and table.detail and len(rows) > 2 * _POINTS_SHOWN:
        return _fold_away(book, sheet, header + 1 + _POINTS_SHOWN, header + 1 + len(rows))
    return header + len(rows) + 1


def _fold_away(book: Book, sheet: Any, start: int, stop: int) -> int:
    """A chart's many points are kept, but neither shown nor printed. Returns the first free row."""
    for row in range(start, stop):
        sheet.set_row(row, None, None, {"level": 1, "hidden": True})
    sheet.set_row(stop, None, None, {"collapsed": True})
    sheet.write(stop, 0, f"Click the + at the left for {stop - start:,} more rows.", book.note)
    return stop + 1


def _number_format(field: Field) -> str:
    if field.decimals is None:
        return "General"
    number = f"#,##0.{'0' * field.decimals}".removesuffix(".")
    if field.p_value:
        least = f"{10**-field.decimals:.{field.decimals}f}"
        return f'[<{least}]"<{least}";{number}'
    return f"{number}%" if field.percent else number
