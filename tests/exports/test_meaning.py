"""Exports whose rows do not mean what they seem to. The files are invented."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from cell_calls import call
from readiness.analysis.study import Options
from readiness.analysis.study.study import open_study
from readiness.workbook.problems import doubts_of
from support import run

CASES = Path(__file__).parent / "cases"
BOOKED = "orders_not_yet_started_count_as_down"
PLANNED_ENDS = "run_of_planned_ends_moves_as_of"
AFTERWARDS = "breakdowns_entered_afterwards_dropped"


def case(name):
    return pd.read_csv(next((CASES / name).iterdir()), dtype=str, keep_default_na=False)


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.status == 0, result.out
    return result.json


def slant(study):
    (subject,) = study.subjects
    last = subject.fleet.reports.iloc[-1]
    return last["MC"], last["On Hand"], str(study.record.now.date())


def new_doubts(study):
    return [it for it in doubts_of(study.problems) if not it.startswith("No Fleet table")]


@pytest.fixture
def files(tmp_path):
    def write(*tables):
        paths = [tmp_path / f"table{at}.csv" for at in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            text = table if isinstance(table, str) else table.to_csv(index=False)
            path.write_text(text, encoding="utf-8")
        return paths

    return write


@pytest.fixture
def studied(files):
    return lambda *tables: open_study(files(*tables), Options())


@pytest.mark.parametrize(
    ("name", "expected"),
    [(BOOKED, "10/12"), (PLANNED_ENDS, "18/30"), ("serial_spelled_two_ways", "5/6")],
)
def test_a_cell_gives_the_right_slant_whatever_the_order_of_the_rows(name, expected):
    rows = case(name).sample(frac=1, random_state=1)
    assert call("RDY_STATUS", [list(rows), *rows.to_numpy().tolist()], figure="slant") == expected


@pytest.mark.parametrize("listed", [False, True])
def test_vans_that_joined_late_are_not_wearing_out(listed, files):
    orders = case("late_joiners_fake_wear")
    paths = files(orders, *[orders[["Serial"]].drop_duplicates()] * listed)
    (group,) = answer("trend", *paths)["groups"]
    assert (group["verdict"], group["failures"]) == ("steady", 185)
    opened = pd.to_datetime(orders["Opened"])
    gap = opened.groupby(orders["Serial"]).diff().mean() / pd.Timedelta(days=1)
    assert group["exposure"] / 185 == pytest.approx(gap, rel=0.05)


def test_the_past_counts_hold_a_van_only_from_when_it_joined(studied):
    study = studied(case("late_joiners_fake_wear"))
    on_hand = study.subjects[0].fleet.reports["On Hand"]
    assert (on_hand.iloc[0], on_hand.iloc[-1], new_doubts(study)) == (2, 6, [])


def test_vans_whose_orders_stop_are_a_doubt_and_stay_on_hand(studied):
    orders = case("late_joiners_fake_wear")
    day = pd.Timestamp("2025-01-01") - (
        pd.to_datetime(orders["Opened"]) - pd.Timestamp("2019-01-01")
    )
    study = studied(orders.assign(Opened=day, Closed=day))
    assert slant(study)[:2] == (6, 6)
    assert "On Hand may be 4 too high" in new_doubts(study)[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it,
        lambda it: it.drop(columns="System status"),
        lambda it: it.drop(columns="Basic start date"),
        lambda it: it.replace({"CRTD": "Scheduled"}).drop(columns="Basic start date"),
        lambda it: it.replace({"CRTD": "REL", "Preventive": "Inspection"}),
        lambda it: it.rename(columns={"Created On": "Opened", "Basic start date": "Target Start"}),
        lambda it: (
            it.replace({"CRTD": "REL"})
            .assign(**{"Actual Start": it["Created On"].mask(it["Order Type"] == "Preventive")})
            .drop(columns="Basic start date")
        ),
    ],
)
def test_planned_work_that_has_not_begun_keeps_nothing_down(change, studied):
    study = studied(change(case(BOOKED)))
    assert (slant(study), new_doubts(study)) == ((10, 12, "2025-05-04"), [])


def test_planned_starts_with_no_date_of_creation_do_not_move_the_as_of_date(studied):
    assert slant(studied(case(BOOKED).drop(columns="Created On"))) == (10, 12, "2025-05-04")


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it.replace({"Preventive": "Corrective"}),
        lambda it: it.replace({"CRTD": "In Progress"}),
        lambda it: it.assign(Deadlined="Yes"),
    ],
)
def test_a_broken_item_is_down_however_late_its_repair_is_planned(change, studied):
    study = studied(change(case(BOOKED)))
    assert (slant(study)[:2], new_doubts(study)) == ((2, 12), [])


def test_a_finished_service_was_down_from_its_start_and_not_from_its_creation(studied):
    orders = case(BOOKED)
    orders.loc[23, ["Order Type", "Created On"]] = "Preventive", "2025-03-01"
    job = studied(orders).record.jobs.loc[23]
    assert (job["Closed"] - job["Opened"]).days == 3


def test_a_new_workbook_keeps_planned_work_from_counting_as_down(tmp_path):
    made = run("new", tmp_path / "new.xlsx", "--from", CASES / BOOKED)
    assert "It gives the same status as the tracker." in made.out


def test_far_starts_of_an_unknown_type_are_a_question_that_its_remedy_settles(files):
    orders = case(BOOKED).replace({"Preventive": "ZP02", "CRTD": "REL"})
    paths = files(orders)
    refused = run("status", *paths)
    assert (refused.status, "Are 8 items" in refused.err) == (1, True)
    assert '--map "Type:ZP02=Scheduled"' in refused.err
    assert "10 of 12" in run("status", *paths, "--map", "Type:ZP02=Scheduled").out
    said = orders.assign(Deadlined=np.where(orders["Order Type"] == "ZP02", "No", "Yes"))
    assert "10 of 12" in run("status", *files(said)).out
    assert "9 of 12" in run("status", *files(orders, "Date,On Hand,MC\n2025-05-04,12,9")).out


@pytest.mark.parametrize(
    "change",
    [
        lambda it: it,
        lambda it: it.drop(columns="Order Status"),
        lambda it: it.replace({"RLSD": "FRG", "COMP": "ERL"}),
    ],
)
def test_a_run_of_planned_ends_leaves_the_orders_open(change, studied):
    assert slant(studied(change(case(PLANNED_ENDS)))) == (18, 30, "2023-09-06")


def test_one_planned_end_is_known_by_not_being_marked_finished(studied):
    assert slant(studied(case(PLANNED_ENDS).head(62))) == (29, 30, "2023-09-06")


def of_serials(*serials):
    days = pd.date_range("2025-03-01", periods=len(serials))
    return pd.DataFrame({"Serial": serials, "Opened": days, "Closed": days})


@pytest.mark.parametrize(
    ("serials", "items", "doubts"),
    [
        (("HQ-6", "hq 6", "HQ6", "H.Q. 6", "HQ_6", "HQ–6"), 1, 0),
        (("87-0123", "870123", "87 0123"), 1, 0),
        (("0010004711", "10004711"), 1, 0),
        (("1-11", "11-1", "A1", "A10", "B1"), 5, 0),
        (("12-3456", "123-456", "123456"), 3, 1),
        (("A01", "A1"), 2, 1),
    ],
)
def test_spellings_are_one_item_only_where_they_cannot_be_two(serials, items, doubts, studied):
    study = studied(of_serials(*serials))
    assert (slant(study)[1], len(new_doubts(study))) == (items, doubts)


def test_fleet_gives_the_spelling_and_keeps_apart_what_it_lists_apart(studied):
    orders = of_serials("b 7", "B7", "C4", "A-1", "A1", "A 1").assign(Closed="")
    study = studied(orders, "Serial\nB-7\nC-04\nA-1\nA1\nD9")
    assert study.record.orders["Serial"].tolist() == ["B-7", "B-7", "C-04", "A-1", "A1", "A 1"]
    assert slant(study)[:2] == (1, 5)


def test_a_part_finds_its_order_by_another_spelling(studied):
    parts = "Serial,Stock Number,Ordered,Received\nKXB 7,123,2025-03-01,"
    record = studied(of_serials("KX-B7").assign(Closed=""), parts).record
    assert record.waits["awaited"].tolist() == [True]


def test_each_fleet_keeps_its_own_spelling(studied):
    orders = of_serials("A1", "A-1").assign(Unit=["North", "South"])
    study = studied(orders, "Unit,Serial\nNorth,A-1\nSouth,A1")
    assert study.record.failures["Serial"].tolist() == ["A-1", "A1"]


def test_a_transaction_closes_an_order_that_was_opened_in_another_spelling(studied):
    log = "Date,Transaction,Serial,Category\n2025-03-01,0/A,T-1,M\n2025-03-04,9/C,T 1,M"
    assert slant(studied(log))[:2] == (1, 1)


def test_a_service_finds_its_item_in_another_spelling(studied):
    services = "Start,End,Serial\n2025-04-01,2025-04-03,b 7"
    (subject,) = studied(of_serials("B-7"), "Serial\nB-7", services).subjects
    assert [it.serial for it in subject.sources.calendar.services] == ["B-7"]


def test_events_are_of_one_item_unless_each_spelling_has_its_own_end(files):
    rows = "Serial,Age,Event\nP-1,10,failure\nP 1,30,failure\nP1,50,end\nQ-1,40,end\nQ1,60,end"
    (group,) = answer("trend", *files(rows))["groups"]
    assert (group["items"], group["failures"], group["exposure"]) == (3, 2, 150)


def test_breakdowns_entered_afterwards_are_failures_with_no_repair_time():
    folder, rows = CASES / AFTERWARDS, case(AFTERWARDS)
    assert answer("trend", folder)["groups"][0]["failures"] == 30
    assert answer("rates", folder)["groups"][0]["failures"] == 30
    assert answer("durations", folder, "--resamples", 0)["groups"][0]["n"] == 20
    assert call("RDY_STATUS", [list(rows), *rows.to_numpy().tolist()], figure="slant") == "4/4"


def test_dates_that_are_reversed_by_a_slip_or_throughout_are_still_set_aside(studied):
    rows = case(AFTERWARDS)
    rows.loc[1, "Actual Finish Date"] = "2023-02-21 07:00"
    assert len(studied(rows).record.failures) == 29
    assert studied(rows[rows["Type"] == "Breakdown"]).record.failures.empty


def test_an_order_marked_open_is_not_closed_by_a_date_before_it_opened(studied):
    rows = case(AFTERWARDS).assign(Status="")
    rows.loc[28, "Status"] = "Open"
    assert slant(studied(rows))[:2] == (3, 4)


def test_what_was_found_failed_after_a_late_entry_failed_since_that_entry():
    lower, upper, entry = case("found_failed_after_late_entry").astype(float).to_numpy().T

    def misfit(logs):
        life = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        each = np.where(lower == upper, life.pdf(upper), life.sf(entry) - life.sf(upper))
        return -np.log(each / life.sf(entry)).sum()

    best = np.exp(optimize.minimize(misfit, [0.5, 6]).x)
    found = answer("durations", CASES / "found_failed_after_late_entry", "--resamples", 0)
    fit = found["groups"][0]["weibull"]
    assert [fit["shape"], fit["scale"]] == pytest.approx(best, rel=1e-4)
    assert best == pytest.approx([1.786, 476.2], rel=1e-3)


def test_one_order_from_years_before_does_not_flatter_a_scenario(files, tmp_path):
    """Each of ten items is down for 7 days in 50, so the fleet is 86% ready."""
    opened = pd.date_range("2025-01-01", periods=73, freq="5D")
    orders = pd.DataFrame({"Serial": [f"T{at % 10}" for at in range(73)], "Opened": opened})
    orders["Closed"] = opened + pd.Timedelta(days=7)
    orders.loc[73] = "T3", pd.Timestamp("2022-01-01"), pd.Timestamp("2024-12-31")
    found = answer("scenario", *files(orders), "-o", tmp_path / "s.xlsx")
    assert found["observed_or_rate"] == pytest.approx(0.86, abs=0.005)


@pytest.mark.parametrize(
    "codes", [{"Corrective": "PM01"}, {"Corrective": "PM01", "Preventive": "PM02"}]
)
def test_orders_of_unknown_types_with_their_own_starts_keep_the_as_of_date(codes, files):
    orders = pd.read_csv(CASES / "orders_not_yet_started_count_as_down" / "orders.csv").replace(
        codes
    )
    said = run("status", *files(orders)).out
    assert "On 4 May 2025, 10 of 12 have no open order that counts yet" in said
