"""The annex for daily counts: methods, estimates and scores, and the notes on the data."""

from dataclasses import replace

from ...workbook import days
from ...workbook.audience import at_prompt
from ...workbook.problems import Problem, by_kind
from ..counts.fit import TERM_FIELDS, Estimates
from ..findings import (
    Doubts,
    Field,
    Page,
    Plot,
    ResultTable,
    Section,
    Value,
    doubts_first,
    grade_of,
    what_is_used,
)
from ..forecast.backtest import score_table
from ..words import between, rough
from .contents import LONGEST_FOOTNOTE, MANY_FLEETS, ORIGINS_WITH_MANY, Contents, FleetBrief

_MOST_PROBLEMS = 200
_RESIDUALS_SHOWN = 365
_CHAIN = (
    'In the chain of D. H. Olwell, "Combat System Maintenance Status", an MC vehicle stays MC '
    "each day with chance p1, and an NMC one is repaired with chance p2. Levels and levers come "
    "from a wider model of up to a year's record, with quick faults, long deadlines and the unit's "
    "own field days. What the data allows is a 95% range, and what is likely an 80% one. A lever "
    "is not proof of cause."
)
_FORECASTS = {
    "two-speed": "From daily counts, the forecast is the usual level for that weekday plus two "
    "kinds of departure: quick faults that clear in days, and long deadlines that last weeks. "
    "They are learned from the record, and the range is corrected by its past misses.",
    "chain": "The forecast is the chain's exact distribution, averaged over the doubt in its "
    "estimates.",
    "plain-chain": "The forecast is the chain's exact distribution, with its estimates taken as "
    "exact.",
}
_BY_ITEM = (
    "Where work orders bear out the counts or stand in for them, the forecast is made item by "
    "item, from what is down and how long it has been down, and by default is blended with that "
    "from the counts."
)
_TESTING = (
    "Past days are forecast again from the reports, services and promised dates then known, with "
    "field days as they fell. Skill is the gain in ranked "
    "probability score over the better of two guesses: today's count plus past changes "
    "(persistence), or any past count (climatology). The printed range is in whole vehicles, so it "
    "holds more than the exact 80% band. In bank time, an unreported day repeats the report before."
)
_THINNED = f" With so many fleets, each is tested from at most {ORIGINS_WITH_MANY} past days."


def fleet_list(briefing: Contents) -> Page:
    """In place of a page for each."""
    rows = []
    for fleet in briefing.fleets:
        outlook = fleet.outlook
        now = fleet.name_within(briefing.title), fleet.status.dated_slant
        ahead = between(*outlook.key_band) if outlook else None, fleet.key_chance_text
        advice = fleet.advice.lead.rstrip(":") if fleet.advice else fleet.explanation
        rows.append(
            (*now, fleet.status.bank_cell, *ahead, advice, fleet.trust and fleet.trust.lead)
        )
    headers = (
        "Expect on the key day",
        "Chance of goal",
        "What would change it",
        "How far to trust it",
    )
    fields = [Field("Fleet"), Field("Slant"), Field("Bank time runs out"), *map(Field, headers)]
    table = ResultTable("Worst first", fields, rows)
    return Page(
        "fleets",
        "Fleet by fleet",
        briefing.title,
        "",
        "",
        [Section(table.title, [], [table])],
        True,
    )


def method_pages(briefing: Contents) -> list[Page]:
    modelled = [(fleet, fleet.estimates) for fleet in briefing.fleets if fleet.estimates]
    if not modelled:
        return []
    testing = _TESTING + _THINNED if len(briefing.fleets) > MANY_FLEETS else _TESTING
    panels = [
        Section("Rates and levers", [_CHAIN]),
        Section("Forecast", [_forecast_method(briefing)]),
        Section("Testing and bank time", [testing]),
        *(_one_fleet(*modelled[0]) if len(briefing.fleets) == 1 else _many_fleets(modelled)),
    ]
    return [Page("methods", "Methods", briefing.title, "", "", panels, annex=True)]


def _forecast_method(briefing: Contents) -> str:
    used = dict.fromkeys(fleet.outlook.model for fleet in briefing.fleets if fleet.outlook)
    methods = dict.fromkeys(_FORECASTS.get(model, _BY_ITEM) for model in used)
    allows = any(it.outlook and it.outlook.allowances.used_sentence for it in briefing.fleets)
    also = ", allows for overruns in services and slips in promised dates," if allows else ""
    return (
        f"{' '.join(methods)} It follows the Training Plan{also} and holds On Hand fixed. It "
        "cannot foresee what the record has never shown. The period's chance is simulated "
        f"(seed {briefing.seed})."
    )


