"""Each routine behind the forecast by item, on the smallest, largest and oddest fleets."""

import itertools
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import readiness
from extremes.forecasts import (
    HORIZONS,
    RECORDS,
    SIZES,
    assert_curves,
    assert_distributions,
    extreme_chances,
    extreme_history,
    who_is_down,
)
from readiness.calc.availability import Alternating, Law, Phase, Spells, fit_items, pool_rates
from readiness.calc.availability.next_spells import time_up_of_any
from readiness.calc.availability.outliers import against_the_rest
from readiness.calc.availability.pooling import shrunk_ratios
from readiness.calc.availability.sums import count_pmf, mixed_pmf, total_pmf, withheld
from readiness.calc.availability.tallies import totals
from readiness.calc.forecast.blend import in_working_time
from readiness.calc.forecast.fitting import fit_to_counts, fit_to_items
from readiness.calc.forecast.open_work import Work
from readiness.calc.forecast.schedule import Promise, Service
from readiness.calc.forecast.services import Overrun
from readiness.calc.forecast.shop_record import Booking, ShopRecord
from readiness.calc.forecast.slips import COMPLETION, SHIPPING, Slip
from readiness.calc.forecast.waits import DAYS, Lengths, Waits, followed_by, on_days
from readiness.calc.markov import NoEstimateError, counts
from support import ROOT

each_size = pytest.mark.parametrize("size", SIZES)
each_record = pytest.mark.parametrize("record", RECORDS)
TODAY = 59


def one_by_one(chances):
    """The pmf of the number of successes, by brute force."""
    pmf = np.ones(1)
    for chance in chances:
        pmf = np.convolve(pmf, [1 - chance, chance])
    return pmf


def spells_of(record, size, rng):
    edges = np.diff(who_is_down(record, size, TODAY + 1, rng).astype(int), prepend=0, append=0)
    (item, opened), (_, closed) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    return Spells.of(np.zeros(size), item, opened, closed, TODAY, resolution=1)


def promised_work(spells, rng):
    """Nearly every open job has a date, from long past to years off, and half await a part."""
    jobs = spells.stretches
    number, ended = len(jobs.item), np.isfinite(jobs.end)

    def waits(rows):
        due = TODAY + rng.choice([-50, 0, 1, 40, 400, 5_000, np.nan], len(rows))
        return Waits(
            jobs.start[rows], jobs.end[rows], ended[rows], np.where(ended[rows], np.nan, due)
        )

    every, lacking = np.ones(number, bool), np.flatnonzero(rng.random(number) < 0.5)
    serials, names = (it.astype(str).astype(object) for it in (jobs.item, lacking))
    all_jobs, parts = waits(np.arange(number)), waits(lacking)
    return Work(TODAY, all_jobs, serials, every, ~every, parts, lacking, names, every[lacking])


@each_size
def test_the_count_of_any_chances_is_scipys_poisson_binomial(size):
    rng = np.random.default_rng(size)
    chances = [np.zeros(size), np.ones(size), *(extreme_chances(rng, size) for _ in range(12))]
    together = count_pmf(np.array(chances))
    assert_distributions(together, size)
    for row, pmf in zip(chances, together, strict=True):
        assert np.abs(pmf - one_by_one(row)).max() < 1e-11
        assert np.abs(pmf - count_pmf(row[None])[0]).max() < 1e-11
    truth = stats.poisson_binom.pmf(np.arange(size + 1), chances[-1])
    assert np.abs(together[-1] - truth).max() < 1e-11


@each_size
def test_a_mixture_keeps_its_mean_and_a_total_is_a_convolution(size):
    rng, weights = np.random.default_rng(size), np.array([0.5, 0.3, 0.2])
    chances = np.array([[extreme_chances(rng, size) for _ in weights] for _ in range(8)])
    pmf = mixed_pmf(chances, weights)
    assert_distributions(pmf, size)
    assert counts.mean(pmf) == pytest.approx(chances.sum(axis=2) @ weights, abs=1e-6)
    total = total_pmf([pmf, pmf[::-1], np.tile([0.0, 1.0], (8, 1))])
    assert_distributions(total, 2 * size + 1)
    for found, one, other in zip(total, pmf, pmf[::-1], strict=True):
        assert np.abs(found[1:] - np.convolve(one, other)).max() < 1e-12


