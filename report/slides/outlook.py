"""Page one's chart as a native one: the fleet's history, its forecast and its plans."""

from dataclasses import replace
from typing import Any

from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from ...analysis.briefing.contents import FleetBrief
from ...analysis.findings import Field, Plot
from ...workbook import days
from ...workbook.writing.book import INK, NAVY
from ..drawing import BAND, FIELD, GOAL, SERVICE, Drawing, Trace, Values
from ..measure import shorten
from ..native import WHITE, NativeChart
from .charts import add_chart
from .shapes import Box, Easel, rgb


def add_outlook_chart(easel: Easel, box: Box, fleet: FleetBrief) -> None:
    subject, outlook = fleet.subject, fleet.outlook
    shown = fleet.charted_days
    history = subject.history.between(shown[0], subject.last_day)

    def on_days(values: dict[int, float]) -> Values:
        return [values.get(day) for day in shown]

    def ahead(values: list[float]) -> Values:
        return on_days(dict(enumerate(values, subject.today + 1)))

    reported = history.days.tolist()
    counts = on_days(dict(zip(reported, history.mc.tolist(), strict=True)))
    needed = dict(zip(reported, subject.needed_of(history.on_hand).tolist(), strict=True))
    goal: Values = [needed[max(it for it in reported if it <= day)] for day in shown]
    gappy = len(reported) < history.span or len(reported) == 1
    traces = [
        Trace(subject.state.capitalize(), 0, counts, "points" if gappy else "line", INK),
        Trace(f"Goal: {subject.needed:,}", 0, goal, "line", GOAL, pattern=1, weight=1.1),
    ]
    floats = []
    if outlook:
        low, high = (ahead(side.tolist()) for side in outlook.band)
        mean = ahead(outlook.mean.round(2).tolist())
        floats = [
            Trace("4-in-5 range", 0, high, "column", BAND),
            Trace("Low end of range", 0, low, "column", WHITE),
        ]
        traces.append(Trace("Forecast", 0, mean, "line", NAVY, pattern=2, weight=2.2))
        key = [
            value if day == outlook.key_day else None
            for day, value in zip(shown, mean, strict=True)
        ]
        if outlook.key_day in shown:
            traces.append(
                Trace(shorten(outlook.key_label, 40), 0, key, "points", NAVY, pattern=3, weight=3.5)
            )
    if services := fleet.service_spells:
        in_shop = (day for spell in services for day in range(spell.start, spell.end + 1))
        marks = on_days(dict.fromkeys(in_shop, int(history.on_hand.max())))
        coming = ", ".join(dict.fromkeys(it.name for it in services if it.end > subject.today))
        name = shorten(coming or "Services", 44)
        traces.append(Trace(name, 0, marks, "points", SERVICE, pattern=1, weight=1.5))
    labels = [days.as_value(day) if days.is_date(day) else str(day) for day in shown]
    plot = Plot(fleet.chart_title, "", ())
    drawing = Drawing(plot, "columns", "", labels, traces, None, Field("MC", 0), from_zero=False)
    drawing = replace(drawing, band=(floats[1], floats[0]) if floats else None)
    spells = subject.field_spells(shown[0], shown[-1])
    in_field = [day for spell in spells for day in range(spell.start, spell.end + 1)]
    names = ", ".join(dict.fromkeys(it.name for it in spells if it.name and it.end > subject.today))
    if in_field or not floats:
        shade = on_days(dict.fromkeys(in_field, drawing.ticks[-1]))
        floats.insert(
            0, Trace(shorten(f"In the field{names and ': '}{names}", 44), 0, shade, "column", FIELD)
        )
    unlisted = [len(floats) - 1] if outlook or not in_field else []
    chart = add_chart(easel, box, NativeChart(drawing, floats, traces, None, unlisted), gap=0)
    for day in in_field if outlook else ():
        fill = chart.series[len(floats) - 1].points[day - shown[0]].format.fill
        fill.solid()
        fill.fore_color.rgb = rgb(FIELD)
    _label_weeks(chart.category_axis, shown)


def _label_weeks(axis: Any, shown: range) -> None:
    def tag(name: str, value: object) -> Any:
        return parse_xml(f'<c:{name} {nsdecls("c")} val="{value}"/>')

    step = 1 if len(shown) < 10 else 7 * -(-len(shown) // 70)
    if days.is_date(shown[0]):
        axis.tick_labels.number_format = "d mmm"
        axis._element.extend([tag("majorUnit", step), tag("majorTimeUnit", "days")])
    else:
        for name in ("tickLblSkip", "tickMarkSkip"):
            axis._element.find(qn("c:noMultiLvlLbl")).addprevious(tag(name, step))
