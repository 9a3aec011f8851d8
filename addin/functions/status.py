"""The morning's status in cells, from a tracker in any layout."""

from collections.abc import Sequence
from typing import Any

from ...analysis.findings import Value
from ...analysis.status.findings import down_tables, headline
from ...analysis.status.period import Period
from ...analysis.status.standing import Standing, standings
from ...workbook import days
from ...workbook.fleet_names import answering_to
from ...workbook.problems import doubts_of
from ...workbook.reading.grid import Grid
from .answers import Answer
from .arguments import DAY, TEXT, Argument, Takes, choice
from .cells import Block, CellError
from .ranges import SETTINGS, as_grid, refuse_errors, study_of, under_own_headers
from .registry import Example, cell_function

_PERIOD = {
    "possible_days": "Vehicle-days on hand so far this period.",
    "available_days": "Those that were mission capable.",
    "nmcs_days": "Those spent waiting for parts.",
    "nmcm_days": "Those spent in maintenance.",
    "bank_days_left": "The vehicle-days down that the period can still afford.",
    "bank_runs_out": "The first day on which those are overdrawn, if today's count holds.",
}
_HEADERS = (
    *("Fleet", "Slant", "Rate", "NMCS", "NMCM", "Possible days", "Available days", "NMCS days"),
    *("NMCM days", "Bank days left", "Bank runs out"),
)


def _tracker(name: str, block: Block) -> Grid:
    if block.cells.size == 1 and not block.headers:
        raise CellError(f"{name}{block.place()} is one cell. Select the table with its headers.")
    return as_grid(name, under_own_headers(block), block.origin.sheet or name)


TRACKER = Takes("a range with its headers, in any layout", _tracker, "table")


@cell_function(
    "RDY_STATUS",
    "The slant, NMCS and NMCM, who is down, and the reporting period's days so far.",
    Argument("data", TRACKER, "Counts, slants, statuses by bumper number, or a deadline log."),
    Argument("more", TRACKER, "A second such range, such as the log beside the counts.", None),
    Argument("fleet", TEXT, "Only this Equipment, Unit, or both. By default, all together.", ""),
    Argument("show", choice("fleets", "down"), "Spill the fleets, or the vehicles down.", "fleets"),
    Argument("settings", SETTINGS, "The Unit sheet's labels and values, for the period.", None),
    Argument("as_of", DAY, "Use no report after this day.", None),
    figures={
        "slant": "Such as 20/28.",
        "mc": "How many are mission capable.",
        "on_hand": "How many are on hand.",
        "rate": "The one over the other.",
        "nmc": "How many are down.",
        "nmcs": "Of those, how many wait for parts.",
        "nmcm": "How many are in maintenance.",
        "date": "The day of the status.",
        **_PERIOD,
        "sentence": "The status in words, with any doubt about it.",
    },
    example=Example(
        {"data": [["Model", "16DEC26", "17DEC26"], ["M1A2", "21/28", "20/28"]]},
        "available_days",
        41,
    ),
)
def status(
    data: Grid, more: Grid | None, fleet: str, show: str, settings: Grid | None, as_of: int | None
) -> Answer:
    study = study_of(data, more, settings, lenient=True, as_of=as_of)
    refuse_errors([it for it in study.problems if it.severity == "error"])
    every = standings(study)
    if not every:
        raise CellError("data has no usable counts or statuses, or none on or before as_of.")
    fleets = [every[at] for at in answering_to([(it.unit, it.equipment) for it in every], fleet)]
    figures = _together(fleets)
    figures["sentence"] = " ".join([headline(fleets), *doubts_of(study.problems)])
    if show == "down":
        listed = any(it.down for it in fleets)
        table = down_tables(fleets)[-1] if listed else [["No vehicle is listed as down."]]
        return Answer(figures, table, study.problems)
    keys = ("slant", "rate", "nmcs", "nmcm", *_PERIOD)
    rows: list[Sequence[Value]] = [_HEADERS]
    for name, own in [*((it.name, [it]) for it in fleets), *[("Total", fleets)][: len(fleets) - 1]]:
        values = _together(own)
        rows.append([name, *("" if values[key] is None else values[key] for key in keys)])
    return Answer(figures, rows, study.problems)


def _together(fleets: list[Standing]) -> dict[str, Any]:
    """A sum has no value if any of its terms has none."""
    each = [it.data() for it in fleets]
    names = ("mc", "on_hand", "nmc", "nmcs", "nmcm")
    terms = {name: [it[name] for it in each] for name in names}
    sums = {name: None if None in own else sum(own) for name, own in terms.items()}
    counted, periods = sums["on_hand"], [it.period for it in fleets if it.period]
    period = Period.together(periods) if counted else None
    of_period = period.data() if period else {}
    return {
        "slant": counted and f"{sums['mc']}/{counted}",
        "rate": counted and sums["mc"] / counted,
        **sums,
        "date": days.as_value(max(it.today for it in fleets)),
        **{key: of_period.get(key) for key in _PERIOD},
    }