def _one_fleet(fleet: FleetBrief, estimates: Estimates) -> list[Section]:
    fit = estimates.fit
    miss = rough(float(abs(fit.residuals).mean()))
    rows = list(zip(map(days.as_value, fit.days.tolist()), fit.residuals.tolist(), strict=True))
    title = f"From one report to the next, the chain is typically off by {miss}."
    plot = Plot(title, "Count less expected", (1,), points=(1,))
    residuals = [
        ResultTable(title, [Field("Day"), Field("Residual", 1)], rows[-_RESIDUALS_SHOWN:], plot)
    ]
    scores = [replace(score_table(fleet.record), plot=None)] if fleet.record else []
    tables = list(filter(None, [estimates.table(), estimates.three_state_table()]))
    return [
        Section(tables[0].title, estimates.diagnostics(), tables),
        Section("Residuals and scores", tables=residuals + scores),
    ]


def _many_fleets(modelled: list[tuple[FleetBrief, Estimates]]) -> list[Section]:
    rows: list[tuple[Value, ...]] = []
    for fleet, estimates in modelled:
        fit, record, pattern = estimates.fit, fleet.record, estimates.fit.serial_correlation()
        rates = fit.chain.p1, fit.p1_se, fit.chain.p2, fit.p2_se, fit.chain.steady_state_rate
        scores = (record.skill, record.coverage) if record else (None, None)
        rows.append(
            (fleet.name, len(fit.residuals), *rates, pattern.lag_one, pattern.p_value, *scores)
        )
    fields = [
        Field("Fleet"),
        Field("Steps", 0),
        *(Field(header, 3) for header in ("p1", "Std. error", "p2", "Std. error")),
        Field("Steady rate", 1, percent=True),
        Field("Residual correlation", 2),
        Field("Ljung-Box p", 3, p_value=True),
        *(Field(header, 0, percent=True) for header in ("Skill", "In 80% band")),
    ]
    terms = [(fleet.name, *row) for fleet, found in modelled for row in found.table().rows[2:]]
    tables = [
        ResultTable("Olwell's chain, and forecast scores, by fleet", fields, rows),
        ResultTable("Factors and backlog", [Field("Fleet"), *TERM_FIELDS], terms),
    ]
    return [Section(table.title, tables=[table]) for table in tables if table.rows]


def note_pages(briefing: Contents, doubts_only: bool = False) -> list[Page]:
    """The usual briefing leaves the mere notes to `check`."""
    is_asked = "notes" in briefing.sections
    problems = by_kind(
        doubts_first(it for it in briefing.problems if is_asked or not it.is_for_check)
    )
    doubtful = [it for it in problems if it.doubt]
    others = [] if doubts_only else problems[len(doubtful) :]
    panels = [_doubts(doubtful, briefing.only_fleet)] if doubtful else []
    if len(" ".join(briefing.notes)) > LONGEST_FOOTNOTE:
        panels.append(Section("About the data", briefing.notes))
    if others:
        panels.append(_problems("Other problems" if doubtful else "Problems", others))
    lede = what_is_used(problems) if problems else ""
    return [Page("notes", "Data notes", briefing.title, "", lede, panels, True)] if panels else []


def _doubts(problems: list[Problem], only_fleet: str) -> Section:
    fields = [Field(header) for header in ("Doubt", "Where", "What is wrong, and the remedy")]
    rows = [(Doubts.of([it], only_fleet).shown[0].text, it.place, it.message) for it in problems]
    heading = "What could change a headline"
    return Section(heading, tables=[ResultTable(heading, fields, rows).without_empty_columns()])


def _problems(heading: str, problems: list[Problem]) -> Section:
    fields = [Field(header) for header in ("Grade", "Where", "What is wrong, and the remedy")]
    rows = [(grade_of(it).capitalize(), it.place, it.message) for it in problems[:_MOST_PROBLEMS]]
    rest = []
    if more := len(problems) - len(rows):
        how = at_prompt("The command readiness check", "Check data, in Excel,")
        rest = [f"There are {more:,} more. {how} lists them all."]
    return Section(heading, rest, [ResultTable(heading, fields, rows).without_empty_columns()])
