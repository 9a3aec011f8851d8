"""What the product says of one synthetic fleet, set against that fleet's truth.

Each function gives named scores, and leaves out those for which the product said nothing.
"""

import math

import numpy as np
import pandas as pd

import readiness
from readiness.analysis.ageing.cox import regress
from readiness.analysis.ageing.groups import Period, divide
from readiness.analysis.ageing.log import FailureOptions
from readiness.analysis.ageing.sources import read_log
from readiness.analysis.ageing.trend_labels import OLDER_WORSE, WEARING_OUT, trend_labels
from readiness.analysis.availability.detail import ItemDetail
from readiness.analysis.counts.status import Status
from readiness.analysis.forecast.outlook import look_ahead
from readiness.analysis.repairs.assemblies import AssemblyReport
from readiness.analysis.repairs.durations import wholes
from readiness.analysis.repairs.groups import Method
from readiness.analysis.repairs.measures import DOWNTIME, MAN_HOURS, record_measures
from readiness.analysis.repairs.offenders import repeat_offenders
from readiness.analysis.repairs.panels import pick
from readiness.analysis.repairs.repairs_page import chances_of_return, worse_odds
from readiness.analysis.shop.errors import USUAL_WINDOW, corrective_jobs, error_rates
from readiness.analysis.study import Study
from readiness.loading import prepared

from ._order_fleets import FIRST_DAY, MEAN_MAN_HOURS, NO_FAULT, OrderFleet, Process, still_down

Scores = dict[str, float]
DEPLOYS_IN = 30


def study_of(tables: dict[str, pd.DataFrame], process: Process) -> Study:
    last_day = FIRST_DAY + pd.Timedelta(days=process.days - 1)
    return prepared(readiness.load(tables, as_of=last_day.date()))


def trend(fleet: OrderFleet, study: Study) -> Scores:
    log, process = read_log(study, FailureOptions()), fleet.process
    ((group, label),) = trend_labels(divide(study, log, Period.chosen(log, None, None))).items()
    came, coming = int((fleet.jobs["Opened"] >= process.days).sum()), group.workload
    assert coming
    scores: Scores = {
        "trend": group.has_trend or label is OLDER_WORSE,
        "wearing out": label is WEARING_OUT,
        "surge": bool(group.surges),
        "workload held": coming.low <= came <= coming.high,
        "workload ratio": coming.expected / came,
    }
    if group.surges and process.exercises:
        in_surges = np.concatenate([np.arange(it.began, it.ended) for it in group.surges])
        days = (in_surges + 1 - FIRST_DAY.toordinal()).astype(int)
        scores["surge days"] = fleet.on_exercise[days].mean()
    if now := group.time_between_now:
        scores["pace ratio"] = now / process.days_between_failures(process.days)
    if group.power_law:
        low, high = group.power_law.shape_bounds()
        scores["shape held"] = low <= 1 <= high
    if not np.ptp(fleet.ages):
        truth = np.ptp([group.curve.origin, group.curve.age[-1]]) / process.days_between_failures(0)
        scores["curve held"] = group.curve.low[-1] <= truth <= group.curve.high[-1]
    return scores


def factors(fleet: OrderFleet, study: Study) -> Scores:
    no_fault, *modules = regress(study, FailureOptions()).effects
    ratio, low, high = no_fault.ratios()
    return {
        "factor": any(it.clear for it in (no_fault, *modules)),
        "no fault": no_fault.clear and ratio > 1,
        "no fault ratio": ratio,
        "no fault held": low <= fleet.process.after_no_fault <= high,
    }


def errors(fleet: OrderFleet, study: Study) -> Scores:
    rates = error_rates(corrective_jobs(study), USUAL_WINDOW, study.record.whole_days)
    assert rates.type1
    assert rates.type2
    return {
        "errors": rates.type2.low > 0,
        "error rate": rates.type2.rate,
        "errors held": rates.type2.low <= fleet.process.botched <= rates.type2.high,
        "false removals held": rates.type1.low <= NO_FAULT <= rates.type1.high,
    }


def offenders(fleet: OrderFleet, study: Study) -> Scores:
    found = repeat_offenders(study.record).query("stands_out")
    return {"repeats": len(found) > 0, "offender": "V00" in set(found["serial"])}


def repairs(fleet: OrderFleet, study: Study) -> Scores:
    """Dates alone put a repair in the day before or after, so truths are at the half day."""
    groups = wholes(record_measures(study.record), Method())
    times, hours = (pick(groups, measure, "Corrective") for measure in (DOWNTIME, MAN_HOURS))
    assert times
    assert hours
    table = chances_of_return(times)
    scores: Scores = {"worse odds": worse_odds(table) is not None}
    if not fleet.process.mixed:
        return scores
    misses = [
        abs(it.observed - 1 + _lasts(it.waited + it.within) / _lasts(it.waited or -math.inf))
        for row in table
        for it in row
        if it.observed is not None
    ]
    days = np.arange(0, 100, 0.01)
    for share in (0.5, 0.9):
        said, truth = times.curve.quantile(share), days[np.argmax(still_down(days) < 1 - share)]
        scores[f"repair {share} miss"] = abs((said or math.inf) - truth)
    return scores | {
        "week miss": abs(times.curve.survival_at(7) - _lasts(7)),
        "table miss": float(np.mean(misses)),
        "labour miss": abs(hours.curve.restricted_mean() / MEAN_MAN_HOURS - 1),
    }


def _lasts(days: float) -> float:
    return float(still_down(max(days + 0.5, 0)))


def deployment(fleet: OrderFleet, study: Study) -> Scores:
    (subject,) = study.subjects
    ahead = look_ahead(Status(subject), DEPLOYS_IN, study.options.model)
    outlook, process = ItemDetail.of(ahead), fleet.process
    up = [process.items - len(fleet.down_on(day)) for day in range(DEPLOYS_IN + 1)]
    last, box = outlook.day_rows()[-1], outlook.horizon_rows()[-1]
    at_least = outlook.pmf[-1][::-1].cumsum()[::-1]
    average = np.convolve(up, [0.5, 0.5], "valid").mean() / process.items
    scores: Scores = {
        "count held": last["low"] <= up[-1] <= last["high"],
        "plan on held": up[-1] >= np.flatnonzero(at_least >= 0.9)[-1],
        "goal said": last["p_goal"],
        "goal met": up[-1] >= outlook.start.needed,
        "average held": box["low"] <= average <= box["high"],
    }
    jobs = fleet.jobs[
        (fleet.jobs["Opened"] < process.days) & (fleet.jobs["Closed"] >= process.days)
    ]
    back = dict(zip(jobs["Serial"], np.floor(jobs["Closed"]) + FIRST_DAY.toordinal(), strict=True))
    returns = outlook.returns
    return scores | {
        "down": len(returns),
        "back said": sum(it.p_back for it in returns),
        "back": sum(back[it.serial] <= subject.today + DEPLOYS_IN for it in returns),
        "returns held": sum(
            it.earliest is not None
            and it.earliest.toordinal() <= back[it.serial]
            and (it.latest is None or back[it.serial] <= it.latest.toordinal())
            for it in returns
        ),
    }


def assemblies(study: Study, lemons: int) -> Scores:
    report = AssemblyReport.of(study.record)
    assert report
    named = [int(it["serial"][1:]) for it in report.lemons]
    return {
        "false lemon": any(it >= lemons for it in named),
        "lemons found": sum(it < lemons for it in named) / max(lemons, 1),
    }
