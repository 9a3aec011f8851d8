"""A first scenario from a unit's own records, with all that they cannot show marked as assumed."""

import math
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ...calc.lifetimes import Lifetimes, NoFitError, Weibull, fit_weibull
from ...calc.shop.terms import MAX_AIRCRAFT, MAX_CENTRES
from ...workbook.audience import option
from ...workbook.fleet_names import choose_fleet
from ...workbook.moments import days_between
from ...workbook.problems import DataError
from ...workbook.scenario import tables
from ...workbook.scenario.plan import USUAL_COURSES, as_text
from ...workbook.scenario.writing import course_rows, marked, scenario_workbook, setting_rows
from ...workbook.settings import Settings
from ..quality.completeness import rate_caveat
from ..study import Study
from ..study.history import FleetOrders
from ..study.maintenance import FleetRecord
from ..words import plural
from .errors import FEWEST_ORDERS, USUAL_WINDOW, corrective_jobs, error_rates

_SOURCE = "From the records"

_MOST_COMPONENTS = 100
_FEWEST_FOR_ERRORS = 100
_FEWEST_DAYS = 30
_WEEK_SHARE = 5 / 7
# What work orders cannot show.
_OPERATING_HOURS = 4
_SHIFT_HOURS = 8
_BUSY = 0.5
_USUAL_MAN_HOURS = 6.0
_MOST_ERRORS = 0.33
_LOAD = "man-hours an item-day"
_FROM_CODES = (
    "Where at least half the orders have a malfunction code, Type II Rate is the larger of the "
    "rate from quick repeats and the Type d rate from those codes."
)


@dataclass(frozen=True)
class Draft:
    """A scenario workbook, from so many corrective `orders` and a fleet that was so ready."""

    workbook: bytes
    notes: list[str]
    orders: int
    observed_or_rate: float | None


@dataclass(frozen=True)
class _Fleet:
    """`item_days` is the time that its items were observed, and `up_days` the part spent ready."""

    size: int
    is_counted: bool
    item_days: float
    up_days: float


def draft_scenario(study: Study, unit: str | None = None, equipment: str | None = None) -> Draft:
    """Draft a scenario for the one fleet that `unit` and `equipment` pick out."""
    record, orders = study.record, corrective_jobs(study)
    ordered = [record.fleets[at] for at in sorted(orders["fleet"].unique())]
    how = f"{option('unit')} and {option('equipment')}"
    names = [(it.unit, it.equipment) for it in ordered]
    chosen = ordered[choose_fleet(names, f"{unit or ''} {equipment or ''}".strip(), how)]
    number = record.fleets.index(chosen)
    everything = record.recorded[record.recorded["fleet"] == number]
    fleet = _measure(study, chosen, len(everything))
    orders = _with_times(orders[orders["fleet"] == number], record.waits)
    kept = set(everything["Trade"].value_counts().index[: MAX_CENTRES - 1]) - {""}
    orders, planned = (_with_centre(it, kept) for it in (orders, everything))
    components = _components(orders, fleet, record.whole_days)
    services = _services(planned[planned["Type"] == "Scheduled"], fleet)
    name = chosen.name if chosen.unit or chosen.equipment else "Drafted scenario"
    values = {
        "name": name,
        "equipment": chosen.equipment or "vehicle",
        "fleet": fleet.size,
        "days": 365,
    }
    values |= {"warm_up_days": 180, "runs": 30, "rank_by": "readiness", "assessment_hours": 0}
    sourced = {"fleet": f"{_SOURCE}."} if fleet.is_counted else {}
    mission = {"Mission Name": "Daily use", "Launch Time": "08:00", "Weekdays": "Mon-Fri"}
    mission |= {"Mission Hours": str(_OPERATING_HOURS)}
    rows = {
        tables.SHOP_SETTINGS: setting_rows(values, sourced),
        tables.SHOP_MISSIONS: [marked({**mission, "Missions Per Day": fleet.size})],
        tables.SHOP_MANNING: _manning([*components, *services], fleet),
        tables.SHOP_COMPONENTS: components,
        tables.SHOP_SERVICES: services,
        tables.SHOP_COURSES: course_rows({it: as_text(how) for it, how in USUAL_COURSES.items()}),
    }
    ready = fleet.up_days / fleet.item_days if chosen.downtime == "known" else None
    shown = (
        f"in which the fleet of {fleet.size:,} was {ready:.1%} ready"
        if ready
        else "which have too few Closed dates to show how ready the fleet was"
    )
    notes = [
        f"Drafted for {name} from {plural(len(orders), 'corrective work order')}, {shown}.",
        f"Work orders do not show operating hours, so each item is taken to run "
        f"{_OPERATING_HOURS} hours each weekday. If you change that, scale MTBF Hours to match.",
        "The manning is a guess from the workload: type in the real one before you compare. "
        "Facility Wait Hours stands for all the time open that labour and parts do not explain.",
        _FROM_CODES if orders["code"].any() else "",
        "" if fleet.is_counted else "Fleet counts only items that have an order. Correct it.",
        rate_caveat(study, chosen.unit, chosen.equipment),
    ]
    notes = list(filter(None, notes))
    settings = replace(next(iter(study.tables.settings), Settings()), marking=study.marking)
    return Draft(scenario_workbook(settings, rows, notes), notes, len(orders), ready)


