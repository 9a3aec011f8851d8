"""Fit the blended forecast, to a fleet's items or to its counts."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..availability.down_days import Absences
from ..availability.forecaster import DEFAULT_RUNS, ItemForecaster
from ..availability.spells import Spells
from ..markov import History
from ..markov.history import NoEstimateError, Obstacle
from ..markov.two_speed import TwoSpeed
from .blend import Blend, in_working_time, working_week
from .forecaster import BlendedForecaster, Groundwork
from .schedule import Job
from .services import SCHEDULED, against_counts, against_spells, without_scheduled
from .shop_record import ShopRecord
from .waits import DAYS


def fit_to_items(
    spells: Spells,
    serials: Sequence[str],
    shop: ShopRecord,
    fit: Callable[[Spells], ItemForecaster],
    field_days: Ints,
    seed: int,
    items_alone: bool = False,
) -> BlendedForecaster:
    """Blend the item model that `fit` gives with the model of the counts that the spells imply.

    `serials` name the items, and `field_days` are the past days in the field. With `items_alone`,
    the counts only shape the distribution.
    """
    until = shop.planned_until(spells.today)
    shown, spells = against_spells(shop.calendar if until else (), spells, serials)
    week = working_week(Absences.of(spells))

    def blend_of(own: Spells) -> tuple[Blend, Floats]:
        model = fit(own)
        days, up, on_hand = own.daily_counts()
        in_field = np.isin(np.arange(days[0], days[-1] + 1), field_days)
        history = History.of(up, on_hand, days=days, in_field=in_field if in_field.any() else None)
        later = map(model.still_down, np.array_split(DAYS[1:, None], 4))
        curves = np.vstack([np.ones(model.is_down.sum()), *later]).T
        down, by_counts = in_working_time(curves, week), partial(TwoSpeed, history, seed)
        have_say = history.bears_forecast and not items_alone
        return Blend(len(model.is_down), by_counts, down, model, have_say), curves

    blend, usual = blend_of(spells)
    unplanned = blend
    if until and (spells.stretches.kind == SCHEDULED).any():
        unplanned = blend_of(without_scheduled(spells))[0]
    down = tuple(serials[item] for item in spells.open.item)
    in_shop = frozenset(np.array(down, object)[spells.open.kind == SCHEDULED])
    model = blend.by_items
    assert model
    ground = Groundwork(
        spells.today,
        model.is_down,
        down,
        usual,
        in_shop,
        blend,
        unplanned,
        shop.work,
        shown.overrun,
        shown.not_begun,
        shop.schedule(spells.today, down, shown.services),
        week,
    )
    return BlendedForecaster(ground, ground.schedule, seed, model.runs)


def fit_to_counts(history: History, shop: ShopRecord, seed: int) -> BlendedForecaster:
    """From typed counts. Raises NoEstimateError if there are too few.

    Open jobs are followed one by one, but never more of them than the last count has down.
    """
    if not history.bears_forecast:
        raise NoEstimateError(Obstacle.SHORT)
    today, on_hand, mc = int(history.days[-1]), int(history.on_hand[-1]), int(history.mc[-1])
    until = shop.planned_until(today)
    shown, rest = against_counts(shop.calendar if until else (), history)
    under_way = [it for it in shown.services if it.first <= today]
    jobs = [
        it
        for it in (shop.work.open_jobs if shop.work else ())
        if it.opened <= today and (it.tells_of_return or not (it.scheduled and under_way))
    ]
    in_shop = frozenset(it.serial for it in under_way) & {it.serial for it in jobs}
    since: dict[str, int] = {}
    for job in sorted(jobs, key=_last_date, reverse=True):
        since[job.serial] = min(job.opened, since.get(job.serial, today))
    others = [it for it in since if it not in in_shop][: int(rest.on_hand[-1] - rest.mc[-1])]
    down = (*others, *sorted(in_shop))
    ages = np.array([today - since[it] for it in down], float)

    model = TwoSpeed(history, seed)
    usual = model.carry_over(ages, DAYS)
    blend = unplanned = Blend(on_hand, lambda: model, usual)
    if (rest.on_hand != history.on_hand).any():
        of_rest = TwoSpeed(rest, seed)
        unplanned = Blend(on_hand, lambda: of_rest, of_rest.carry_over(ages[: len(others)], DAYS))
    ground = Groundwork(
        today,
        np.arange(on_hand) >= mc,
        down,
        usual,
        in_shop,
        blend,
        unplanned,
        shop.work,
        shown.overrun,
        shown.not_begun,
        shop.schedule(today, down, shown.services),
    )
    return BlendedForecaster(ground, ground.schedule, seed, DEFAULT_RUNS)


def _last_date(job: Job) -> tuple[int, int]:
    return max(job.dues, default=0), len(job.parts)
