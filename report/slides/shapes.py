"""Text, rules and tables on a slide, placed in points on a frame 960 wide and 540 high."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_CONNECTOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Emu, Pt

from ...workbook.writing.book import GREY, INK, NAVY, RULE
from ..layout import BULLET
from ..measure import SetTable

FRAME_WIDTH, FRAME_HEIGHT = 960, 540
_NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_ALIGN = {"left": PP_ALIGN.LEFT, "center": PP_ALIGN.CENTER, "right": PP_ALIGN.RIGHT}
_CONTROL = re.compile(r"[\x00-\x1f]")


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class Run(NamedTuple):
    text: str
    bold: bool = False
    colour: str = INK


Paragraph = str | Sequence[Run]


def rgb(colour: str) -> Any:
    return RGBColor.from_string(colour.removeprefix("#"))  # type: ignore[no-untyped-call]


@dataclass(frozen=True)
class Easel:
    """A slide to draw on. `scale` is the slide's size over the frame's, across and down."""

    slide: Any
    scale: tuple[float, float]

    def place(self, box: Box) -> list[Emu]:
        return [Emu(round(12700 * length * self.scale[at % 2])) for at, length in enumerate(box)]

    def points(self, size: float) -> Pt:
        return Pt(round(2 * size * min(self.scale)) / 2)

    def text(
        self,
        box: Box,
        paragraphs: Sequence[Paragraph],
        size: float,
        *,
        align: str = "left",
        bullets: bool = False,
        shape: Any = None,
    ) -> Any:
        """In a new text box, or in `shape`, which is moved to `box`."""
        if shape is None:
            shape = self.slide.shapes.add_textbox(*self.place(box))
        shape.left, shape.top, shape.width, shape.height = self.place(box)
        frame = shape.text_frame
        frame.word_wrap, frame.auto_size, frame.vertical_anchor = (
            True,
            MSO_AUTO_SIZE.NONE,
            MSO_ANCHOR.TOP,
        )
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        for at, runs in enumerate(paragraphs):
            paragraph = frame.add_paragraph() if at else frame.paragraphs[0]
            self.write(paragraph, runs, size, align)
            paragraph.space_before = self.points(4 * bool(at) * (size > 9))
            if bullets:
                properties = paragraph._p.get_or_add_pPr()
                properties.set("marL", str(self.points(BULLET)))
                properties.set("indent", str(-self.points(BULLET)))
                properties.append(parse_xml(f'<a:buChar {nsdecls("a")} char="•"/>'))
        return shape

    def write(self, paragraph: Any, runs: Paragraph, size: float, align: str = "left") -> None:
        paragraph.alignment = _ALIGN[align]
        for text, bold, colour in [Run(runs)] if isinstance(runs, str) else runs:
            run = paragraph.add_run()
            # An empty cell would otherwise take the height of 18-point type.
            run.text = _CONTROL.sub(" ", text) or " "
            run.font.size, run.font.bold, run.font.color.rgb = self.points(size), bold, rgb(colour)

    def rule(
        self, left: float, top: float, width: float, colour: str = RULE, weight: float = 0.6
    ) -> None:
        ends = self.place(Box(left, top, left + width, top))
        line = self.slide.shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *ends)
        line._element.remove(line._element.find(qn("p:style")))
        line.line.color.rgb, line.line.width = rgb(colour), Pt(weight)

    def heading(self, left: float, top: float, width: float, text: str) -> None:
        self.rule(left, top, width)
        self.text(Box(left, top + 4, width, 14), [[Run(text.upper(), True, NAVY)]], 10)

    def picture(self, box: Box, png: bytes) -> None:
        left, top, width, height = self.place(box)
        side = min(width, height)
        self.slide.shapes.add_picture(io.BytesIO(png), left, top, side, side).name = "Crest"

    def table(self, left: float, top: float, laid: SetTable, header: bool = True) -> Any:
        box = self.place(Box(left, top, sum(laid.widths), laid.height))
        rows = laid.rows
        table = self.slide.shapes.add_table(len(rows), len(laid.widths), *box).table
        table._tbl.tblPr.find(qn("a:tableStyleId")).text = _NO_TABLE_STYLE
        table.horz_banding, table.first_row = False, header
        for column, width in zip(table.columns, laid.widths, strict=True):
            column.width = self.place(Box(0, 0, width, 0))[2]
        for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            row.height = self.place(Box(0, 0, 0, laid.heights[number]))[3]
            heads = header and not number
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.margin_left, cell.margin_right = self.points(9 * bool(at)), 0
                cell.margin_top = cell.margin_bottom = Pt(1)
                cell.vertical_anchor = MSO_ANCHOR.BOTTOM if heads else MSO_ANCHOR.MIDDLE
                runs = [Run(text, colour=GREY if heads else INK)]
                align = "right" if laid.right[at] else "left"
                self.write(
                    cell.text_frame.paragraphs[0], runs, laid.size * (0.9 if heads else 1), align
                )
                _underline(cell, GREY if heads else "#E4E8ED")
        return table


def _underline(cell: Any, colour: str) -> None:
    fill = f'<a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill>'
    cell._tc.get_or_add_tcPr().append(parse_xml(f'<a:lnB {nsdecls("a")} w="7620">{fill}</a:lnB>'))
