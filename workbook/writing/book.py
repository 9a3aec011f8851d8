"""What every workbook the product makes has in common: its stamp, its look, and safe text."""

import io
from datetime import datetime
from typing import Any, Literal

import xlsxwriter

from ..limits import FORMAT_PROPERTY, FORMAT_VERSION, KIND_PROPERTY

INK, NAVY, GREY, PALE, RULE = "#1B2430", "#1F3A5F", "#5B6675", "#EEF2F6", "#CBD3DC"
STATUS_COLOURS = {"Green": "#1E7B45", "Amber": "#F2B01E", "Red": "#B3261E", "Black": "#111111"}
DAY_FORMAT = '[<10000]"Day "0;d mmm yyyy'


class Book:
    """A new workbook in memory. Text written to it is never taken for a formula or a link."""

    def __init__(self, kind: Literal["data", "results"], title: str) -> None:
        self._buffer = io.BytesIO()
        self.xlsx = xlsxwriter.Workbook(
            self._buffer,
            {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False},
        )
        # A fixed date makes the same contents give the same bytes.
        self.xlsx.set_properties({"title": title, "created": datetime(2026, 1, 1)})
        self.xlsx.set_custom_property(FORMAT_PROPERTY, FORMAT_VERSION)
        self.xlsx.set_custom_property(KIND_PROPERTY, kind)
        self.title = self.style(bold=True, font_size=18, font_color=NAVY)
        self.note = self.style(font_color=GREY)

    def style(self, **properties: Any) -> Any:
        return self.xlsx.add_format({"font_color": INK, "valign": "vcenter", **properties})

    def header(self, align: str = "left") -> Any:
        return self.style(
            bold=True,
            font_color="white",
            bg_color=NAVY,
            align=align,
            text_wrap=True,
            indent=int(align == "left"),
        )

    def sheet(self, name: str, marking: str = "", gridlines: bool = False) -> Any:
        """A sheet set up to print landscape, one page wide."""
        sheet = self.xlsx.add_worksheet(name)
        # XlsxWriter takes "{=...}" for an array formula whatever its options say.
        sheet.add_write_handler(str, _write_text)
        sheet.hide_gridlines(1 if gridlines else 2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.7, 0.7)
        banner = " ".join(marking.split())[:100].replace("&", "&&")
        sheet.set_header(f"&C&B{banner}")
        sheet.set_footer(f"&L&A&C&B{banner}&B&RPage &P of &N")
        return sheet

    def finish(self) -> bytes:
        self.xlsx.close()
        return self._buffer.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> int:
    write = sheet.write_string if text else sheet.write_blank
    return write(row, column, text, style)


def style_chart(
    chart: Any, title: str, value_axis: dict[str, Any], day_axis: dict[str, Any]
) -> None:
    quiet = {"num_font": {"color": GREY, "size": 9}, "name_font": {"color": GREY, "bold": False}}
    chart.set_title({"name": title, "name_font": {"size": 12, "color": INK}})
    chart.set_x_axis({**quiet, "line": {"color": RULE}, "label_position": "low", **day_axis})
    gridlines = {"visible": True, "line": {"color": PALE}}
    chart.set_y_axis({**quiet, "line": {"none": True}, "major_gridlines": gridlines, **value_axis})
    chart.set_legend({"position": "bottom", "font": {"color": GREY}})
    chart.set_chartarea({"border": {"color": RULE}})
