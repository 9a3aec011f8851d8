"""The forecast, for the terminal, JSON and sheets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...calc.arrays import Ints
from ...calc.markov import counts
from ...workbook import days
from ...workbook.audience import option
from ...workbook.limits import MAX_DAYS_AHEAD, MAX_SIMULATED
from ...workbook.problems import CallError, NoAnswerError
from .. import words
from ..counts.status import Status
from ..findings import Field, Findings, Plot, ResultTable, Section, Value
from ..study import Study
from ..study.options import Model
from .choice import chosen_model
from .day_by_day import day_table, outlook_chart, with_plans
from .outlook import Outlook, look_ahead
from .withholding import lack_note


def forecast_findings(
    study: Study, length: int, model: Model = "best", histories: int = 0
) -> Findings:
    if not 1 <= length <= MAX_DAYS_AHEAD:
        raise CallError(
            f"{option('days')} must be from 1 to the limit of {MAX_DAYS_AHEAD:,} days ahead."
        )
    for subject in study.subjects:
        span = length + subject.today - subject.last_day
        if max(length * (subject.on_hand + 1), span * histories) > MAX_SIMULATED:
            raise CallError(
                f"For {subject.fleet.name}, days times items, or days times histories, is over the "
                f"limit of {MAX_SIMULATED:,}. Ask for fewer."
            )
    sections, fleets, notes = [], [], []
    standings: list[tuple[Status, Outlook | None]] = []
    for subject in study.each_fleet():
        status = Status(subject)
        data = subject.identity() | {
            "model": chosen_model(subject, model),
            "needed": subject.needed,
        }
        try:
            outlook = look_ahead(status, length, model).worked_out()
            paths = (
                outlook.histories(length, histories) if histories else np.zeros((0, 0), np.int64)
            )
        except NoAnswerError as error:
            reason = str(error)
            period = status.period_data() | {"p_goal": None}
            empty: dict[str, Any] = {
                "forecast": [],
                "histories": [],
                "key_date": None,
                "known": None,
                "period": period,
            }
            fleets.append(data | empty | {"explanation": reason})
            sections.append(Section(subject.fleet.name, [status.headline, reason]))
            notes.append(lack_note(subject, "forecast", error))
            notes += subject.item_notes()
            standings.append((status, None))
            continue
        fleets.append(data | _data(outlook) | {"histories": paths})
        sections.append(_section(outlook, paths))
        notes += outlook.notes()
        standings.append((status, outlook))
    answer = _answer(standings, sections)
    return study.findings("Forecast", sections, {"fleets": fleets}, notes, answer)


def _data(outlook: Outlook) -> dict[str, Any]:
    low, high = outlook.key_band
    return {
        "explanation": None,
        "key_date": {
            "date": days.as_value(outlook.key_day),
            "mean": float(counts.mean(outlook.key_pmf)),
            "low": low,
            "high": high,
            "p_goal": outlook.key_chance,
        },
        "period": outlook.status.period_data() | {"p_goal": outlook.period_chance},
        "known": outlook.allowances.data(),
        "forecast": outlook.day_rows(),
    }


def _section(outlook: Outlook, paths: Ints) -> Section:
    status, subject, rows = outlook.status, outlook.subject, outlook.day_rows()
    sentences = [status.headline, outlook.headline, status.period_sentence]
    if outlook.period_chance_text not in ("none", "met"):
        sentences.append(
            f"The chance of meeting it over the period is {outlook.period_chance_text}."
        )
    sentences.append("Each range holds the count at least 4 times in 5.")
    sentences += outlook.allowances.sentences()
    chart = outlook_chart(subject, rows, subject.needed, outlook.chart_title)
    tables = [chart, with_plans(day_table(rows, subject.needed), rows)]
    if len(paths):
        # A sheet and a screen have room for only so many; the JSON has them all.
        runs = tuple(range(1, min(len(paths), 20) + 1))
        tables.append(
            ResultTable(
                f"Simulated histories ({len(runs)} of {len(paths):,})",
                [Field("Day"), *(Field(f"#{run}", 0) for run in runs)],
                [(row["date"], *paths[: len(runs), at].tolist()) for at, row in enumerate(rows)],
                Plot("Simulated histories", "MC", runs, muted=runs),
            )
        )
    return Section(subject.fleet.name, sentences, tables)


def _answer(
    standings: Sequence[tuple[Status, Outlook | None]], sections: Sequence[Section]
) -> list[Section]:
    """One fleet's sentences and milestones, or a row for each of several, worst first."""
    if len(standings) == 1:
        (_, outlook), (section,) = standings[0], sections
        tables = [*section.charts[:1], outlook.milestones()] if outlook else []
        return [replace(section, tables=tables)]
    order = sorted(range(len(sections)), key=lambda at: standings[at][0].margin)
    rows: list[tuple[Value, ...]] = []
    for status, outlook in (standings[at] for at in order):
        now = status.subject.fleet.name, status.dated_slant, status.against_goal
        ahead: tuple[Value, ...] = (None, None, None)
        if outlook:
            key = days.label(outlook.key_day, year=False)
            ahead = key, words.between(*outlook.key_band), words.chance(outlook.key_chance)
        rows.append((*now, status.bank_cell, *ahead))
    headers = ("Fleet", "Slant", "Against goal", "Bank runs out")
    fields = list(map(Field, (*headers, "Key date", "Expect", "Chance of goal")))
    short = sum(status.spare < 0 for status, _ in standings)
    unlikely = sum(bool(it and it.key_chance < 0.5) for _, it in standings)
    sentences = [
        f"Of {len(rows):,} fleets, {words.how_many_are(short)} below the goal now, "
        f"and {words.how_many_are(unlikely)} more likely than not to miss it on "
        "the key date.",
        "Each range holds 4 times in 5. Bank time is at today's count."
        + " † Not reported on the as-of date." * any(status.age for status, _ in standings),
    ]
    charts = sections[order[0]].named_charts[:1]
    return [
        Section(
            "Where each fleet is heading",
            sentences,
            [ResultTable("Worst first", fields, rows), *charts],
        )
    ]