@each_size
@pytest.mark.parametrize("seed", range(3))
def test_keeping_any_number_down_thins_a_binomial_exactly(size, seed):
    """Of a binomial fleet with some kept down, the rest are binomial."""
    rng, count = np.random.default_rng([size, seed]), np.arange(size + 1)
    rates = np.r_[0, 1, rng.uniform(0.2, 1, 2)]
    nearly_all = int(size * rng.uniform(0.8, 1)) or 1
    held = count_pmf(1 - 0.1 * extreme_chances(rng, (len(rates), nearly_all)))
    found = withheld(stats.binom.pmf(count, size, rates[:, None]), held)
    assert_distributions(found, size)
    for pmf, rate, kept in zip(found, rates, held, strict=True):
        taken = np.flatnonzero(kept)
        truth = kept[taken] @ stats.binom.pmf(count, size - taken[:, None], rate)
        assert np.abs(pmf - truth).max() < 1e-11


@pytest.mark.parametrize("size", [1, 2, 7, 160])
def test_keeping_down_from_any_count_is_scipys_hypergeometric(size):
    rng, count = np.random.default_rng(size), np.arange(size + 1)
    pmf = rng.dirichlet(np.full(size + 1, 0.3))
    for taken in {0, 1, size * 9 // 10, size, size + 2}:
        truth = stats.hypergeom.pmf(count[:, None], size, count, max(size - taken, 0)) @ pmf
        found = withheld(pmf[None], np.eye(taken + 1)[-1:])[0]
        assert np.abs(found - truth).max() < 1e-11


@each_size
def test_the_closed_form_is_two_binomials_at_any_rates(size):
    for down, failure, repair in itertools.product({0, size // 2, size}, *[(1e-9, 0.1, 1e3)] * 2):
        model = Alternating(np.arange(size) < down, Phase(failure), Phase(repair))
        limit, left = repair / (failure + repair), np.exp(-(failure + repair) * np.array([1, 365]))
        pmf = model.distribution([1, 365])
        assert_distributions(pmf, size)
        truth = size * limit + (size - down - size * limit) * left
        assert counts.mean(pmf) == pytest.approx(truth, abs=1e-8)
        assert_curves(model.exact_average([1, 365])[:, None])


@pytest.mark.parametrize(
    "law",
    [
        Law(family, shape)
        for family, shapes in (
            ("gamma", (0.05, 100)),
            ("weibull", (0.25, 20)),
            ("lognormal", (0.05, 2.5)),
        )
        for shape in shapes
    ],
)
def test_spells_of_any_age_have_some_time_left(law):
    spent = np.array([0, 1e-9, 1, 365, 1e5])
    left = law.remaining(spent, np.random.default_rng(0))
    assert np.isfinite(left).all()
    assert left.min() >= 0
    model = Alternating(np.ones(5, bool), Phase(0.01, law), Phase(0.1, law), spent, runs=20)
    assert_curves(model.still_down(np.array(HORIZONS, float)[:, None]).T)
    assert_distributions(model.distribution(HORIZONS), 5)


@pytest.mark.parametrize("size", [1, 2, 7, 400])
@each_record
def test_every_item_model_gives_distributions_and_return_curves(record, size):
    spells = spells_of(record, size, np.random.default_rng(size))
    watched = sum(totals(spells, side).exposure.sum() for side in (spells.up, spells.down))
    assert watched == pytest.approx(size * TODAY)
    for name in ("learned", "exponential", "weibull"):
        try:
            model = fit_items(spells, name, runs=4)
        except NoEstimateError:
            assert record == "all down" or (name == "learned" and spells.down.ended.sum() < 5)
            continue
        assert_distributions(model.distribution(HORIZONS), size)
        assert_curves(model.still_down(np.array(HORIZONS, float)[:, None]).T)
        assert_curves(model.simulation(2).average[:, None])
        assert (model.return_days(0.1) <= model.return_days(0.9)).all()


@each_size
@pytest.mark.parametrize("most", [0, 1, 10_000])
def test_pooled_rates_are_finite_for_any_events(size, most):
    rng = np.random.default_rng(size)
    events, exposure = np.rint(most * extreme_chances(rng, size)), 10 ** rng.uniform(-3, 4, size)
    rates = pool_rates(events, exposure).posterior
    for figure in (rates.mean, shrunk_ratios(events, exposure)[0]):
        assert 0 < figure.min() <= figure.max() < np.inf
    days_up = time_up_of_any(rates)
    assert 0 < days_up.low <= days_up.median <= days_up.high
    assert not against_the_rest(0 * events, exposure).flagged.any()


@pytest.mark.parametrize("days", [0, 1, 365, 5_000])
def test_waits_and_promises_of_any_length_give_curves(days):
    for number, ended in itertools.product((0, 1, 1_000), (False, True)):
        lengths, over = np.full(number, float(days)), np.full(number, ended)
        curves = np.array([Lengths.fit(lengths, over, 15).curve(it) for it in (0, 1, 5_000)])
        assert_curves(curves)
        assert_curves(on_days(curves, np.array(HORIZONS)))
        assert_curves(in_working_time(curves, np.array([0, 0, 0, 0, 0, 0, 7.0])))
        assert_curves(followed_by(curves[0])(curves[2]))
        past = Waits(-lengths, np.where(over, 0, np.inf), over, 1 - lengths)
        for prior, due in itertools.product((COMPLETION, SHIPPING), (-400, 0, 1, 365, 5_000)):
            slip = Slip.fit(past, 0, prior)
            for curve in (curves[0], 1.0 * (DAYS < 1), np.ones(len(DAYS))):
                assert_curves(slip.weigh(curve, Promise(due), -days, 0))
        overrun = Overrun.fit(np.ones(number), lengths)
        assert_curves(overrun.in_shop(Service(0, days), DAYS, overrun.share))


@pytest.mark.parametrize("size", [1, 2, 7, 300])
@each_record
def test_the_blend_never_has_more_up_than_its_promises_allow(record, size):
    rng, ahead = np.random.default_rng(size), np.array(HORIZONS)
    spells = spells_of(record, size, np.random.default_rng(0))
    services = (Booking(Service(TODAY + 2, TODAY + 9, count=2 * size)),) * (size % 2)
    shop = ShopRecord(promised_work(spells, rng), services, TODAY + 9 if services else None)

    def fit(own):
        with suppress(NoEstimateError):
            return fit_items(own)
        return fit_items(own, "exponential", runs=10)

    models = [fit_to_counts(extreme_history(record, size, TODAY + 1), shop, 1)]
    if record != "all down":
        serials = list(map(str, range(size)))
        models.append(fit_to_items(spells, serials, shop, fit, np.zeros(0, int), 1))
    for model in models:
        hurried = [
            replace(job, parts=tuple(it.coming_by(TODAY + 1) for it in job.parts))
            for job in model.schedule.jobs
        ]
        for each in (model, model.given(replace(model.schedule, jobs=tuple(hurried)))):
            pmf = each.distribution(ahead)
            assert_distributions(pmf, size)
            assert_curves(each.return_curves)
            still_down = each.still_down(ahead[:, None].astype(float)).sum(axis=1)
            assert (counts.mean(pmf) <= size - still_down + 1e-6).all()
        assert (each.return_curves <= model.return_curves + 1e-3).all()


def test_a_fleet_that_is_mostly_down_with_promised_dates_stays_mostly_down():
    orders = ROOT / "tests/exports/cases/forecast_overflows_when_most_are_promised/orders.csv"
    (fleet,) = readiness.forecast(readiness.load(orders)).data["fleets"]
    assert_distributions(np.array([it["pmf"] for it in fleet["forecast"]]), 160)
    assert max(it["mean"] for it in fleet["forecast"]) < 45
