"""A forecast that fails the check of its arithmetic is withheld, and the rest still comes."""

import numpy as np
import pandas as pd
import pytest
from small_shops import awaited, day, quick_repairs, roster, typed_counts, with_open

import readiness
from cell_calls import call
from readiness.analysis.availability import mix
from readiness.calc.availability import alternating
from readiness.calc.forecast import forecaster
from readiness.calc.markov import chain, counts
from readiness.calc.markov.soundness import UnsoundError, check_distribution
from support import run

TANKS, OURS = 12, "The fault is Readiness's own, and is not in your data."
ORDERS = with_open(quick_repairs(TANKS, 60), "T0", -5)
TRUCKS = typed_counts(18 + np.arange(40) % 3, 20).assign(Equipment="Truck")
BREAKS = {
    "too large": lambda pmf: 1.001 * pmf,
    "too small": lambda pmf: 0 * pmf,
    "not a number": lambda pmf: np.nan * pmf,
    "negative": lambda pmf: 2 * pmf - pmf[..., ::-1],
    "one too many": lambda pmf: np.pad(pmf, [(0, 0), (1, 0)]),
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleets")
    tables = ORDERS, roster(TANKS, 60), awaited(("T0", "A", -5, 90)), TRUCKS
    for at, table in enumerate(tables):
        table.to_csv(folder / f"{at}.csv", index=False)
    return sorted(folder.iterdir())


def spoil(monkeypatch, owner, name, how=BREAKS["too large"], on_hand=TANKS):
    """Break a routine, for fleets of that size alone."""
    sound = getattr(owner, name)

    def broken(*given):
        pmf = sound(*given)
        return how(pmf) if pmf.shape[-1] == on_hand + 1 else pmf

    monkeypatch.setattr(owner, name, broken)


@pytest.fixture
def broken(monkeypatch):
    spoil(monkeypatch, forecaster, "withheld")


def answer(command, files, *flags):
    result = run(command, *files, *flags, "--json")
    assert result.status == 0, result.err
    (doubt,) = (it for it in result.json["doubts"] if OURS in str(it))
    assert "Tank" in str(doubt)
    return result.json, {it["equipment"]: it for it in result.json["fleets"]}


@pytest.mark.parametrize("how", BREAKS)
def test_forecast_withholds_the_broken_fleet_alone(monkeypatch, files, how):
    spoil(monkeypatch, forecaster, "withheld", BREAKS[how])
    _, fleets = answer("forecast", files)
    tanks = fleets["Tank"]
    assert (tanks["forecast"], tanks["key_date"], tanks["period"]["p_goal"]) == ([], None, None)
    assert (tanks["mc"], OURS in tanks["explanation"]) == (TANKS - 1, True)
    assert len(fleets["Truck"]["forecast"]) == 30


@pytest.mark.parametrize("figure", ["mean", "quantile"])
def test_a_count_beyond_the_fleet_is_refused(monkeypatch, figure):
    pmf = np.array([[0.5, 0.5]])
    assert check_distribution(pmf, 1) is pmf
    monkeypatch.setattr(counts, figure, lambda *given: np.array([2]))
    with pytest.raises(UnsoundError, match="not from 0 to 1"):
        check_distribution(pmf, 1)


def test_availability_and_its_mix(broken, files):
    found, fleets = answer("availability", files, "--need", "Tank=9", "--need", "Truck=18")
    tanks = fleets["Tank"]
    assert (tanks["forecast"], tanks["down"], tanks["average_availability"]) == ([], [], None)
    assert (tanks["up_now"], found["mix"]["p_all"]) == (TANKS - 1, None)
    assert [it["p_met"] is None for it in found["mix"]["needs"]] == [False, True]
    said = " ".join(run("availability", *files).out.split())
    assert OURS in said
    assert "too little history" not in said


def test_a_total_of_sound_forecasts_is_checked_too(monkeypatch, files):
    spoil(monkeypatch, mix, "total_pmf")
    found, fleets = answer("availability", files)
    assert (len(fleets["Tank"]["forecast"]), found["mix"]["p_all"]) == (30, None)


def test_backtest(broken, files):
    _, fleets = answer("backtest", files)
    assert (fleets["Tank"]["skill"], OURS in fleets["Tank"]["explanation"]) == (None, True)
    assert fleets["Truck"]["horizons"]


@pytest.mark.parametrize("only_after", [False, True])
def test_the_plan_keeps_its_steps_and_loses_their_odds(monkeypatch, files, only_after):
    if only_after:
        sound = forecaster.BlendedForecaster.on_day_with

        def after(*given):
            with monkeypatch.context() as patch:
                spoil(patch, forecaster, "withheld")
                return sound(*given)

        monkeypatch.setattr(forecaster.BlendedForecaster, "on_day_with", after)
    else:
        spoil(monkeypatch, forecaster, "withheld")
    _, fleets = answer("plan", files, "--on", day(20).date(), "--goal", "100%")
    tanks, (step,) = fleets["Tank"], fleets["Tank"]["actions"]
    assert {*tanks["baseline"].values(), *tanks["planned"].values(), step["mean"]} == {None}
    assert (step["serials"], OURS in tanks["explanation"]) == (["T0"], True)
    assert 17 < fleets["Truck"]["baseline"]["mean"] < 20


@pytest.mark.parametrize("alone", [False, True])
def test_the_briefing_gives_the_status_and_owns_the_fault(broken, files, tmp_path, alone):
    target = tmp_path / "briefing.html"
    found = readiness.brief(readiness.load(files[:3] if alone else files), output=target)
    page = target.read_text(encoding="utf-8").replace("&#39;", "'")
    assert [it.fleet for it in found.warnings if it.doubt] == ["Tank"]
    assert f"{OURS} Only the status is shown." in page
    assert "11 of 12 tanks have no open order" in page
    assert ("The chance of meeting the goal that day is" in page) != alone
    for blame in ("about the data", "data is in doubt", "too little history", "two weeks"):
        assert blame not in page


def test_cell_functions_show_an_error_and_say_why(broken, monkeypatch):
    spoil(monkeypatch, alternating, "count_pmf")
    spoil(monkeypatch, chain, "two_binomials")
    data = [["On Hand", "MC"], *([TANKS, 10 + it % 3] for it in range(30))]
    orders = ORDERS[["Serial", "Opened", "Closed"]].map(lambda it: None if pd.isna(it) else str(it))
    orders = [list(orders), *orders.astype(object).where(orders.notna(), None).to_numpy().tolist()]
    serials = [[f"T{number}"] for number in range(TANKS)]
    for name, given in {
        "RDY_FORECAST": {"data": data, "days": 7},
        "RDY_PGOAL": {"data": data},
        "RDY_AVAILABILITY": {"orders": orders, "days": 7, "serials": serials},
        "RDY_UPTIME": {"days_up": 9, "days_down": 2, "on_hand": TANKS, "up_now": 9, "days": 7},
        "RDY_PROJECT": {"p1": 0.9, "p2": 0.5, "on_hand": TANKS, "mc": 9, "days": 7},
    }.items():
        assert call(name, figure="mean", **given) == "#NUM!"
        assert OURS in call(name, figure="why", **given)
    assert call("RDY_PLAN", data, "mean") == "#N/A"
    assert OURS in call("RDY_PLAN", data, "sentence")
