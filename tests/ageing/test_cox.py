from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readiness.calc.recurrence import NoEstimateError, fit_cox
from readiness.calc.recurrence.ranges import Ranges

R = Path(__file__).parent / "r_survival"
FACTORS = ["Desert", "Modified", "Load"]


@pytest.fixture
def spells():
    return pd.read_csv(R / "tied.csv")


def fit(spells, factors=FACTORS, **more):
    return fit_cox(spells.Start, spells.Stop, spells.Failed, spells[factors], spells.Serial, **more)


@pytest.mark.parametrize(
    ("case", "file"), [("tied", "tied.csv"), ("fine", "fine.csv"), ("strata", "tied.csv")]
)
def test_coefficients_and_both_errors_agree_with_r(case, file):
    spells = pd.read_csv(R / file)
    answers = pd.read_csv(R / "cox.csv").query("case == @case")
    found = fit(spells, strata=spells.Depot if case == "strata" else None)
    assert found.coefficient == pytest.approx(answers.coef.to_numpy(), rel=1e-7)
    assert found.se == pytest.approx(answers.se.to_numpy(), rel=1e-7)
    assert found.robust_se == pytest.approx(answers.robust_se.to_numpy(), rel=1e-7)
    assert found.loglik == pytest.approx(answers.loglik.iloc[0], rel=1e-11)
    assert found.null_loglik == pytest.approx(answers.null_loglik.iloc[0], rel=1e-11)


@pytest.mark.parametrize("unit", [1e-6, 0.1, 1e9])
def test_rounding_error_the_unit_of_age_and_row_order_change_nothing(spells, unit):
    rng = np.random.default_rng(0)
    noisy = spells.sample(frac=1, random_state=0)
    for column in ("Start", "Stop"):
        noisy[column] = noisy[column] * unit * (1 + rng.uniform(-1e-12, 1e-12, len(noisy)))
    assert fit(noisy).robust_se == pytest.approx(fit(spells).robust_se, rel=1e-8)


def test_a_factor_may_be_huge_or_tiny(spells):
    scaled = spells.assign(Load=spells.Load * 1e9 + 1e12, Desert=spells.Desert * 1e-9)
    assert fit(scaled).coefficient * [1e-9, 1, 1e9] == pytest.approx(fit(spells).coefficient)


def test_a_factor_that_grows_with_age_for_all_alike_costs_no_digits(spells):
    """Weights here span e⁶⁰, where running totals fail. The shared part cancels."""
    days = spells.loc[spells.index.repeat(spells.Stop - spells.Start)]
    stop = days.Start + days.groupby(level=0).cumcount() + 1
    days = days.assign(Start=stop - 1, Stop=stop, Failed=days.Failed * (stop == days.Stop))
    found = fit(days.assign(Desert=days.Desert - 3 * days.Stop))
    assert found.coefficient == pytest.approx(fit(spells).coefficient, rel=1e-6)
    assert found.robust_se == pytest.approx(fit(spells).robust_se, rel=1e-6)


def test_a_separating_factor_is_infinite_and_the_rest_are_as_without_its_rows(spells):
    spells["Spared"] = ((spells.Failed == 0) & (spells.Serial % 3 == 0)).astype(int)
    found, without = fit(spells, [*FACTORS, "Spared"]), fit(spells[spells.Spared == 0])
    assert found.coefficient[3] == -np.inf
    assert np.isnan([found.se[3], found.robust_se[3]]).all()
    assert found.coefficient[:3] == pytest.approx(without.coefficient, rel=1e-6)
    assert found.robust_se[:3] == pytest.approx(without.robust_se, rel=1e-6)


@pytest.mark.parametrize("size", [3, 8, 60, 2000])
def test_a_continuous_factor_that_orders_the_failures_is_infinite(size):
    ages = np.sort(np.random.default_rng(size).exponential(size=size))
    assert fit_cox(0 * ages, ages, np.ones(size), -ages).coefficient[0] == np.inf


def test_a_rare_but_finite_effect_is_not_called_infinite():
    ages = np.arange(1.0, 2001)
    factor = np.isin(ages, [1, 2, 3, 5])
    assert 6 < fit_cox(0 * ages, ages, ages > 0, factor).coefficient[0] < 10


def test_constant_and_repeated_factors_have_no_estimate(spells):
    more = spells.assign(Same=0.1, Twice=2 * spells.Load - spells.Desert)
    found = fit(more, ["Same", *FACTORS, "Twice"])
    assert np.isnan(found.coefficient[[0, 4]]).all()
    assert found.coefficient[1:4] == pytest.approx(fit(spells).coefficient)
    assert np.isnan(fit(more, ["Same"]).coefficient).all()


def test_a_failed_spell_of_no_length_counts(spells):
    again = spells[spells.Failed == 1].head(5)
    instant = fit(pd.concat([spells, again.assign(Start=again.Stop)]))
    brief = fit(pd.concat([spells, again.assign(Start=again.Stop, Stop=again.Stop + 0.01)]))
    assert instant.coefficient == pytest.approx(brief.coefficient)


def test_what_cannot_be_fitted_is_refused(spells):
    with pytest.raises(NoEstimateError, match="no failures"):
        fit(spells.assign(Failed=0))
    with pytest.raises(ValueError, match="stop before it starts"):
        fit(spells.assign(Start=spells.Stop + 1))


@given(st.integers(1, 40), st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), min_size=1))
def test_range_sums_match_the_full_matrix(steps, pairs):
    first, last = np.minimum(np.array(pairs).T, steps)
    covers = (first[:, None] <= np.arange(steps)) & (np.arange(steps) < last[:, None])
    by_row, by_step = np.arange(len(pairs)) + 1.0, np.arange(steps) + 1.0
    ranges = Ranges(first, last, steps)
    assert ranges.at_each_step(by_row).tolist() == (by_row @ covers).tolist()
    assert ranges.over_each_row(by_step).tolist() == (covers @ by_step).tolist()
