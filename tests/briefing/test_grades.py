"""Trouble comes in three grades, each kind is said once, and nothing unsure gets a colour."""

import ast
import io
import re
import shlex
from datetime import date, timedelta

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation
from pypdf import PdfReader

import readiness
from generated.forces import force, frames, write_book
from readiness.analysis.briefing.briefing import brief
from readiness.analysis.study import Options, open_study
from support import ROOT, SAMPLES, run, shared

FIRST = date(2026, 3, 2)
COLOURS = "Green|Amber|Red|Black"


def counts(tmp_path, change):
    rows = [["Date", "Unit", "Equipment", "On Hand", "MC"]]
    for day in range(20):
        rows += [[FIRST + timedelta(day), it, "M1A2", 14, 12 - day % 2] for it in ("A CO", "B CO")]
    change(rows)
    return write_book(tmp_path / "t.xlsx", {"Daily": rows})


def test_every_problem_that_the_source_makes_is_given_a_kind():
    folders = ("addin", "analysis", "app", "report", "workbook")
    calls = [
        (f"{path.relative_to(ROOT)}:{node.lineno}", [it.arg for it in node.keywords])
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Problem"
    ]
    assert len(calls) > 50
    assert [place for place, keywords in calls if "kind" not in keywords] == []


def test_a_kind_is_said_once_with_its_count_and_every_cell(tmp_path):
    def mistype(rows):
        for row in (3, 8, 13):
            rows[row][4] = "twelve"

    file = counts(tmp_path, mistype)
    for done in (run("check", file), run("status", file), run("fit", file)):
        said = done.out + done.err
        assert said.count("twelve") == 1
        assert "There are 3 like this; the others are at E9 and E14." in said
    assert run("check", file, "--details").out.count("twelve") == 3
    found = run("check", file, "--json").json
    bad = [(it["cell"], it["grade"]) for it in found["problems"] if it["kind"] == "bad-number"]
    assert bad == [("E4", "note"), ("E9", "note"), ("E14", "note")]
    assert sum("twelve" in it for it in found["warnings"]) == 1


def test_only_check_shows_a_note(tmp_path):
    file = counts(tmp_path, lambda rows: rows.insert(5, rows[5]))
    assert "note: t.xlsx, Daily, cell A7: This repeats" in run("check", file).out
    for command in ("status", "forecast", "plan"):
        done = run(command, file, "-o", tmp_path / f"{command}.xlsx")
        assert "This repeats" not in done.out + done.err
        assert "`readiness check` has 1 note on the data." in done.err
        assert "Data notes" not in openpyxl.load_workbook(tmp_path / f"{command}.xlsx").sheetnames
    assert "This repeats" not in run("brief", file, "-o", tmp_path / "b.html").err
    assert "This repeats" not in (tmp_path / "b.html").read_text(encoding="utf-8")
    assert "This repeats" in run("status", file, "--json").json["warnings"][0]


def test_a_caution_says_by_how_much_the_count_could_be_out(tmp_path):
    file = counts(tmp_path, lambda rows: rows.append([rows[-1][0], "BN", "M1A2", 28, 20]))
    (doubt,) = run("status", file, "--json").json["doubts"]
    assert doubt.endswith("which are used. The count could be out by up to 2.")


def test_one_kind_of_caution_in_many_fleets_is_one_line_with_their_sum(tmp_path):
    def slip(rows):
        rows[-1][4], rows[-2][4] = 1, 2

    (doubt,) = run("status", counts(tmp_path, slip), "--json").json["doubts"]
    assert doubt.endswith("There is 1 more like this. The count could be out by up to 21.")


@pytest.fixture
def export(tmp_path):
    """A company's orders, with nothing to say which of them stop a vehicle."""
    unit = force(1, "company")
    sheets = unit.records(unit.battalions[0])
    sheets["Work Orders"] = [row[:-1] for row in sheets["Work Orders"]]
    return unit, write_book(tmp_path / "export.xlsx", sheets)


def pages(file, suffix, *flags):
    target = file.with_name(f"briefing{suffix}")
    done = run(
        "brief", file, "-o", target, "--sections", "fleets", "--engine", "plutoprint", *flags
    )
    assert done.status == 0
    if suffix == ".pptx":
        slides = Presentation(io.BytesIO(target.read_bytes())).slides
        return " ".join(text for it in slides for text in it._element.xpath(".//a:t/text()"))
    if suffix == ".html":
        return re.sub("<[^>]*>", " ", target.read_text(encoding="utf-8").partition("<body>")[2])
    return " ".join(" ".join(it.extract_text() for it in PdfReader(target).pages).split())


@pytest.mark.parametrize("suffix", [".pdf", ".pptx", ".html"])
def test_orders_that_do_not_say_which_stop_a_vehicle_give_no_colour(export, suffix):
    unit, file = export
    text, up = pages(file, suffix), len(unit.vehicles) - len(unit.down(unit.today))
    assert f"{up} of {len(unit.vehicles)} have no open order" in text
    assert not re.search(f"mission capable|Caution|{COLOURS}", text)


