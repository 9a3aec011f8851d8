"""The figures in Olwell's paper, and those computed independently from his data with scipy."""

import numpy as np
import pytest
from scipy import stats

from readiness.calc.markov import Chain, History, fit_chain
from readiness.sample_workbooks import olwell

EXAMPLE = Chain(0.95, 0.8)
# His Figure 5 steps down the page, from the newest day to the oldest.
FIGURE_5 = History.of(olwell.FIGURE_7[::-1], 58)


def history(counts, field_days, lag=0):
    flags = [day - lag in field_days for day in range(1, len(counts) + 1)]
    return History.of(counts, 58, in_field=flags)


def test_steady_state():
    assert 58 * EXAMPLE.steady_state_rate == pytest.approx(54.5882, abs=5e-5)
    assert EXAMPLE.steady_state_rate == pytest.approx(0.941176, abs=5e-7)


def test_gradient_and_effort_split():
    assert EXAMPLE.gradient(58) == pytest.approx((64.2215, 4.0138), abs=5e-5)
    assert EXAMPLE.effort_split == pytest.approx(np.array([64.2215, 4.0138]) / 68.2353, abs=1e-6)


def test_long_run_count_is_binomial():
    pmf = EXAMPLE.steady_state_distribution(58)
    assert pmf == pytest.approx(stats.binom.pmf(range(59), 58, 16 / 17), abs=1e-12)
    assert round(1 / pmf[:48].sum()) == 1982


@pytest.mark.parametrize(
    ("data", "expected", "sse"),
    [
        (FIGURE_5, [0.966653, 0.321071], 113.5452),
        (
            history(olwell.FIGURE_7, olwell.FIGURE_7_FIELD_DAYS),
            [0.95045, 0.5975, -0.07669],
            57.00474,
        ),
        (History.of(olwell.FIGURE_9, 58), [0.971947, 0.260430], 60.89009),
        (
            history(olwell.FIGURE_10, olwell.FIGURE_10_FIELD_DAYS),
            [0.908690, 0.779431, -0.326259],
            110.82178,
        ),
    ],
    ids=["figure 5", "figure 7", "figure 9", "figure 10"],
)
def test_least_squares(data, expected, sse):
    fit = fit_chain(data)
    found = [fit.chain.p1, fit.chain.p2, *(effect.estimate for effect in fit.effects)]
    assert found == pytest.approx(expected, abs=2e-5)
    assert fit.sse == pytest.approx(sse, abs=5e-5)


def test_the_previous_days_flag_gives_the_wrong_sign():
    fit = fit_chain(history(olwell.FIGURE_7, olwell.FIGURE_7_FIELD_DAYS, lag=1))
    assert fit.effects[0].estimate == pytest.approx(0.0136, abs=5e-5)


def test_exact_likelihood():
    fit = fit_chain(FIGURE_5, "mle")
    assert (fit.chain.p1, fit.chain.p2) == pytest.approx((0.968725, 0.301129), abs=2e-6)
    assert fit.loglik == pytest.approx(-69.74931, abs=1e-5)
