"""Type d errors from malfunction codes, on synthetic work orders whose truth is known."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats
from shops import sample

import readiness
from readiness.workbook.malfunction_codes import codes_in
from support import run

# Orders 2, 9 and 13 are definite, and 4 and 6 probable. Of 12 corrective jobs, 11 have a code.
WORKED = """\
Work Order,Serial,Opened,Closed,Type,Trade,Malfunction Code,Why
1,A1,2026-03-02,2026-03-03,Corrective,Hull,020,wear
2,A1,2026-03-20,2026-03-21,Corrective,Hull,246,definite with no work before it
3,A2,2026-03-02,2026-03-06,Scheduled,Services,,a service
4,A2,2026-03-08,2026-03-09,Corrective,Hull,105,two days after the service
5,A3,2026-03-02,2026-03-04,Corrective,Turret,070,broken
6,A3,2026-03-04,2026-03-05,Corrective,Hull,730,on the day that another trade finished
7,A3,2026-03-08,2026-03-09,Corrective,Hull,127,three days after
8,A4,2026-03-07,2026-03-07,Corrective,Hull,106,only other vehicles had work
9,A4,2026-03-08,2026-03-09,Corrective,Hull,086,definite and after work: counted once
10,A5,2026-03-10,2026-03-10,Corrective,Hull,093,found together with the next
11,A5,2026-03-10,2026-03-10,Corrective,Hull,410,found together with the last
12,A6,2026-03-11,2026-03-12,Corrective,Hull,,no code
13,A7,2026-03-12,2026-03-13,Corrective,Turret,301,the code is on the lesser line of a job
13,A7,2026-03-12,2026-03-14,Corrective,Hull,020,the leading line
14,A8,2026-03-12,2026-03-13,Scheduled,Services,246,not corrective
"""


def worked():
    return pd.read_csv(io.StringIO(WORKED), dtype=str).drop(columns="Why")


def fleet_of(orders, **options):
    (fleet,) = readiness.error_rates(readiness.load(orders, **options)).data["fleets"]
    return fleet


def counts(rates):
    return [rates["type_d"][key] for key in ("definite", "probable", "cases", "out_of")]


def saved(orders, folder):
    orders.to_csv(folder / "orders.csv", index=False)
    return folder / "orders.csv"


def test_the_worked_example(tmp_path):
    (fleet,) = run("error-rates", saved(worked(), tmp_path), "--json").json["fleets"]
    assert (fleet["orders"], counts(fleet)) == (12, [3, 2, 5, 11])
    found = [fleet["type_d"][key] for key in ("rate", "low", "high")]
    assert found == pytest.approx([5 / 11, *stats.binomtest(5, 11).proportion_ci()])
    (hull,) = fleet["trades"]
    assert (hull["name"], counts(hull)) == ("Hull", [3, 2, 5, 10])


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_the_rows_does_not_matter(seed):
    shuffled = worked().sample(frac=1, random_state=seed, ignore_index=True)
    assert counts(fleet_of(shuffled)) == [3, 2, 5, 11]


def test_each_code_of_the_reports_two_tables_and_no_other():
    every = np.arange(1, 1000)
    service = pd.DataFrame({"Serial": every, "Opened": "2026-03-02", "Type": "Scheduled"})
    faults = service.assign(Opened="2026-03-03", Type="Corrective", MALF=every)
    orders = pd.concat([service, faults]).assign(Closed=lambda it: it["Opened"])
    assert counts(fleet_of(orders)) == [7, 8, 15, 999]
    definite, probable = [86, 87, 246, 301, 304, 651, 931], [93, 105, 106, 108, 127, 135, 410, 730]
    assert counts(fleet_of(orders[orders["Serial"].isin(definite)])) == [7, 0, 7, 7]
    assert counts(fleet_of(orders[orders["Serial"].isin(probable)])) == [0, 8, 8, 8]


@pytest.mark.parametrize(
    ("work", "found", "counted"),
    [
        ({"Closed": "2026-03-05"}, "2026-03-07", 1),
        ({"Closed": "2026-03-05"}, "2026-03-08", 0),
        ({"Closed": "2026-03-05"}, "2026-03-04", 0),
        ({"Closed": "2026-03-05 14:10"}, "2026-03-07 14:10", 1),
        ({"Closed": "2026-03-05 14:10"}, "2026-03-07 14:11", 0),
        ({"Closed": "2026-03-05 14:10"}, "2026-03-05 14:09", 0),
        ({"Closed": "2026-03-05"}, "2026-03-07 23:00", 1),
        ({"Closed": "2026-03-05 14:10"}, "2026-03-05", 1),
        ({"Closed": "2026-03-05 23:00"}, "2026-03-08", 0),
        ({"Opened": "2026-03-05 08:00", "Closed": "2026-03-05 09:00"}, "2026-03-05 11:00", 1),
        ({"Opened": "2026-03-05", "Closed": "2026-03-05"}, "2026-03-05", 0),
        ({"Closed": "2026-03-05", "Serial": "A2"}, "2026-03-06", 0),
        ({"Closed": "2026-03-05", "Equipment": "Truck", "Type": "PM"}, "2026-03-06", 0),
        ({"Closed": "2026-03-05", "Component": "Radio"}, "2026-03-06", 1),
        ({"Closed": "2026-03-05", "Type": "Modification"}, "2026-03-06", 1),
        ({"Closed": "2026-03-05", "Status": "Cancelled"}, "2026-03-06", 0),
        ({"Status": "Open"}, "2026-03-03", 0),
        ({"Status": "Closed"}, "2026-03-03", 1),
    ],
)
def test_the_work_that_a_probable_code_must_follow(work, found, counted):
    own = {"Equipment": "Tank", "Serial": "A1", "Component": "Engine"}
    fault = {"Opened": found, "Closed": "2026-03-09", "Malfunction Code": "105"}
    orders = pd.DataFrame([own | fault, own | {"Opened": "2026-03-02"} | work])
    assert counts(fleet_of(orders)) == [0, counted, counted, 1]


def test_a_code_is_unknown_until_its_job_has_closed():
    assert counts(fleet_of(worked(), as_of="2026-03-20")) == [2, 2, 4, 10]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        *((it, [20]) for it in ("020", "20", "20.0", "20,0", "'020", "020 - worn", "20-worn")),
        *((it, [20]) for it in ("020 Worn", "020: worn", "Worn (020)", "020 - worn, 105 hours")),
        *((it, [20, 246]) for it in ("020, 246", "020/246", "020 - worn; 246 - faulty work")),
        *((it, []) for it in ("", "0", "000", "worn", "1050", "105.5", "-105", "105-22", "P0105")),
        *((it, []) for it in ("105mm breech", "2 bolts missing", "2026-03-05")),
    ],
)
def test_how_a_code_may_be_written(text, codes):
    assert codes_in(text) == codes


@pytest.mark.parametrize("header", ["Malfunction Code", "MAL_CODE", "How Mal", "Failure Code"])
def test_codes_are_read_from_a_workbook_as_text_or_numbers(tmp_path, header):
    written = ["086", 86, 86.0, "086 - handling", 20.0, None, "#N/A"]
    orders = pd.DataFrame({"Serial": list("ABCDEFG"), "Opened": "2026-03-02", header: written})
    orders.to_excel(tmp_path / "orders.xlsx", index=False)
    fleet = fleet_of(tmp_path / "orders.xlsx")
    assert (fleet["orders"], counts(fleet)) == (7, [4, 0, 4, 5])


@pytest.mark.parametrize(("value", "is_code"), [("PUMPS", False), ("1001", False), ("246", True)])
def test_a_failure_code_is_still_the_component(value, is_code):
    fleet = fleet_of(worked().drop(columns="Malfunction Code").assign(FAILURECODE=value))
    assert [it["name"] for it in fleet["components"]] == [value]
    assert (fleet["type_d"] is not None) == is_code


@pytest.mark.parametrize("column", [{}, {"Malfunction Code": ""}, {"Malfunction Code": "worn"}])
def test_with_no_codes_there_is_no_rate_and_the_column_is_named(tmp_path, column):
    path = saved(worked().drop(columns="Malfunction Code").assign(**column), tmp_path)
    (fleet,) = run("error-rates", path, "--json").json["fleets"]
    assert (fleet["type_d"], fleet["trades"][0]["type_d"]) == (None, None)
    (said,) = [it for it in run("error-rates", path).out.splitlines() if "Type d" in it]
    assert "not measured" in said
    assert "Malfunction Code" in said


def test_another_header_can_be_mapped(tmp_path):
    path = saved(worked().rename(columns={"Malfunction Code": "Cause"}), tmp_path)
    found = run("error-rates", path, "--map", "Cause=Malfunction Code", "--json").json
    assert counts(found["fleets"][0]) == [3, 2, 5, 11]


def test_codes_of_another_list_are_not_taken_for_a_clean_record(tmp_path):
    path = saved(worked().assign(**{"Malfunction Code": 4}), tmp_path)
    assert "another list" in run("error-rates", path).out


def test_the_terminal_and_the_workbook_give_the_rate_and_the_orders_behind_it(tmp_path):
    path = saved(worked(), tmp_path)
    said = run("error-rates", path).out
    assert "Type d error rate of 45.5%" in said
    assert "it would be 41.7%" in said
    assert run("error-rates", path, "-o", tmp_path / "out.xlsx").status == 0
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["The fleet"].values)
    headers, hull = (next(row for row in rows if row[0] == it) for it in ("Trade", "Hull"))
    assert headers[:9:3] == ("Trade", "Low", "Low")
    assert hull[headers.index("Type d")] == 0.5
    listed = [row[0] for row in rows if {"Definite", "Probable"} & set(row)]
    assert listed == ["6", "4", "9", "13", "2"]


def test_the_summary_of_many_fleets_has_type_d_too(tmp_path):
    orders = pd.concat([worked().assign(Equipment=it) for it in ("Tank", "Truck", "Radio")])
    orders["Malfunction Code"] = orders["Malfunction Code"].where(orders["Equipment"] == "Tank")
    said = run("error-rates", saved(orders, tmp_path)).out
    assert "Tank: Malfunction codes put 5 of 11" in said
    assert "2 fleets with no Malfunction Code" in said
    said = run("error-rates", saved(orders.drop(columns="Malfunction Code"), tmp_path)).out
    assert said.count("need a Malfunction Code column") == 1


def test_with_no_closed_dates_the_rate_is_said_to_be_low(tmp_path):
    said = run("error-rates", saved(worked().drop(columns="Closed"), tmp_path)).out
    assert "4 of 11 coded orders" in said
    assert "It may be too low" in said


def test_a_new_workbook_has_the_column_only_to_carry_codes(tmp_path):
    blank, carried = tmp_path / "blank.xlsx", tmp_path / "carried.xlsx"
    assert run("new", blank).status == 0
    assert "Malfunction Code" not in next(openpyxl.load_workbook(blank)["Work Orders"].values)
    assert run("new", carried, "--from", saved(worked(), tmp_path)).status == 0
    assert counts(fleet_of(carried)) == [3, 2, 5, 11]


def simulated(items=60, days=730):
    """Faults come 60 days apart. 8% are definite errors, and 20% are loose bolts from wear.

    One job in ten leaves a bolt loose, which another trade finds within two days.
    """
    draws, rows = np.random.default_rng(5), []
    for item in range(items):
        day, induced = draws.exponential(60), False
        while day < days:
            code = 105 if induced else draws.choice([246, 105, 20], p=[0.08, 0.2, 0.72])
            closed = day + draws.uniform(0.1, 6)
            trade = f"Trade {len(rows) % 2}"
            rows.append((f"A{item}", day, closed, trade, code, induced or code == 246))
            induced = draws.random() < 0.1
            day = closed + (draws.uniform(0, 2) if induced else draws.exponential(60))
    orders = pd.DataFrame(rows, columns=["Serial", "Opened", "Closed", "Trade", "MALF", "error"])
    for name in ("Opened", "Closed"):
        orders[name] = pd.Timestamp("2024-01-01") + pd.to_timedelta(orders[name], "D")
    return orders.drop(columns="error"), orders["error"].mean()


@pytest.mark.parametrize("resolution", ["min", "D"])
def test_a_simulated_rate_is_recovered(resolution):
    orders, truth = simulated()
    dates = {name: orders[name].dt.floor(resolution) for name in ("Opened", "Closed")}
    found = fleet_of(orders.assign(**dates))["type_d"]
    # Wear that happens to show just after work is counted too: about 0.6% of the orders.
    assert found["rate"] == pytest.approx(truth + 0.006, abs=0.007)
    assert found["low"] < 0.1 + 0.9 * 0.08 < found["high"]


@pytest.mark.parametrize("uncoded", [0, 0.9])
def test_a_draft_takes_the_larger_rate_if_most_orders_have_codes(tmp_path, uncoded):
    orders = simulated()[0].drop(columns="Trade")
    orders["MALF"] = orders["MALF"].mask(orders.index < uncoded * len(orders))
    fleet = fleet_of(orders)
    assert fleet["type_d"]["rate"] > fleet["type2"]["rate"] + 0.01
    readiness.scenario(readiness.load(orders), output=tmp_path / "draft.xlsx")
    (component,) = sample(tmp_path / "draft.xlsx").components
    assert component.type2_rate == round(fleet["type2" if uncoded else "type_d"]["rate"], 3)
