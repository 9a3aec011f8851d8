"""The macro-free workbook: its formulas, recalculated by LibreOffice, and its entry sheets."""

import io
import zipfile
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

from readiness.sample_workbooks import all_workbooks
from readiness.workbook.limits import FORMAT_PROPERTY, FORMAT_VERSION
from readiness.workbook.settings import Settings
from readiness.workbook.tables import DAILY_STATUS
from readiness.workbook.writing.blank import data_workbook
from readiness.workbook.writing.dashboard import HEADER_ROW
from support import SAMPLES, TANKS, convert, run

pytestmark = pytest.mark.xdist_group("dashboard")
LAST = date(2026, 3, 3)


def fleets():
    """Synthetic: four fleets in shuffled rows, with gaps, a change of size, and one late."""
    rng, rows = np.random.default_rng(1), []
    plans = [
        ("A", "Tank", 58, 0.93, 0),
        ("A", "Truck*", 120, 0.8, 0),
        ("B", "Tank", 14, 0.6, 3),
        ("B", "Crane", 4, 0.2, 0),
    ]
    for unit, equipment, size, rate, late in plans:
        for back in range(late, 50):
            on_hand = size + (back > 6)
            if back == late or rng.random() > 0.3:
                counts = {"On Hand": on_hand, "MC": int(rng.binomial(on_hand, rate))}
                rows.append(
                    {"Date": LAST - timedelta(back), "Unit": unit, "Equipment": equipment, **counts}
                )
    return [rows[at] for at in rng.permutation(len(rows))]


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    """Each workbook's path, and the rows of its dashboard after LibreOffice has calculated it."""
    folder, rows = tmp_path_factory.mktemp("dashboard"), fleets()
    wrong = [
        {**rows[0], "Date": LAST + timedelta(1), "MC": 999},
        {**rows[0], "Unit": "C"},
        {**rows[0], "Unit": "C"},
    ]
    books = {
        "many": data_workbook(Settings(goal=0.8, period_start=15), {DAILY_STATUS: rows}),
        "faulty": data_workbook(Settings(), {DAILY_STATUS: [*rows, *wrong]}),
        "blank": data_workbook(Settings()),
        "tanks": TANKS.read_bytes(),
        "undated": (SAMPLES / "olwell_exercise_3.xlsx").read_bytes(),
    }
    paths = [folder / f"{name}.xlsx" for name in books]
    for path, content in zip(paths, books.values(), strict=True):
        path.write_bytes(content)
    found = {}
    for path, calculated in zip(paths, convert(paths, "xlsx", folder / "out"), strict=True):
        book = openpyxl.load_workbook(calculated, data_only=True)
        assert not [
            cell.coordinate
            for sheet in book
            for row in sheet
            for cell in row
            if cell.data_type == "e"
        ]
        headers, *lines = book["Dashboard"].iter_rows(
            min_row=HEADER_ROW, min_col=2, values_only=True
        )
        found[path.stem] = (
            path,
            {line[0]: dict(zip(headers, line, strict=True)) for line in lines if line[0]},
        )
    return found


def test_the_tank_battalion_by_hand(shown):
    row = shown["tanks"][1]["Tank"]
    assert (row["Slant"], row["Colour"], row["Against goal"]) == ("55/58", "Green", "2 to spare")
    # 13 days so far have 689 of 754 up. The period's 1,740 may lose 174.
    assert (row["Period rate"], row["Bank days left"]) == (pytest.approx(689 / 754), 174 - 65)


@pytest.mark.parametrize("name", ["many", "undated"])
def test_formulas_agree_with_the_command(name, shown):
    path, rows = shown[name]
    expected = run("fit", path, "--json").json["fleets"]
    assert len(rows) == len(expected)
    for fleet in expected:
        row = rows.get(f"{fleet['unit']} · {fleet['equipment']}") or rows[fleet["equipment"]]
        assert row["Slant"] == f"{fleet['mc']}/{fleet['on_hand']}"
        assert row["Colour"] == Settings().colour(fleet["mc"] / fleet["on_hand"])
        assert row["Period rate"] == pytest.approx(fleet["period"]["rate"])
        assert row["Bank days left"] == fleet["period"]["bank_days_left"]


def test_a_fleet_with_a_bad_row_shows_where_and_no_figures(shown):
    troubled = {row["Period standing"] for row in shown["faulty"][1].values() if not row["Slant"]}
    assert troubled == {f"Check row {len(fleets()) + 2}", "Two rows for one day"}
    assert shown["blank"][1] == {}


def test_the_new_workbook_is_ready_to_type_in(tmp_path):
    path = tmp_path / "new.xlsx"
    assert run("new", path).status == 0
    assert run("check", path, "--json").json["problems"] == []
    book = openpyxl.load_workbook(path)
    assert book.custom_doc_props[FORMAT_PROPERTY].value == FORMAT_VERSION
    for name in (
        "Unit",
        "Daily Status",
        "Training Plan",
        "Work Orders",
        "Parts",
        "Fleet",
        "Durations",
    ):
        assert (len(book[name].tables), book[name].freeze_panes) == (1, "A2")
    rules = book["Daily Status"].data_validations.dataValidation
    (on_mc,) = [rule for rule in rules if "E2" in rule.sqref]
    assert (on_mc.type, on_mc.formula2) == ("whole", "IF(ISNUMBER($D2),$D2,10000)")
    assert run("new", path).status == 2


def test_the_samples_are_what_their_scripts_make():
    made = all_workbooks()
    assert set(made) == {path.relative_to(SAMPLES).as_posix() for path in SAMPLES.rglob("*.xlsx")}
    stale = [
        name
        for name, content in made.items()
        if cells(io.BytesIO(content)) != cells(SAMPLES / name)
    ]
    assert not stale, "run: python -m readiness.sample_workbooks sample_workbooks"


def cells(source):
    with zipfile.ZipFile(source) as archive:
        return [
            archive.read(name)
            for name in archive.namelist()
            if "worksheets/s" in name or "Strings" in name
        ]