def _measure(study: Study, chosen: FleetRecord, jobs: int) -> _Fleet:
    """From the same item history that the forecast rests on."""
    found = (it.reconciliation for it in study.itemised)
    made = next((it for it in found if it and it.orders.fleet is chosen), None)
    items = made.items if made else FleetOrders(study.record, chosen).history(study.record.today)
    spells, size = items.spells, items.on_hand
    if spells.now - chosen.start < _FEWEST_DAYS or jobs < FEWEST_ORDERS or not size:
        need = f"{FEWEST_ORDERS} work orders over {_FEWEST_DAYS} days, on a fleet still held"
        raise DataError(f"A draft takes at least {need}.", tuple(study.problems))
    if size > MAX_AIRCRAFT:
        raise DataError(f"The fleet has {size:,} items, and a scenario takes {MAX_AIRCRAFT:,}.")
    item_days = float((spells.seen_until - spells.joined).sum())
    up_days = max(item_days - float(spells.downtime().sum()), item_days / 100, 1)
    counted = chosen.listed or bool(made and not made.derived)
    return _Fleet(size, counted, max(item_days, up_days), up_days)


def _with_times(jobs: pd.DataFrame, waits: pd.DataFrame) -> pd.DataFrame:
    """The days that each job was open, and waited for parts, so far."""
    by_job = waits.groupby("job")
    return jobs.assign(
        open_days=days_between(jobs["Opened"], jobs["until"]),
        is_closed=jobs["Closed"].notna(),
        has_ended=jobs["Closed"].notna() | ~jobs["end_known"],
        parts_days=days_between(by_job["start"].min(), by_job["stop"].max()).reindex(jobs.index),
        has_arrived=~jobs.index.isin(waits["job"][waits["awaited"]]),
    )


def _with_centre(orders: pd.DataFrame, kept: set[Any]) -> pd.DataFrame:
    return orders.assign(
        centre=orders["Trade"].astype(str).where(orders["Trade"].isin(kept), "Shop")
    )


def _fitted(column: str, ended: str, *samples: pd.DataFrame) -> Weibull | None:
    """From the first of these samples that has enough to fit."""
    for sample in samples:
        rows = sample[sample[column].notna()]
        if rows[ended].sum() >= FEWEST_ORDERS and rows[column].any():
            try:
                fit = fit_weibull(Lifetimes.of(rows[column], rows[ended].astype(int)))
            except NoFitError:
                return Weibull(1.0, rows[column].sum() / rows[ended].sum())
            if fit.shape >= 0.2:
                return Weibull(fit.shape, fit.scale)
    return None


def _text(it: Weibull) -> str:
    return f"weibull({it.shape:.3g}, {_figure(it.scale)})"


def _figure(value: float) -> str:
    return f"{float(f'{value:.4g}'):f}".rstrip("0").rstrip(".")


def _components(orders: pd.DataFrame, fleet: _Fleet, whole_days: bool) -> list[dict[str, Any]]:
    """One for each trade, and for each component that it has repaired often enough."""
    names = orders["Component"].astype(str) + " (" + orders["centre"] + ")"
    counts = names[orders["Component"] != ""].value_counts().head(_MOST_COMPONENTS)
    common = names.isin(counts.index[counts >= FEWEST_ORDERS])
    rest = orders["centre"] + (": other faults" if common.any() else " faults")
    rows = []
    for name, own in orders.groupby(names.where(common, rest)):
        wider = (own, orders[orders["centre"] == own["centre"].iloc[0]], orders)
        if not own["no_defect"].all():
            rows.append(_component(str(name), wider, fleet, whole_days))
    if not rows:
        raise DataError("No work order found a defect, so there is nothing to draft from.")
    return rows


