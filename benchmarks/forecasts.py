"""The forecast from daily counts: its scores on a real fleet, and its speed."""

from dataclasses import replace

import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

from readiness import load
from readiness.analysis.counts.status import Status
from readiness.analysis.forecast.outlook import Outlook, look_ahead
from readiness.calc.markov import History, backtest, fit_chain, fit_forecaster
from readiness.calc.markov.chain import Chain
from readiness.calc.markov.forecast import Model
from readiness.loading import prepared

from .harness import DATA, Figure, Report, best_times


def run() -> Report:
    method = (
        "Scores are ranked probability scores at 1, 7, 14 and 30 days (lower is better), averaged "
        "over five groups of 58 Washington Metro escalators (DC Metro Metrics, by Lee Mendelowitz, "
        "ODbL), forecast weekly from day 90 on the past alone. The default's settings were chosen "
        "with this data in view, so expect somewhat less on another fleet. Speed is processor time "
        "on 730 synthetic days, beside statsmodels' ARIMA(2,0,1), the model of the same shape."
    )
    return Report("Forecast from daily counts", method, [*_scores(), *_speed(), *_speed_by_item()])


def _table(model: Model) -> pd.DataFrame:
    groups = pd.read_csv(DATA / "metro" / "daily_status.csv").groupby("Unit")
    results = (backtest(History.of(rows["MC"], rows["On Hand"]), model) for _, rows in groups)
    return pd.DataFrame([it for result in results for it in result.horizons]).groupby("days").mean()


def _scores() -> list[Figure]:
    def listed(values: pd.Series, form: str = ".3f") -> str:
        return ", ".join(format(value, form) for value in values)

    ours, chain = _table("two-speed"), _table("plain-chain")
    naive = ours[["persistence", "climatology"]].min(axis=1)
    skill, chain_skill = ((1 - it["score"] / naive).mean() for it in (ours, chain))
    held = ours["coverage"]
    return [
        Figure("Score: persistence", listed(ours["persistence"])),
        Figure("Score: climatology", listed(ours["climatology"])),
        Figure(
            "Score: Olwell's plain chain", f"{listed(chain['score'])} (skill {chain_skill:.1%})"
        ),
        Figure("Score: two-speed", listed(ours["score"])),
        Figure("Two-speed skill", f"{skill:.1%}", "at least 10%", bool(skill >= 0.1)),
        Figure(
            "Outcomes in its 80% band",
            listed(held, ".0%"),
            "75 to 85%",
            bool(held.between(0.75, 0.85).all()),
        ),
    ]


def _speed() -> list[Figure]:
    mc = Chain(0.96, 0.35).simulate(52, 58, 730, runs=1)[0]
    in_field = np.arange(730) % 60 < 6

    def ours() -> None:
        history = History.of(mc, 58, in_field=in_field)
        fit_chain(history)
        fit_forecaster(history).distribution(np.arange(1, 31), in_field[:30])

    def peer() -> None:
        fitted = ARIMA(mc, in_field.astype(float), order=(2, 0, 1)).fit()
        fitted.get_forecast(30, exog=in_field[:30].astype(float)).conf_int(0.2)

    mine, theirs = best_times(ours, peer)
    measured = f"{1000 * mine:.0f} ms, {theirs / mine:.0f} times as fast as ARIMA"
    return [Figure("Fit and 30-day forecast", measured, "under 50 ms", mine < 0.05)]


def _speed_by_item() -> list[Figure]:
    """Two years of a battalion's orders, with its services, and a date for each open job."""
    rng, start = np.random.default_rng(1), pd.Timestamp("2025-01-01")
    repair = rng.lognormal(1, 1.2, (58, 30)).round()
    closed = (rng.exponential(30, repair.shape).round() + repair).cumsum(axis=1)
    days = {"Opened": closed - repair, "Closed": closed, "Expected": closed - repair // 3}
    orders = pd.DataFrame(
        {key: start + pd.to_timedelta(it.ravel(), "D") for key, it in days.items()}
    )
    orders["Serial"] = np.repeat([f"T{it}" for it in range(58)], 30)
    orders["Type"] = rng.choice(["Corrective", "Scheduled"], len(orders), p=[0.8, 0.2])
    services = pd.DataFrame({"Start": ["2027-01-11"], "End": ["2027-01-21"], "Count": [14]})
    (subject,) = prepared(load(orders, services, as_of="2026-12-31")).subjects
    shop = subject.shop_record

    def ours() -> Outlook:
        # A copy has none of what the last fit learned.
        vars(subject)["shop_record"] = replace(shop, work=replace(shop.work))
        subject.fits.clear()
        outlook = look_ahead(Status(subject), 30)
        assert outlook.pmf.size
        return outlook

    outlook = ours()
    fit, again = best_times(ours, lambda: outlook.given(outlook.schedule).pmf)
    what = "The same from orders, with services and promised dates"
    return [
        Figure(what, f"{1000 * fit:.0f} ms", "under 50 ms", fit < 0.05),
        Figure("A what-if on that forecast", f"{1000 * again:.0f} ms"),
    ]
