"""Functions that work item by item, from work orders or transactions, after Mimms."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.availability.after_repair import independence_data, time_up_data
from ...analysis.availability.cautions import fleet_notes, model_notes
from ...analysis.availability.detail import ItemDetail
from ...analysis.availability.findings import (
    Question,
    histories_or_refuse,
    item_detail,
    mix_of,
    needs_of,
)
from ...analysis.availability.rates import Side
from ...analysis.availability.rates_findings import (
    NOTHING_AT_RISK,
    members_table,
    rate_groups,
    rate_notes,
)
from ...analysis.forecast.day_by_day import day_table
from ...analysis.forecast.withholding import withholding
from ...analysis.study import Study
from ...calc.availability import Alternating, Phase
from ...calc.markov import counts
from ...workbook.fleet_names import choose_fleet
from ...workbook.problems import Problem
from ...workbook.reading.grid import Grid
from ...workbook.reading.text import fold
from ...workbook.reading.unit_sheet import parse_when
from ...workbook.tables import (
    DEPLOYMENT,
    EXPOSURE,
    FLEET,
    PARTS,
    PRIORS,
    TRAINING_PLAN,
    TRANSACTIONS,
    WORK_ORDERS,
)
from .answers import Answer
from .arguments import RATE, SEED, TEXT, YES_NO, Argument, Takes, choice, number, one
from .cells import Block, CellError, Error
from .chain import DAYS, ON_HAND
from .counts import PLANNED
from .ranges import rows_of, study_of
from .registry import Example, cell_function


def _read_when(name: str, block: Block) -> tuple[int, int | None]:
    return one("", lambda cell: parse_when(cell, None, block.dates_from_1904)).read(name, block)


def _orders_or(usual: Takes) -> Takes:
    """Work Orders or Transactions, if a header shows the range to be one, and otherwise `usual`."""

    def read(name: str, block: Block) -> Grid:
        top = {fold(cell) for cell in (*(block.headers or ()), *block.cells[:5].ravel())}
        for table, column in ((TRANSACTIONS, "Transaction"), (WORK_ORDERS, "Opened")):
            if top & set(map(fold, table[column].spellings)):
                return rows_of(table).read(name, block)
        return usual.read(name, block)

    return usual._replace(read=read)


ORDERS = Argument(
    "orders",
    _orders_or(rows_of(WORK_ORDERS, ("Serial", "Opened", "Closed", "Type"))),
    "Work Orders or Transactions with their headers, or columns of serial, opened and closed.",
)
HISTORY = (
    Argument(
        "serials",
        rows_of(FLEET, ("Serial", "In Service", "Out of Service")),
        "The Fleet table, or a column of every serial. Without it, items that never failed are "
        "unseen.",
        None,
    ),
    Argument(
        "as_of",
        Takes("a date, or a date and time", _read_when),
        "Use nothing later. Without it, the last date in the data.",
        (None, None),
    ),
    Argument("day_rule", YES_NO, "TRUE counts an item as down only after 24 hours down.", False),
    Argument("priors", rows_of(PRIORS), "A Priors table from a higher headquarters.", None),
)
WHICH = Argument(
    "fleet", TEXT, 'If there are several: the Equipment, the Unit, or "Unit, Equipment".', ""
)
MODEL = (
    Argument(
        "model",
        choice("best", "learned", "exponential", "gamma", "weibull", "lognormal"),
        '"best" is the forecast that the briefing shows. The rest go by the orders alone.',
        "best",
    ),
    Argument(
        "fixed_rates", YES_NO, "TRUE takes the estimated rates as exact, as Mimms does.", False
    ),
    Argument("plan", rows_of(TRAINING_PLAN, ("Start", "End", "Event")), "The Training Plan.", None),
    Argument("runs", number(2, 100_000, whole=True), "How many futures to simulate.", 2_000),
    SEED,
    PLANNED,
    Argument(
        "parts",
        rows_of(PARTS),
        "The Parts table, for what each open order awaits and its Expected ship date.",
        None,
    ),
)
# One truck, up for 30 days with 3 failures, and down for 10 with 2 repairs, is down now.
_TRUCK = {
    "orders": [
        ["Equipment", "Serial", "Opened", "Closed"],
        ["Truck", "T1", "2026-01-11", "2026-01-15"],
        ["Truck", "T1", "2026-01-25", "2026-01-29"],
        ["Truck", "T1", "2026-02-08", None],
    ],
    "serials": [["Serial", "In Service"], ["T1", "2026-01-01"]],
    "as_of": "2026-02-10",
    "fixed_rates": True,
    "days": 5,
}
_TRUCK_IS_UP = 0.517913
"""With rates of 0.1 and 0.2 a day, the chance after 5 days is (2/3)(1 - exp(-1.5))."""


def _study(*grids: Grid | None, as_of: tuple[int | None, int | None], **options: Any) -> Study:
    return study_of(*grids, as_of=as_of[0], as_of_time=as_of[1], latest_order=True, **options)


def _asked(
    orders: Grid,
    days: int,
    serials: Grid | None,
    priors: Grid | None,
    plan: Grid | None,
    model: Any,
    fixed_rates: bool,
    runs: int,
    services: Grid | None,
    parts: Grid | None,
    needs: Grid | None = None,
    **options: Any,
) -> tuple[Study, Question]:
    study = _study(orders, serials, priors, plan, needs, services, parts, **options)
    histories_or_refuse(study)
    return study, Question(days, None if model == "best" else model, (), runs, fixed_rates)


def _detail(fleet: str, **given: Any) -> tuple[ItemDetail, list[Problem]]:
    """The forecast of the fleet that `fleet` picks out, and its warnings."""
    study, question = _asked(**given)
    names = [(it.fleet.unit, it.fleet.equipment) for it in study.itemised]
    subject = study.itemised[choose_fleet(names, fleet)]
    detail = item_detail(subject, question, given["days"])
    notes = [*fleet_notes(study, subject), *model_notes(detail, question.model is not None)]
    return detail, [*study.problems, *notes]


@cell_function(
    "RDY_AVAILABILITY",
    "Forecast a fleet vehicle by vehicle, from what is down now and how long it has been down.",
    ORDERS,
    DAYS,
    *HISTORY,
    WHICH,
    Argument("goal", RATE, "The OR rate to meet. Without it, 90%.", None),
    *MODEL,
    figures={
        "mean": "The expected number up on the last day.",
        "low": "The low end of its 80% range.",
        "high": "The high end.",
        "p_goal": "The chance of meeting the goal that day.",
        "average_availability": "The expected share of time up until then.",
        "average_low": "The 10th percentile of that share.",
        "average_high": "Its 90th percentile.",
        "up_now": "How many are up now.",
        "on_hand": "How many are held.",
    },
    example=Example(_TRUCK, "mean", _TRUCK_IS_UP),
)
def availability(**given: Any) -> Answer:
    detail, notes = _detail(**given)
    rows, average = detail.day_rows(), detail.horizon_rows()[-1]
    figures = {key: rows[-1][key] for key in ("mean", "low", "high", "p_goal")}
    figures |= {f"average_{end}": average[end] for end in ("low", "high")}
    figures["average_availability"] = average["mean"]
    figures |= {"up_now": detail.start.up, "on_hand": detail.start.on_hand}
    return Answer(figures, day_table(rows, detail.start.needed), notes)


@cell_function(
    "RDY_RETURNS",
    "When each item that is down now should be back, and the chance that it is within some days.",
    ORDERS,
    DAYS,
    Argument("serial", TEXT, "The item for the figures. Without it, the least likely back.", ""),
    *HISTORY,
    WHICH,
    *MODEL,
    figures={
        "expected": "The date by which it is as likely as not to be back.",
        "earliest": "The early end of its 80% range.",
        "latest": "The late end.",
        "p_back": "The chance that it is back within days.",
        "days_down": "How long it has been down.",
        "serial": "Its serial.",
    },
    example=Example(_TRUCK, "p_back", 0.632121),
)
def return_dates(serial: str, **given: Any) -> Answer:
    detail, notes = _detail(**given)
    own = [it for it in detail.returns if serial.casefold() in ("", it.serial.casefold())]
    if not own:
        reason = f'"{serial}" is not down now.' if serial else "Nothing is down now."
        raise CellError(reason, Error.NO_FIGURE)
    return Answer(own[0]._asdict(), detail.return_tables()[-1], notes)


@cell_function(
    "RDY_MIX",
    "The chance that every type of equipment has its required count up on one day.",
    ORDERS,
    Argument(
        "needs",
        rows_of(DEPLOYMENT, ("Equipment", "Required")),
        "The Deployment table, or columns of equipment and the number required.",
    ),
    DAYS,
    *HISTORY,
    *MODEL,
    figures={
        "p_all": "The chance that all are met at once.",
        "weakest": "The one least likely to be met.",
        "p_weakest": "Its chance.",
    },
    example=Example(
        _TRUCK | {"needs": [["Equipment", "Required"], ["Truck", 1]]}, "p_all", _TRUCK_IS_UP
    ),
)
def mix(**given: Any) -> Answer:
    study, question = _asked(**given)
    found = mix_of(needs_of(study, question), question, given["days"])
    weakest, table = found.prospects[0], found.table()
    p_all = None if found.unknown or found.chances is None else float(found.chances[-1])
    p_weakest = None if weakest.chances is None else float(weakest.chances[-1])
    figures = {"p_all": p_all, "weakest": weakest.need.name, "p_weakest": p_weakest}
    together = ["All at once", *[""] * (len(table.fields) - 2), p_all]
    notes = [*study.problems, *(note for it in study.itemised for note in fleet_notes(study, it))]
    return Answer(figures, replace(table, rows=[*table.rows, together]), [*found.withheld, *notes])


_PUMPS = zip(
    (94.32, 15.72, 62.88, 125.76, 5.24, 31.44, 1.048, 1.048, 2.096, 10.48),
    (5, 1, 5, 14, 3, 19, 1, 1, 4, 22),
    strict=True,
)


@cell_function(
    "RDY_RATES",
    "Each item's failure rate, with the group's record shared among them by an empirical-Bayes "
    "gamma prior, and flags for the unusual.",
    Argument(
        "data",
        _orders_or(rows_of(EXPOSURE, ("Exposure", "Failures"))),
        "Exposure, Work Orders or Transactions with their headers, or columns of exposure and "
        "failures.",
    ),
    Argument("serial", TEXT, "The item for mean, low and high. Without it, the whole group.", ""),
    *HISTORY,
    WHICH,
    Argument(
        "pool", choice("items", "units"), '"units" compares the units that hold a type.', "items"
    ),
    figures={
        "shape": "The failure prior's shape.",
        "rate": "Its rate, in units of exposure or in days up.",
        "mean": "The posterior mean failure rate.",
        "low": "The low end of its 80% range.",
        "high": "The high end.",
        "flagged": "How many depart from the norm for failures.",
        "<repair_...>": "With orders: repair_shape, repair_rate, repair_mean and so on, likewise.",
        "days_up": "With orders: the expected days up for the item, or any item, just repaired.",
        "days_up_median": "The days within which it is as likely as not to go down again.",
        "days_up_low": "The low end of their 80% range.",
        "days_up_high": "The high end.",
        "p_independent": "Below 0.05, up and down times are not independent, as Mimms assumes.",
    },
    example=Example({"data": [["Exposure", "Failures"], *map(list, _PUMPS)]}, "shape", 0.822269),
)
def rates(
    data: Grid,
    serial: str,
    serials: Grid | None,
    priors: Grid | None,
    fleet: str,
    pool: Any,
    **options: Any,
) -> Answer:
    study = _study(data, serials, priors, **options)
    groups = rate_groups(study, pool)
    group = groups[choose_fleet([(it.unit, it.equipment) for it in groups], fleet)]
    if group.failure is None:
        raise CellError(NOTHING_AT_RISK, Error.NO_ESTIMATE)
    names = [name.casefold() for name in group.names]
    if serial and serial.casefold() not in names:
        what = "serial" if pool == "items" else "unit"
        raise CellError(f'There is no {what} "{serial}" in {group.name}.')
    member = names.index(serial.casefold()) if serial else None
    figures = _rate_figures(group.failure, member)
    if group.repair:
        found = _rate_figures(group.repair, member)
        figures |= {f"repair_{name}": value for name, value in found.items()}
    up, test = time_up_data(group, member) or {}, independence_data(group) or {}
    figures["days_up"], figures["p_independent"] = up.get("mean"), test.get("p")
    figures |= {f"days_up_{name}": up.get(name) for name in ("median", "low", "high")}
    notes = [*study.problems, *rate_notes(study, [group], pool)]
    return Answer(figures, members_table(group, pool), notes)


def _rate_figures(side: Side, member: int | None) -> dict[str, Any]:
    prior = side.pooled.prior
    rate = side.pooled.overall if member is None else side.pooled.posterior
    mean, low, high = (
        float(np.ravel(it)[member or 0]) for it in (rate.mean, *map(rate.quantile, counts.BAND))
    )
    return {
        "shape": float(prior.shape),
        "rate": float(prior.rate),
        "mean": mean,
        "low": low,
        "high": high,
        "flagged": int(side.departures.flagged.sum()),
    }


@cell_function(
    "RDY_UPTIME",
    "Mimms's exponential model in closed form: availability from mean days up and down.",
    Argument("days_up", number(0.001, 10**6), "The mean days from a repair to the next failure."),
    Argument("days_down", number(0.001, 10**6), "The mean days that a repair takes."),
    ON_HAND,
    Argument("up_now", number(0, whole=True), "How many are up now."),
    DAYS,
    figures={
        "average_availability": "The expected share of time up from now until the last day.",
        "mean": "The expected number up on that day.",
        "low": "The low end of its 80% range.",
        "high": "The high end.",
        "long_run": "Availability in the long run.",
    },
    example=Example(
        {"days_up": 14.57, "days_down": 6.83, "on_hand": 3, "up_now": 1, "days": 60},
        "average_availability",
        0.65391,
    ),
)
def uptime(days_up: float, days_down: float, on_hand: int, up_now: int, days: int) -> Answer:
    if up_now > on_hand:
        raise CellError(f"up_now ({up_now:,}) is above on_hand ({on_hand:,}). Correct one of them.")
    model = Alternating(np.arange(on_hand) >= up_now, Phase(1 / days_up), Phase(1 / days_down))
    with withholding("this fleet"):
        pmf = model.distribution(days)[0]
    low, high = (int(counts.quantile(pmf, level)) for level in counts.BAND)
    return Answer(
        {
            "average_availability": float(model.exact_average([days])[0]),
            "mean": float(counts.mean(pmf)),
            "low": low,
            "high": high,
            "long_run": days_up / (days_up + days_down),
        }
    )
