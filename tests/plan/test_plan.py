"""The plan, from tables to its JSON and its pages."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import readiness
from benchmarks._planned_shop import promised_and_gained
from support import ROOT, run

TODAY = date(2026, 6, 1)
KEY, LATE = TODAY + timedelta(21), TODAY + timedelta(120)
LACKING = {"V1": "A", "V2": "BC", "V3": "BC", "V4": "BC", "V5": "AD"}
TRACKERS = ROOT / "tests" / "trackers" / "cases"


def report():
    rows = [
        (TODAY, serial, TODAY - timedelta(9), part, LATE)
        for serial, parts in LACKING.items()
        for part in parts
    ]
    return pd.DataFrame(
        rows, columns=["Date", "Serial", "Deadline Date", "Stock Number", "ESD"]
    ).assign(Equipment="Tank", Decision="")


def orders():
    opened = TODAY - timedelta(9)
    parts = [
        (f"W{serial}", part, opened, None, LATE) for serial, own in LACKING.items() for part in own
    ]
    return {
        "Work Orders": pd.DataFrame(
            [(f"W{it}", it, opened, None) for it in LACKING],
            columns=["Work Order", "Serial", "Opened", "Closed"],
        ),
        "Parts": pd.DataFrame(
            parts, columns=["Work Order", "Stock Number", "Ordered", "Received", "Expected"]
        ),
        "Fleet": pd.DataFrame({"Serial": [f"V{it}" for it in range(1, 21)]}),
    }


def counts(field=False):
    rng, mc, rows = np.random.default_rng(1), 37, []
    for back in range(200, -1, -1):
        out = field and 10 <= back % 30 < 17
        mc = rng.binomial(mc, 0.88 if out else 0.985) + rng.binomial(40 - mc, 0.25)
        rows.append((TODAY - timedelta(back), 40, mc, "Yes" if out else "No"))
    return pd.DataFrame(rows, columns=["Date", "On Hand", "MC", "In Field"])


def plan(tables, **keywords):
    return readiness.plan(readiness.load(tables, as_of=TODAY), on=KEY, **keywords)


def actions(result):
    return [it for fleet in result.data["fleets"] for it in fleet["actions"]]


def freed(result):
    return sorted(serial for it in actions(result) for serial in it["serials"])


@pytest.mark.parametrize(
    "tables", [{"Deadline Report": report()}, orders()], ids=["report", "orders"]
)
def test_the_worked_case(tables):
    (step,) = actions(plan(tables, expedite=2, no_exchange=True))
    assert (step["kind"], step["stock_numbers"], step["serials"]) == (
        "expedite",
        ["B", "C"],
        ["V2", "V3", "V4"],
    )
    exchanged = plan(tables, expedite=0)
    assert len(freed(exchanged)) == 2
    assert all(
        set(LACKING[it["donor"]]).isdisjoint(it["stock_numbers"]) for it in actions(exchanged)
    )
    assert "commander's leave" in str(exchanged)


def test_the_shelf_comes_first_and_a_fixed_part_stays():
    stock = pd.DataFrame({"NSN": ["A", "B"], "On Hand": [1, 0], "Exchangeable": ["No", "No"]})
    result = plan({"Deadline Report": report(), "Sheet2": stock}, expedite=0)
    assert [(it["from_shelf"], it["serials"]) for it in actions(result)] == [(True, ["V1"])]


@pytest.mark.parametrize(("held", "told"), [(1, ["V1"]), (2, ["V1", "V5"])])
def test_the_last_part_on_the_shelf_is_promised_to_one_vehicle(held, told):
    stock = pd.DataFrame({"NSN": ["A"], "On Hand": [held]})
    result = plan({"Deadline Report": report(), "Stock": stock}, expedite=0, no_exchange=True)
    (fleet,) = result.data["fleets"]
    assert [it["serial"] for it in fleet["down"] if "on_shelf" in it["flags"]] == told


def test_counts_by_day_number_beside_a_dated_list_ask_for_dates():
    numbered = counts().drop(columns="Date").assign(Day=range(1, 202), Equipment="Tank")
    result = readiness.plan(readiness.load({"Daily Status": numbered, "Deadline Report": report()}))
    assert sum("counts have day numbers" in str(it) for it in result.warnings) == 1
    assert [it["explanation"] for it in result.data["fleets"]] == [
        "To plan with the faults that are listed, give the counts dates, not day numbers.",
        "The chance of the goal cannot be given until the counts have dates.",
    ]


def test_parts_with_prices_are_not_stock():
    tables = orders()
    tables["Stock"] = tables.pop("Parts").assign(Price=5, **{"On Hand": 1})
    read = readiness.check(readiness.load(tables)).data["tables"]
    assert [it["table"] for it in read if it["sheet"] == "Stock"] == ["Parts"]


@pytest.mark.parametrize(
    ("row", "decision", "left"),
    [
        (1, "No", ["V3", "V4"]),
        (1, "No expedite", ["V1", "V5"]),
        (1, "2026-07-30", ["V3", "V4"]),
        (1, "ask S4", ["V2", "V3", "V4"]),
    ],
)
def test_a_decision_in_the_users_own_table(row, decision, left):
    rows = report()
    rows.loc[0, "Stock Number"], rows.loc[row, "Decision"] = "A", decision
    rows.loc[rows["Serial"].isin(["V1", "V5"]), "ESD"] = TODAY + timedelta(22)
    result = plan({"Deadline Report": rows}, expedite=2, no_exchange=True)
    assert freed(result) == left
    assert any("ask S4" in str(it) for it in result.warnings) == (decision == "ask S4")


def test_a_part_with_no_number_or_a_bad_date_leaves_the_rest_standing():
    tables = orders()
    tables["Parts"].loc[9] = ["WV2", None, TODAY, None, LATE]
    tables["Parts"].loc[3, "Ordered"] = tables["Parts"].loc[5, "Expected"] = "soon"
    result = plan(tables, expedite=3, no_exchange=True)
    assert freed(result) == ["V1", "V3", "V4"]
    said = " ".join(map(str, result.warnings))
    assert "V2 waits for a part with no stock number" in said
    assert said.count('"soon"') == 2


def test_a_long_repair_is_not_freed_by_its_part():
    rows = report().assign(ECD=LATE + timedelta(40))
    assert not freed(plan({"Deadline Report": rows}))


def test_counts_alone_move_a_service_and_price_the_field():
    span = {"Start": [KEY - timedelta(5)], "End": [KEY + timedelta(1)]}
    tables = {
        "Daily Status": counts(True),
        "Training Plan": pd.DataFrame(span),
        "Services": pd.DataFrame({**span, "Count": 6}),
    }
    result = plan(tables)
    (fleet,), (service, field) = result.data["fleets"], actions(result)
    assert (service["kind"], field["kind"]) == ("move_service", "leave_field")
    assert fleet["baseline"]["mean"] < service["mean"] < field["mean"]
    assert field["training_days"] == min(
        (KEY + timedelta(1) - date.fromisoformat(field["date"])).days, 7
    )
    assert "Deadline Report" in fleet["explanation"]
    without = readiness.forecast(readiness.load(tables), on=KEY).data["fleets"][0]["key_date"]
    assert fleet["baseline"]["p_goal"] == pytest.approx(without["p_goal"])
    tables["Services"]["Decision"] = "No"
    assert "move_service" not in [it["kind"] for it in actions(plan(tables))]
    assert not actions(plan({"Daily Status": counts()}, goal=0.5))


def test_a_plan_gains_most_of_what_it_promises():
    """So few shops catch only a gross error. The benchmark holds more of them to 15%."""
    promised, gained = promised_and_gained(range(8))
    assert promised > 1
    assert gained == pytest.approx(promised, rel=0.3)


def test_a_status_report_alone_gives_actions_and_no_odds(tmp_path):
    fleets = run("plan", TRACKERS / "5_esr_export.xlsx", "--json").json["fleets"]
    assert sum(len(it["down"]) for it in fleets) == 13
    steps = [step for it in fleets for step in it["actions"]]
    assert {"B33", "C14", "C34"} <= {serial for it in steps for serial in it["serials"]}
    assert {it["p_goal"] for it in steps} == {None}
    page = tmp_path / "briefing.html"
    run("brief", TRACKERS / "7_deadline_log_and_counts.xlsx", "-o", page, "--sections", "meeting")
    text = page.read_text(encoding="utf-8")
    assert "B33 should be back by 15 Jan" in text
    assert "The 13 deadlined vehicles" in text


def test_a_decision_for_a_fleet_that_is_not_there_is_named(tmp_path):
    decisions = tmp_path / "decisions.csv"
    decisions.write_text("Plan Action,Decision,Equipment\nExpedite,No,Tnak\n")
    found = run("plan", TRACKERS / "5_esr_export.xlsx", decisions, "--json").json
    assert any("cell B2" in it and '"Tnak"' in it for it in found["warnings"])
    assert "expedite" in {step["kind"] for it in found["fleets"] for step in it["actions"]}


def test_a_return_that_is_far_off_has_its_year_and_is_never_shown_as_sooner(tmp_path):
    tables, page = orders(), tmp_path / "briefing.html"
    tables["Parts"]["Expected"] = date(2027, 3, 30)
    readiness.brief(readiness.load(tables, as_of=TODAY), output=page)
    text = page.read_text(encoding="utf-8")
    assert ">30 Mar 2027<" in text
    pointed_at = re.findall(r"As things stand: \d+ \w+ \d{4}( or later)?", text)
    assert pointed_at == [" or later"] * len(LACKING)


def test_spells_with_no_record_of_parts_are_not_called_repair():
    told = run("plan", *(next(TRACKERS.glob(f"{it}_*")) for it in (1, 5)), "--details").out
    assert ("Down now" in told, "Mended in the last" in told) == (True, False)


@pytest.mark.parametrize(("down", "pages"), [(5, 1), (20, 2)])
def test_a_short_list_shares_the_meetings_page(down, pages, tmp_path):
    rows = (f"{TODAY},V{it},{TODAY - timedelta(it)},A,{LATE}" for it in range(down))
    source, pdf = tmp_path / "report.csv", tmp_path / "briefing.pdf"
    source.write_text("\n".join(["Date,Serial,Deadline Date,Stock Number,ESD", *rows]))
    run("brief", source, "-o", pdf, "--sections", "meeting")
    texts = [it.extract_text() for it in PdfReader(pdf).pages]
    meeting = [it for it in texts if it.startswith("Maintenance meeting")]
    assert (len(meeting), "Parts awaited" in meeting[-1]) == (pages, True)


@pytest.mark.parametrize(
    ("undated", "said"),
    [
        (0, "Of 5 vehicles down, none is likely back by 22 Jun"),
        (2, "Of 3 vehicles down with an expected return, none is likely back by 22 Jun"),
        (2, "The return of 2 more is unknown."),
        (5, "Of 5 vehicles down, none has an expected return."),
    ],
)
def test_a_vehicle_whose_return_is_unknown_is_not_said_to_be_late(undated, said, tmp_path):
    table, source, page = report(), tmp_path / "report.csv", tmp_path / "meeting.html"
    lacks_news = table["Serial"].isin(list(LACKING)[:undated])
    table.loc[lacks_news, ["Stock Number", "ESD"]] = None
    table.assign(Status="NMCS").drop_duplicates().to_csv(source, index=False)
    run("brief", source, "-o", page, "--sections", "meeting", "--as-of", TODAY, "--on", KEY)
    assert said in page.read_text(encoding="utf-8")