def test_one_answer_brings_the_colour_back_and_the_json_is_the_same_either_way(export, tmp_path):
    _, file = export
    (note,) = [
        it for it in run("check", file, "--json").json["problems"] if "stop" in it["message"]
    ]
    answer = shlex.split(re.search(r'--map "[^"]+"', note["remedy"])[0])
    text = pages(file, ".pdf", *answer)
    assert ("mission capable" in text, "no open order" in text) == (True, False)
    assert re.search(COLOURS, text)
    before, after = (run("status", file, *it, "--json").json for it in ([], answer))
    assert (before["fleets"], before.keys()) == (after["fleets"], after.keys())

    run("map", file, "-o", tmp_path / "mapping.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mapping.xlsx")
    (row,) = [it for it in book.active.iter_rows() if it[2].value == "Deadlined"]
    row[1].value = "Yes"
    book.save(tmp_path / "mapping.xlsx")
    assert "are mission capable" in run("status", file).out


def test_a_date_of_going_down_says_that_every_order_stops_its_vehicle():
    unit = force(1, "company")
    sheets = unit.records(unit.battalions[0])
    headers, *rows = [row[:-1] for row in sheets["Work Orders"]]
    sheets["Work Orders"] = [[it.replace("Opened", "Out of Service Date") for it in headers], *rows]
    assert "are mission capable" in str(readiness.status(readiness.load(frames(sheets))))


def test_the_plan_asks_for_a_list_only_where_one_is_lacking():
    unit = force(1)
    sheets = unit.tracker(unit.battalions[0])
    lost = sheets["Deadline Report"][-1][1:4:2]
    sheets["Deadline Report"] = [it for it in sheets["Deadline Report"] if it[1:4:2] != lost]
    said = {
        (it["unit"], it["equipment"]): it["explanation"] or ""
        for it in readiness.plan(readiness.load(frames(sheets))).data["fleets"]
    }
    assert said[tuple(lost)].startswith("The list of those down lacks")
    whole = [name for name, count in unit.truth.items() if count.mc == count.on_hand]
    assert {said[it] for it in whole} == {"Nothing is down, so there is no part to chase."}
    assert not any("Counts alone" in it for it in said.values())


@pytest.mark.parametrize("name", ["seattle", "new_york"])
@pytest.mark.parametrize("tables", ["fleet work_orders", "daily_status fleet work_orders"])
def test_page_one_of_a_real_record_has_its_true_count_and_no_caution(name, tables):
    folder = shared(name)
    orders, listed = (pd.read_csv(folder / f"{it}.csv") for it in ("work_orders", "fleet"))
    up = len(listed) - orders["Serial"][orders["Closed"].isna()].nunique()
    study = open_study([folder / f"{it}.csv" for it in tables.split()], Options())
    first = brief(study, sections=()).running_order[0]
    state = "are mission capable" if "daily_status" in tables else "have no open order"
    assert re.search(f"{up} of {len(listed)} (systems )?{state}", f"{first.headline} {first.lede}")
    assert not first.doubts


def test_a_log_of_transactions_says_by_its_categories_which_orders_stop_a_vehicle():
    assert "are mission capable" in run("status", SAMPLES / "mimms_deployment.xlsx").out


@pytest.mark.parametrize("unknown", [1, 8])
def test_a_fleet_that_lacks_most_of_those_down_is_asked_about_and_one_is_a_caution(unknown):
    listed = [["Serial"], *([f"A{it}"] for it in range(11, 41))]
    serials = [*(f"SN{it}" for it in range(unknown)), "A11", "A12"]
    orders = [
        ["Serial", "Opened", "Closed", "Deadlined"],
        *([it, FIRST, None, "Yes"] for it in serials),
    ]
    orders += [[it, FIRST - timedelta(at), FIRST, "Yes"] for at, (it,) in enumerate(listed[3:], 1)]
    study = readiness.load(frames({"Fleet": listed, "Work Orders": orders}))
    grades = {it.grade for it in study.warnings}
    assert ("question" in grades, "caution" in grades) == (unknown == 8, True)
    if unknown == 8:
        with pytest.raises(readiness.DataError, match="Fleet lacks 8 of the 10 that are down"):
            readiness.status(study)
        listed += [[it] for it in serials[:-2]]
        study = readiness.load(frames({"Fleet": listed, "Work Orders": orders}))
        assert "28 of 38 are mission capable" in str(readiness.status(study))


def test_a_week_of_orders_is_briefed_as_a_status_alone():
    orders = ROOT / "tests" / "exports" / "cases" / "deadline_given_in_words"
    told = brief(open_study([orders], Options()), sections=())
    assert (told.fleets[0].outlook, len(told.doubts)) == (None, 0)
