"""The Dashboard sheet: each fleet's standing from native formulas, with no add-in."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from ..tables import DASHBOARD_SHEET, WORKINGS_SHEET
from . import workings
from .book import DAY_FORMAT, INK, NAVY, RULE, STATUS_COLOURS, Book, style_chart
from .workings import CHART_DAYS, CHART_ROW, FLEETS, PICKER, formula

HEADER_ROW = 18
_RATE = "{MC}/{OnHand}"
_SPARE = "({MC}-ROUNDUP(ROUND({Goal}*{OnHand},6),0))"
# Header, width, number format, formula.
_FIGURES = (
    ("Last report", 14, DAY_FORMAT, "{Latest}"),
    ("Slant", 12, "General", '{MC}&"/"&{OnHand}'),
    ("OR rate", 10, "0.0%", _RATE),
    (
        "Colour",
        10,
        "General",
        f'IF({_RATE}>=GreenFrom-1E-9,"Green",IF({_RATE}>=AmberFrom-1E-9,"Amber",'
        f'IF({_RATE}>=RedFrom-1E-9,"Red","Black")))',
    ),
    ("Goal", 8, "0.0%", "{Goal}"),
    (
        "Against goal",
        13,
        "General",
        f'IF({_SPARE}<0,-{_SPARE}&" short",IF({_SPARE}=0,"Just met",{_SPARE}&" to spare"))',
    ),
    ("Period rate", 12, "0.0%", "{Available}/{SoFar}"),
    ("Bank days left", 14, "#,##0", "{Left}"),
    (
        "Period standing",
        21,
        "General",
        'IF({Left}<0,"Goal out of reach",'
        'IF({Available}>={Goal}*{SoFar}-1E-9,"Meeting goal","Behind, can recover"))',
    ),
)
_WORKINGS = ("Latest", "MC", "OnHand", "Goal", "Available", "SoFar", "Left")


def add_dashboard(book: Book, marking: str) -> None:
    sheet = book.sheet(DASHBOARD_SHEET, marking)
    last_letter = xl_col_to_name(len(_FIGURES) + 1)
    sheet.repeat_rows(HEADER_ROW - 1)
    sheet.set_column(0, 0, 2)
    sheet.set_column(1, 1, 36)
    sheet.set_row(0, 32)
    empty = f"{workings.cell('First', 0)}=0"
    formula(sheet, "B1", 'IF(UnitName="","Fleet status",UnitName)', book.title)
    sheet.write("B2", "Reporting period", book.note)
    day_style = book.style(num_format=DAY_FORMAT, align="center")
    formula(sheet, "C2", f'IF({empty},"",PeriodStart)', day_style)
    formula(sheet, "D2", f'IF({empty},"",PeriodEnd)', day_style)
    notice = (
        f'IF({empty},"Type the first counts on the Daily Status sheet, and this page fills in.",'
        f'IF(Unlisted>0,"Not every fleet is shown. This page holds {FLEETS}.",""))'
    )
    formula(sheet, "B3", notice, book.style(bold=True, font_color=STATUS_COLOURS["Red"]))
    sheet.write("B4", "Fleet to chart (the first, if blank)", book.note)
    sheet.merge_range("C4:F4", "", book.style(bg_color="#FFFBEA", border=1, border_color=RULE))
    picker = {"validate": "list", "source": f"={workings.column('Label')}"}
    sheet.data_validation(PICKER.replace("$", ""), picker)
    sheet.insert_chart("B5", _chart(book), {"y_offset": 8, "description": "OR rate by day"})

    sheet.set_row(HEADER_ROW - 1, 24)
    sheet.write(HEADER_ROW - 1, 1, "Fleet", book.header())
    for at, (header, width, _, _) in enumerate(_FIGURES, 2):
        sheet.set_column(at, at, width)
        sheet.write(HEADER_ROW - 1, at, header, book.header("center"))
    for fleet in range(FLEETS):
        _write_fleet(book, sheet, fleet)
    first, last = HEADER_ROW + 1, HEADER_ROW + FLEETS
    for colour, fill in STATUS_COLOURS.items():
        look = {"bg_color": fill, "font_color": INK if colour == "Amber" else "white", "bold": True}
        _when(book, sheet, f"F{first}:F{last}", f'$F{first}="{colour}"', look)
    alert = {"font_color": STATUS_COLOURS["Red"], "bold": True}
    _when(book, sheet, f"C{first}:C{last}", f"$C{first}<MAX($C${first}:$C${last})", alert)
    _when(book, sheet, f"K{first}:K{last}", f'$K{first}<>"Meeting goal"', alert)
    line = {"bottom": 1, "bottom_color": RULE}
    _when(book, sheet, f"B{first}:{last_letter}{last}", f'$B{first}<>""', line)


def _write_fleet(book: Book, sheet: Any, fleet: int) -> None:
    """A fleet with a bad row shows where it is, and no figures."""
    row = HEADER_ROW + 1 + fleet
    label, trouble = workings.cell("Label", fleet), workings.cell("Trouble", fleet)
    cells = {name: workings.cell(name, fleet) for name in _WORKINGS}
    sheet.set_row(row - 1, 20)
    formula(sheet, f"B{row}", label, book.style(bold=True, indent=1, shrink=True))
    for at, (header, _, number_format, template) in enumerate(_FIGURES, 2):
        instead = trouble if header == "Period standing" else '""'
        text = f'IF({label}="","",IF({trouble}<>"",{instead},{template.format(**cells)}))'
        style = book.style(num_format=number_format, align="center", bold=header == "Slant")
        formula(sheet, f"{xl_col_to_name(at)}{row}", text, style)


def _when(book: Book, sheet: Any, cells: str, test: str, look: dict[str, Any]) -> None:
    rule = {"type": "formula", "criteria": f"={test}", "format": book.xlsx.add_format(look)}
    sheet.conditional_format(cells, rule)


def _chart(book: Book) -> Any:
    def series(name: str, column: int) -> dict[str, Any]:
        first, last = CHART_ROW - 1, CHART_ROW + CHART_DAYS - 2
        return {
            "name": name,
            "categories": [WORKINGS_SHEET, first, 0, last, 0],
            "values": [WORKINGS_SHEET, first, column, last, column],
        }

    chart = book.xlsx.add_chart({"type": "column"})
    chart.add_series({**series(workings.NAME_CELL, 2), "fill": {"color": "#8FA9C7"}, "gap": 40})
    goal = book.xlsx.add_chart({"type": "line"})
    goal.add_series(
        {**series("Goal", 3), "line": {"color": NAVY, "width": 1.5, "dash_type": "dash"}}
    )
    chart.combine(goal)
    style_chart(
        chart,
        f"OR rate over the last {CHART_DAYS} days",
        {"min": 0, "max": 1, "major_unit": 0.25, "num_format": "0%"},
        {"num_format": "[<10000]0;d mmm", "text_axis": True, "interval_unit": 2},
    )
    chart.show_hidden_data()
    chart.set_size({"width": 1100, "height": 240})
    return chart
