"""Does the order of the failures matter? Ask before fitting anything."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from .ages import normal_limit
from .histories import Histories, NoEstimateError
from .tempo import TempoTest, Timeline, can_show_tempo, tempo_test

SIGNIFICANCE = 0.05
FEWEST_FAILURES = 4
"""With fewer, the Laplace score is not near enough normal to give a verdict."""
_GAPS_FOR_SPREAD = 20
_GAPS_AN_ITEM = 8
Verdict = Literal["improving", "steady", "wearing out", "too few failures"]


@dataclass(frozen=True)
class TrendTest:
    """The result of a test for a trend in failures.

    `u` is standard normal if there is no trend, and positive if failures come ever faster.
    """

    u: float

    @property
    def p(self) -> float:
        """Two-sided."""
        return math.erfc(abs(self.u) / math.sqrt(2))


class Decision(NamedTuple):
    """A verdict, and the name and result of the test that gave it."""

    verdict: Verdict
    by: str | None = None
    test: TrendTest | TempoTest | None = None


@dataclass(frozen=True, eq=False)
class Correlogram:
    """The autocorrelations of the times between failures.

    Of a series with no memory, 95% of coefficients lie within `limit` of zero.
    """

    lag: Ints
    coefficient: Floats
    limit: float
    n: int


def laplace(histories: Histories) -> TrendTest:
    """Laplace's test for a trend in failures.

    Are failures late in each item's own watch? Items may differ in how often they fail.

    Without a trend each failure is uniform over its window. Failures that ended the watch are
    not, and are left out. For cumulative fleet time, pass `histories.as_one_item()`.
    """
    window = histories.window
    ended = (histories.age == histories.stop[window]) & histories.cut[window]
    item = histories.item[window[~ended]]
    span, middle = histories.stop - histories.start, (histories.start + histories.stop) / 2
    watched = np.bincount(histories.item, span)[histories.item]
    share = np.divide(span, watched, out=np.ones_like(span), where=watched > 0)
    centre = np.bincount(histories.item, share * middle)
    spread = span**2 / 12 + (middle - centre[histories.item]) ** 2
    variance = np.bincount(histories.item, share * spread)[item].sum()
    if variance <= 0:
        raise NoEstimateError("No failure falls within a stretch of observation.")
    return TrendTest(float((histories.age[~ended] - centre[item]).sum() / math.sqrt(variance)))


def lewis_robinson(histories: Histories) -> TrendTest:
    """Lewis and Robinson's test for a trend in failures.

    Laplace's score over the gaps' coefficient of variation.

    Laplace takes bursts of failures for a trend. This allows for any spread of the gaps.
    """
    lengths = _finished_gaps(histories)
    # A gap is a difference of two ages, and so carries their rounding error.
    if len(lengths) < 3 or np.ptp(lengths) <= 1e-9 * histories.age.max():
        raise NoEstimateError("It takes at least 3 times between failures, not all equal.")
    return TrendTest(float(laplace(histories).u * lengths.mean() / lengths.std(ddof=1)))


def _test_of_gaps(histories: Histories) -> tuple[Literal["laplace", "lewis_robinson"], TrendTest]:
    """The test that one item, or a thin record, can bear.

    Short watches cut long gaps off, which makes the gaps look too regular and Lewis-Robinson too
    eager. So it may raise an alarm only on long records, and withdraw one only given enough gaps,
    or failures that came together, which Laplace would take as so many separate witnesses.
    """
    plain = laplace(histories)
    try:
        scaled = lewis_robinson(histories)
    except NoEstimateError:
        return "laplace", plain
    gaps, cautious = _finished_gaps(histories), scaled.p > plain.p
    needed = _GAPS_FOR_SPREAD if cautious else _GAPS_AN_ITEM * histories.items
    if len(gaps) >= needed or (cautious and not gaps.all()):
        return "lewis_robinson", scaled
    return "laplace", plain


def decide(histories: Histories, timeline: Timeline | None = None) -> Decision:
    """By the test that allows for a shared tempo, wherever there is enough of a fleet to show one.

    A record with no dates may share no calendar, so there that test can only withdraw a trend.
    """
    timeline = timeline or Timeline.of(histories)
    by: str
    test: TrendTest | TempoTest
    if histories.failures < FEWEST_FAILURES:
        return Decision("too few failures")
    try:
        if timeline.in_days and can_show_tempo(timeline):
            by, test = "tempo", tempo_test(timeline)
        else:
            by, test = _test_of_gaps(histories)
    except NoEstimateError:
        return Decision("too few failures")
    if not timeline.in_days and test.p < SIGNIFICANCE:
        with suppress(NoEstimateError):
            if (shared := tempo_test(timeline)).p > test.p:
                by, test = "tempo", shared
    if test.p >= SIGNIFICANCE:
        return Decision("steady", by, test)
    return Decision("wearing out" if test.u > 0 else "improving", by, test)


def verdict(histories: Histories) -> Verdict:
    return decide(histories).verdict


def correlogram(times: ArrayLike, item: ArrayLike | None = None, lags: int = 8) -> Correlogram:
    """Autocorrelation of times in the order given. With `item`, no pair spans two items."""
    values = np.asarray(times, dtype=float)
    owner = np.zeros(len(values)) if item is None else np.asarray(item)
    if len(values) < 3 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        raise NoEstimateError("It takes at least 3 times between failures, not all equal.")
    centred = values - values.mean()
    sums = {}
    for lag in range(1, min(lags, len(values) - 1) + 1):
        if (paired := owner[lag:] == owner[:-lag]).any():
            sums[lag] = centred[lag:][paired] @ centred[:-lag][paired]
    if not sums:
        raise NoEstimateError("No item has two times between failures.")
    coefficients = np.array(list(sums.values())) / (centred @ centred)
    limit = normal_limit(0.95) / math.sqrt(len(values))
    return Correlogram(np.array(list(sums)), coefficients, limit, len(values))


def _finished_gaps(histories: Histories) -> Floats:
    gaps = histories.gaps
    return gaps.length[gaps.failed & gaps.whole]
