"""The cell functions, beyond their examples."""

import pytest

from cell_calls import call
from readiness.calc.lifetimes import Lifetimes, fit_weibull

TIMES, FAILED = [3, 5, 8, 12, 14], [1, 1, 1, 0, 1]


@pytest.mark.parametrize(
    ("rows", "data"),
    [
        ([[it] for it in TIMES], Lifetimes.of(TIMES)),
        ([TIMES], Lifetimes.of(TIMES)),
        ([["Hours"], *([it] for it in TIMES)], Lifetimes.of(TIMES)),
        ([[3], [5], [8]], Lifetimes.of([3, 5, 8])),
        ([list(it) for it in zip(TIMES, FAILED, strict=True)], Lifetimes.of(TIMES, FAILED)),
        ([[3, 1, 2], [5, 1, 1], [8, 0, 9]], Lifetimes.of([3, 5, 8], [1, 1, 0], [2, 1, 9])),
        (
            [["Lower", "Upper"], [0, 2], [3, 5], [6, ""]],
            Lifetimes.between([0, 3, 6], [2, 5, 1e999]),
        ),
        (
            [
                ["Serial", "Opened", "Closed"],
                ["A", 46000, 46003],
                ["B", 46001, 46009],
                ["C", 46002, ""],
            ],
            Lifetimes.of([3, 8, 7], [1, 1, 0]),
        ),
    ],
)
def test_any_shape_of_range(rows, data):
    assert call("RDY_WEIBULL", rows, "scale") == pytest.approx(fit_weibull(data).scale)


@pytest.mark.parametrize(
    ("rows", "error", "reason"),
    [
        ([[4], [4]], "#NUM!", "No finite Weibull estimate"),
        ([[4], [-1], [6]], "#VALUE!", "A2"),
        ([[4], ["#N/A"], [6]], "#VALUE!", "A2"),
    ],
)
def test_errors_say_why(rows, error, reason):
    assert call("RDY_WEIBULL", rows, "shape") == error
    assert reason in call("RDY_WEIBULL", rows, "why")


def test_a_thin_estimate_carries_its_warning():
    assert "very uncertain" in call("RDY_WEIBULL", [[5, 1], [8, 0], [9, 0]], "note")


def test_a_part_is_found_however_its_number_is_written():
    rows = [["2530-12-300-5149", 46000, 46010], ["X", 46000, 46050]]
    assert call("RDY_PARTS", rows, "mean_days", stock_number="2530123005149") == 10
    assert call("RDY_PARTS", rows, "stock_number") == "X"
    assert call("RDY_PARTS", rows, "orders", stock_number="Y") == "#VALUE!"