def _component(
    name: str, samples: tuple[pd.DataFrame, ...], fleet: _Fleet, whole_days: bool
) -> dict[str, Any]:
    """`samples` are its own orders and then ever wider sets, for what its own cannot show."""
    own = samples[0]
    repairs, operated = own[~own["no_defect"]], fleet.up_days * _OPERATING_HOURS * _WEEK_SHARE
    labour = _fitted("Man Hours", "has_ended", *samples)
    supply = _fitted("parts_days", "has_arrived", *samples)
    fitted: dict[str, Any] = {
        "MTBF Hours": _figure(operated / len(repairs)),
        "Critical Chance": round(own["Deadlined"].mean(), 3),
        "Replace Share": round(repairs["removal"].mean(), 3),
    }
    if len(repairs) < len(own):
        fitted["MTBND Hours"] = _figure(operated / (len(own) - len(repairs)))
    if labour:
        fitted["Job Hours"] = _text(labour)
    if supply and repairs["has_part"].any():
        chance = repairs["has_part"].sum() / repairs["removal"].sum()
        fitted |= {"Replace Parts Chance": round(chance, 3), "Replace Parts Days": _text(supply)}
    # Labour fills only the working week. If it is not on record, it must fit in the time open.
    open_hours, stretch = _hours_open(samples, bool(supply)), 24 / (_SHIFT_HOURS * _WEEK_SHARE)
    guess = min(_USUAL_MAN_HOURS, open_hours / stretch) if open_hours > 0 else _USUAL_MAN_HOURS
    man_hours = labour.mean if labour else guess
    if (unexplained := round(open_hours - man_hours * stretch)) > 0:
        fitted |= {"Facility Wait Chance": 1, "Facility Wait Hours": f"exponential({unexplained})"}
    fitted |= _errors(
        next((it for it in samples if len(it) >= _FEWEST_FOR_ERRORS), samples[-1]), whole_days
    )
    row = {"Component Name": name, "Work Centre": own["centre"].iloc[0], "Mean Crew": 1}
    row |= {
        "Job Hours": f"exponential({_figure(max(guess, 0.01))})",
        _LOAD: man_hours * len(own) / fleet.item_days,
    }
    return marked(row | fitted, _SOURCE, *fitted)


def _hours_open(samples: tuple[pd.DataFrame, ...], has_parts: bool) -> float:
    """The mean time that a deadlining order is open and not waiting for parts, or 0 if unknown."""
    down = (it[it["Deadlined"] & it["is_closed"]] for it in samples)
    closed = next((it for it in down if len(it) >= FEWEST_ORDERS), None)
    if closed is None:
        return 0
    return 24 * (closed["open_days"] - has_parts * closed["parts_days"].fillna(0)).mean()


def _errors(orders: pd.DataFrame, whole_days: bool) -> dict[str, float]:
    """Each is capped, so that together they always leave some actual defects."""
    rates = error_rates(orders, USUAL_WINDOW, whole_days)
    # Repeats and codes both show a part of Type II/d, and may show the same faults.
    coded = rates.type_d and 2 * rates.type_d.share.out_of >= len(orders)
    shown = (rates.type2, rates.type_d.share if rates.type_d and coded else None)
    found = {
        "Type I Rate": rates.type1,
        "Type II Rate": max(filter(None, shown), key=lambda it: it.rate, default=None),
        "Bad Part Rate": rates.bad_parts,
    }
    return {column: round(min(it.rate, _MOST_ERRORS), 3) for column, it in found.items() if it}


def _services(planned: pd.DataFrame, fleet: _Fleet) -> list[dict[str, Any]]:
    rows = []
    for centre, own in planned.groupby("centre"):
        every, hours = max(fleet.item_days / len(own), 1), own["Man Hours"].mean()
        known = ("Due Every",) if math.isnan(hours) else ("Due Every", "Task Hours")
        hours = _USUAL_MAN_HOURS if math.isnan(hours) else hours
        row = {"Service Name": f"{centre} services", "Due By": "Days", "Work Centre": centre}
        row |= {"Due Every": round(every, 1), "Due Tolerance": round(every / 5, 1)}
        row |= {"Task Hours": _figure(hours), _LOAD: hours / every}
        rows.append(marked(row, _SOURCE, *known))
    return rows


def _manning(work: list[dict[str, Any]], fleet: _Fleet) -> list[dict[str, Any]]:
    rows = []
    for centre in dict.fromkeys(row["Work Centre"] for row in work):
        load = fleet.size * sum(row[_LOAD] for row in work if row["Work Centre"] == centre)
        people = math.ceil(load / (_SHIFT_HOURS * _WEEK_SHARE * _BUSY)) + 1
        inspectors = math.ceil(people / 5)
        row = {"Work Centre": centre, "Shift Start": "08:00", "Shift Hours": _SHIFT_HOURS}
        row |= {"Inspectors": inspectors, "Seniors": people - inspectors, "Weekdays": "Mon-Fri"}
        rows.append(marked(row))
    return rows
