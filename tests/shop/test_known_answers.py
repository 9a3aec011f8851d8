"""The simulation against queueing theory, scipy's distributions and a SimPy model."""

import math
from dataclasses import replace

import numpy as np
import pytest
import simpy_shop
from scipy import integrate, stats
from shops import KERNEL, exponential, fixed, part, shop, sortie, total

from readiness.calc.shop import Multipliers, Order, Runs, Shift, Time, simulate
from readiness.calc.shop.single import Runner
from readiness.calc.shop.terms import Cause, Happening, Pool, Spent, Work

pytestmark = KERNEL


def always_running(machine, running, fleet, repairmen, days=1000, **policy):
    missions = [sortie(0, 24, per_day=running, scrub=23.999 if running == fleet else 0)]
    shifts = [Shift(centre="Shop", seniors=repairmen)]
    scenario = shop([machine], missions, fleet, days, shifts, breakdowns_end_sorties=True, **policy)
    return replace(scenario, warm_up_days=30)


def machine(life, repair, **given):
    return part(between_faults=exponential(life), job_hours=exponential(repair), **given)


@pytest.mark.parametrize(("machines", "repairmen", "repair"), [(1, 1, 10), (6, 1, 8), (20, 3, 9)])
def test_the_machine_repairman_model(machines, repairmen, repair):
    weights = np.cumprod(
        [1, *((machines - n) / 50 * repair / min(n + 1, repairmen) for n in range(machines))]
    )
    working = (machines - np.arange(machines + 1)) @ weights / weights.sum()
    scenario = always_running(
        machine(50, repair), machines, machines, repairmen, job_order=Order.OLDEST
    )
    found = simulate(scenario, Runs(20))
    assert found.ready_items.mean == pytest.approx(working, rel=0.01)


def erlang_b(servers, load):
    return stats.poisson.pmf(servers, load) / stats.poisson.cdf(servers, load)


@pytest.mark.parametrize(("servers", "load"), [(1, 0.6), (3, 2.1)])
def test_the_erlang_c_wait(servers, load):
    # Spare items keep five running at all times, so failures come as a Poisson stream.
    scenario = always_running(machine(10, 2 * load), 5, 60, servers, job_order=Order.OLDEST)
    found = simulate(scenario, Runs(12))
    blocked = erlang_b(servers, load)
    waits = blocked / (1 - load / servers * (1 - blocked))
    wait = total(found, "job_hours")[Spent.WAIT_PEOPLE] / total(found, "jobs").sum()
    assert wait == pytest.approx(waits * 2 * load / (servers - load), rel=0.05)


def test_missions_are_lost_as_in_erlangs_system():
    # Missions come on the hour, so this is Palm and Takács's form of the loss formula.
    items, mean = 3, 2.5
    missions = [replace(sortie(hour), hours=exponential(mean)) for hour in range(24)]
    survive = np.exp(-np.arange(1, items + 1) / mean)
    terms = np.cumprod([1, *((1 - survive) / survive)])
    lost = 1 / sum(math.comb(items, n) * term for n, term in enumerate(terms))
    found = simulate(shop(missions=missions, fleet=items, days=500), Runs(10))
    assert 1 - found.mission_completion.mean == pytest.approx(lost, rel=0.03)


def test_the_wait_under_shortest_job_first():
    rate, mean = 2, 0.35

    def wait(hours):
        load = rate * mean * stats.gamma.cdf(hours / mean, 2)
        return stats.expon.pdf(hours, scale=mean) * rate * mean**2 / (1 - load) ** 2

    found = simulate(always_running(machine(2.5, mean), 5, 40, 1, days=300), Runs(8))
    ours = total(found, "job_hours")[Spent.WAIT_PEOPLE] / total(found, "jobs").sum()
    assert ours == pytest.approx(integrate.quad(wait, 0, 20)[0], rel=0.05)


