"""What the briefing says of the days ahead and of the plan, against futures that are known."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from readiness import load
from readiness.analysis.briefing.advice import trust
from readiness.analysis.counts.status import Status
from readiness.analysis.forecast.backtest import clear_skill, days_briefed, replay
from readiness.analysis.forecast.outlook import look_ahead
from readiness.analysis.plan.findings import plan_findings
from readiness.analysis.plan.meeting import Meeting
from readiness.analysis.plan.plan import Plan, make_plan
from readiness.analysis.plan.vehicles import Case
from readiness.loading import prepared

from ._known_fleets import CHAIN, FIRST_DAY, LOGNORMAL, MIXED, Process, field_days, training_plan
from ._planned_shop import AHEAD, KEY, TODAY, Shop
from .harness import Figure

_DAYS, _KEY, _SHOWN, _FUTURES, _IN_SERVICE = 365, 14, 30, 200, 8
"""The key day is the last of the next exercise."""


class Trial(NamedTuple):
    """One fleet's forecast and plan, with its vehicles' true days still down."""

    process: Process
    plan: Plan
    case: Case
    left: np.ndarray

    def futures(self, days: int, last_field_day: int | None = None) -> np.ndarray:
        """Runs by days of the true count, from tomorrow."""
        in_field = field_days(_DAYS, _DAYS + days)
        if last_field_day is not None:
            in_field[last_field_day - self.case.standing.today :] = False
        left = np.tile(self.left, (_FUTURES, 1))
        return self.process.carry_on(left, in_field, np.random.default_rng(self.left))


def trials(process: Process, fleets: int, seed: int, service: bool = False) -> list[Trial]:
    counts, left = process.records(fleets, _DAYS, seed)
    key = FIRST_DAY + pd.Timedelta(days=_DAYS - 1 + _KEY)
    tables = {
        "Daily Status": process.daily_status(counts),
        "Training Plan": training_plan(_DAYS + _SHOWN),
    }
    if service:
        start, units = key - pd.Timedelta(days=3), tables["Daily Status"]["Unit"].unique()
        tables["Services"] = pd.DataFrame(
            {"Unit": units, "Start": start, "End": key, "Count": _IN_SERVICE}
        )
    study = prepared(load(tables), on=key.date(), goal=0.87)
    outlooks = {it.fleet.name: look_ahead(Status(it), _SHOWN) for it in study.subjects}
    plan = make_plan(study, outlooks=outlooks)
    cases = sorted(plan.cases, key=lambda it: it.standing.unit)
    return [Trial(process, plan, *it) for it in zip(cases, left, strict=True)]


def figures(seed: int) -> list[Figure]:
    fleets = [it for process in (CHAIN, MIXED, LOGNORMAL) for it in trials(process, 30, seed)]
    return [
        *_forecasts(fleets),
        *_leaving(fleets),
        _moving(trials(MIXED, 15, seed + 1, service=True)),
        *_verdicts(fleets[::5]),
        *_shops(range(seed, seed + 20)),
        Figure('"Expedite", and the vehicles that it adds', "Scored under The action plan"),
    ]


def _agrees(what: str, pairs: list[tuple[float, float]], within: float, form: str) -> Figure:
    stated, true = np.mean(pairs, axis=0)
    typical = np.median(np.abs(np.diff(pairs)))
    measured = (
        f"States {stated:{form}} against {true:{form}}, and is typically off by {typical:{form}}"
    )
    return Figure(
        what, measured, f"means within {within:{form}}", bool(abs(stated - true) <= within)
    )


def _at_least(what: str, shares: list[float], least: float) -> Figure:
    share = float(np.mean(shares))
    return Figure(what, f"Holds {share:.0%} of the time", f"at least {least:.0%}", share >= least)


def _forecasts(fleets: list[Trial]) -> Iterator[Figure]:
    ranges, means, chances, periods, below = [], [], [], [], []
    for it in fleets:
        outlook = it.case.outlook
        subject, bank, counts = outlook.subject, outlook.status.bank, it.futures(_SHOWN)
        low, high = outlook.band
        ranges.append(((low <= counts) & (counts <= high)).mean(axis=0)[[0, 6, _KEY - 1, 27]])
        met = (counts >= subject.needed).mean(axis=0)
        means.append((outlook.mean[_KEY - 1], counts[:, _KEY - 1].mean()))
        chances.append((outlook.key_chance, met[_KEY - 1]))
        below.append(((outlook.p_goal < 0.5).sum(), (met < 0.5).sum()))
        whole = bank.available + counts[:, : subject.period[1] - subject.today].sum(axis=1)
        periods.append((outlook.period_chance, np.mean(whole >= subject.goal * bank.possible)))
    shares = np.mean(ranges, axis=0)
    yield Figure(
        '"Expect a to b", 1, 7, 14 and 28 days ahead',
        "Holds " + ", ".join(f"{it:.0%}" for it in shares),
        "at least 80%",
        bool(shares.min() >= 0.8),
    )
    yield _agrees("The count to expect on the key day", means, 0.5, ".1f")
    yield _agrees('"The chance of meeting the goal that day"', chances, 0.05, ".0%")
    yield _agrees("The chance for the period", periods, 0.05, ".0%")
    yield _agrees(
        '"More likely than not to miss the goal on N of the next 30 days"', below, 2, ".1f"
    )


def _leaving(fleets: list[Trial]) -> Iterator[Figure]:
    rises, gains, enough = [], [], []
    for it in fleets:
        needed, before = it.case.outlook.subject.needed, it.plan.baseline(it.case)
        counts = usual = it.futures(_KEY)[:, -1]
        for step in it.plan.steps_of(it.case):
            counts, after = it.futures(_KEY, step.day)[:, -1], step.after[it.case]
            rise = np.mean(counts >= needed) - np.mean(usual >= needed)
            rises.append((after.p_goal - before.p_goal, rise))
            gains.append((after.mean - before.mean, counts.mean() - usual.mean()))
        enough.append(np.mean(counts >= it.plan.odds[it.case].plan_on))
    yield _agrees('"Leave the field": the rise in the chance', rises, 0.05, ".0%")
    yield _agrees('"Leave the field": the vehicles gained', gains, 0.5, ".1f")
    yield _at_least('"Plan on N"', enough, 0.8)


def _moving(fleets: list[Trial]) -> Figure:
    """The vehicles for the service are taken to be picked without regard to their state."""
    gains = []
    for it in fleets:
        step = it.plan.steps_of(it.case)[0]
        assert step.kind == "move_service"
        true = it.futures(_KEY)[:, -1].mean() * _IN_SERVICE / it.process.size
        gains.append((step.after[it.case].mean - it.plan.baseline(it.case).mean, true))
    return _agrees('"Move the service": the vehicles gained', gains, 0.5, ".1f")


def _verdicts(fleets: list[Trial]) -> Iterator[Figure]:
    trusted, worse = [], []
    for it in fleets:
        outlook = it.case.outlook
        ahead = days_briefed(outlook.subject)
        record = replay(outlook.subject, far=ahead)
        worse.append(clear_skill(record.nearest(ahead)) < 0)
        if trust(outlook.status, record, in_doubt=False).lead.startswith("Well tested"):
            (low, high), counts = outlook.key_band, it.futures(_KEY)[:, -1]
            trusted.append(np.mean((low <= counts) & (counts <= high)))
    yield _at_least('"Well tested": the range on the key day', trusted, 0.8)
    share = float(np.mean(worse))
    what = '"Scored worse than simple guesses", of a forecast that is better'
    yield Figure(what, f"Said of {share:.0%}", "at most 10%", share <= 0.1)


def _shops(seeds: range) -> Iterator[Figure]:
    freed, totals, early, donors = [], [], [], []
    for shop in map(Shop, seeds):
        plan = make_plan(prepared(load(shop.tables(), as_of=TODAY), on=KEY, goal=0.95))
        actions, meeting = plan_findings(plan).data["fleets"][0]["actions"], Meeting(plan)
        usual, planned = shop.returns([]), shop.returns(actions)
        freed += [planned[serial] <= AHEAD for it in actions for serial in it["serials"]]
        totals.append((meeting.back_in_time()[1], sum(it <= AHEAD for it in planned.values())))
        for entry in filter(lambda it: it.back, meeting.entries):
            early.append(
                (np.sign(entry.back - TODAY.toordinal() - usual[entry.vehicle.serial]) + 1) / 2
            )
        for at, step in enumerate(plan.steps):
            if step.donor:
                back = shop.returns(actions[: at + 1])[step.donor.serial] <= AHEAD
                donors.append((step.donor_chances[1], back))
    yield _at_least('"X should be back by" the key day', freed, 0.8)
    yield _agrees('"Of those down, N are likely back with the plan"', totals, 1, ".1f")
    yield _agrees("A donor's chance of being back in time", donors, 0.1, ".0%")
    share = float(np.mean(early))
    what = '"As likely to be back before its date as after it"'
    yield Figure(what, f"{share:.0%} are back before", "40 to 60%", 0.4 <= share <= 0.6)
