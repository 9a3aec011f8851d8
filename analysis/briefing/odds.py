"""The second page of a one-fleet briefing: the odds on the key day, and the levers."""

import numpy as np

from ...workbook import days
from ..counts.levers import Levers
from ..findings import Field, Page, Plot, ResultTable, Section
from ..forecast.outlook import Outlook
from ..plan.steps import LIKELY
from .contents import FleetBrief

_MOST_COLUMNS = 80


def odds_pages(fleet: FleetBrief) -> list[Page]:
    if not (outlook := fleet.outlook):
        return []
    levers = fleet.estimates.levers if fleet.estimates else None
    record = [fleet.status.period_sentence]
    if levers:
        record = [levers.level_sentence, *levers.detail_sentences(), *record]
    panels = [
        Section("The day that matters", tables=[_key_day_table(outlook)]),
        *([_lever_section(levers)] if levers else []),
        Section("The weeks ahead", tables=[outlook.milestones()]),
        Section("What the record shows", record),
    ]
    headline = (
        f"The chance of {fleet.subject.needed:,} or more on "
        f"{days.label(outlook.key_day, year=False)} is {fleet.key_chance_text}."
    )
    at_risk = outlook.key_chance < LIKELY
    return [Page("levers", "Odds and levers", fleet.name, headline, "", panels, notable=at_risk)]


def _key_day_table(outlook: Outlook) -> ResultTable:
    pmf, needed = outlook.key_pmf, outlook.subject.needed
    likely = np.flatnonzero(pmf > pmf.max() / 150)
    step = 1 + int(likely[-1] - likely[0]) // _MOST_COLUMNS
    rows = []
    # Columns that stand for several counts never straddle the goal.
    for count in range(likely[0] - (likely[0] - needed) % step, likely[-1] + 1, step):
        chance = float(pmf[max(count, 0) : count + step].sum())
        rows.append((max(count, 0), *((chance, None) if count < needed else (None, chance))))
    title = f"The likeliest count is {pmf.argmax():,}, and the goal takes {needed:,}."
    name = f"Number {outlook.subject.state}" + (f", in steps of {step}" if step > 1 else "")
    fields = [
        Field(name, 0),
        *(Field(side, 1, True) for side in ("Misses the goal", "Meets the goal")),
    ]
    return ResultTable(title, fields, rows, Plot(title, "Chance", (1, 2), "columns", muted=(1,)))


def _lever_section(levers: Levers) -> Section:
    subject, rows, heading = levers.subject, levers.choices(), "What would raise the average?"
    sentences = list(filter(None, [levers.repair_sentence]))
    if levers.cut:
        short = subject.on_hand * (subject.goal - levers.long_run.average.value)
        rows.append(("Needed to average the goal", short))
    if len(rows) == 1:
        return Section(heading, [levers.gain_sentence, *sentences])
    axis = f"{subject.noun.many.capitalize()} gained on an average day"
    plot = Plot(levers.gain_sentence, axis, (1,), "bars")
    chart = ResultTable("Levers", [Field("Change"), Field("Gain in average MC", 1)], rows, plot)
    return Section(heading, sentences, [chart])