@pytest.mark.parametrize("lead_time", [fixed(100), Time.weibull(0.886, 94.2)])
def test_backorders_follow_palms_theorem(lead_time):
    stocked = machine(200, 0.01, replace_share=1, spares=3, resupply_hours=lead_time)
    found = simulate(always_running(stocked, 8, 30, 5, days=2000), Runs(20))
    on_order = stats.poisson(8 / 200 * lead_time.mean)
    backorders = on_order.expect(lambda count: np.maximum(count - 3, 0))
    assert 30 - found.ready_items.mean == pytest.approx(backorders, rel=0.05)


@pytest.mark.parametrize(
    ("time", "peer"),
    [
        (exponential(2), stats.expon(scale=2)),
        (Time.weibull(0.862, 1.9), stats.weibull_min(0.862, scale=1.9)),
        (Time.lognormal(2, 1), stats.lognorm(math.sqrt(math.log(1.25)), scale=2 / math.sqrt(1.25))),
        (Time.gamma(2, 1), stats.gamma(4, scale=0.5)),
        (Time.gamma(1, 1.25), stats.gamma(0.64, scale=1.5625)),
        (Time.triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
        (Time.uniform(1, 3), stats.uniform(1, 2)),
        (Time.table([(0.75, 1), (1, 5)]), stats.rv_histogram(([3, 1], [0, 1, 5]), density=False)),
    ],
)
def test_times_follow_their_distributions(time, peer):
    scenario = shop(missions=[replace(sortie(), hours=time, per_day=20)], fleet=30, days=250)
    moves = Runner(scenario).trace(1, 0, None, None)
    moves = moves[moves["happening"] == Happening.MOVED]
    moves = moves[np.argsort(moves["aircraft"], kind="stable")]
    flying = (moves["detail"][:-1] == Pool.FLYING) & (np.diff(moves["aircraft"]) == 0)
    hours = np.diff(moves["hour"])[flying]
    assert len(hours) > 4900
    assert stats.kstest(hours, peer.cdf).pvalue > 0.01
    assert time.mean == pytest.approx(peer.mean())


ERRING = {"replace_share": 0.4, "type1_rate": 0.25, "type2_rate": 0.1, "bad_part_rate": 0.15}


def rates(multipliers):
    """Of faults by cause, and of jobs by kind, in a thousand operating hours."""
    recorded = machine(10, 0.5, errors_included=True, between_no_defects=exponential(50), **ERRING)
    scenario = always_running(replace(recorded, troubleshoot_share=0.2), 4, 12, 9, days=400)
    found = simulate(replace(scenario, multipliers=multipliers), Runs(20))
    thousands = total(found, "operating_hours") / 1000
    effort = total(found, "unscheduled_man_hours") / total(found, "jobs").sum()
    return total(found, "faults") / thousands, total(found, "jobs") / thousands, effort


def test_the_recorded_mtbf_and_error_rates_come_back_out():
    faults, jobs, _ = rates(Multipliers())
    assert jobs[: Work.CANNIBALISATION] == pytest.approx([0.2 * 90, 60, 40, 20], rel=0.03)
    assert faults == pytest.approx([74.6, 10, 20, 10, 5.4], rel=0.04)


def test_each_multiplier_scales_its_own_input_and_leaves_actual_defects_alone():
    halves = dict.fromkeys(("type1_errors", "no_defect", "repair_time"), 0.5)
    faults, _, effort = rates(Multipliers(type2_errors=0, bad_parts=0, **halves))
    assert faults == pytest.approx([74.6, 5, 10, 0, 0], rel=0.04)
    assert effort == pytest.approx(0.25, rel=0.02)
    assert rates(Multipliers(failures=2))[0][Cause.DEFECT] == pytest.approx(149.2, rel=0.03)


def test_a_simpy_model_of_the_same_squadron_agrees():
    days = 180
    theirs = [simpy_shop.run(days, seed) for seed in range(16)]
    ours = simpy_shop.kernel_runs(days, 100)
    for key in theirs[0]:
        a, b = ([run[key] for run in runs] for runs in (ours, theirs))
        assert stats.ttest_ind(a, b).pvalue > 0.01, key
