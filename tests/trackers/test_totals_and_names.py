"""Each vehicle is counted once: no total as a fleet, no fleet as a total, none under two names."""

import random
import re
import shlex
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

import readiness
from generated.forces import COMPANY_NAMES, force, frames, write_book
from hosts.double import App
from readiness.addin.ribbon.open_book import read_book
from readiness.workbook.reading.sums import Area, Sum, from_ods
from support import convert, run

TIDY = Path(__file__).parent / "tidy"
HEADERS = ["Date", "Unit", "Equipment", "On Hand", "MC"]
FIRST = date(2026, 3, 2)


def walk(size, length, seed):
    chance = random.Random(seed)
    return [size - chance.randint(0, min(size, 4)) for _ in range(length)]


def added(*counts):
    return list(map(sum, zip(*counts, strict=True)))


def table(*fleets):
    """From each fleet's unit, type, size and counts. None is a day with no report."""
    rows = [
        [FIRST + timedelta(day), unit, model, size, counts[day]]
        for day in range(len(fleets[0][3]))
        for unit, model, size, counts in fleets
        if counts[day] is not None
    ]
    return [HEADERS, *rows]


def status(*fleets, **keywords):
    return readiness.status(readiness.load(frames({"Daily": table(*fleets)}), **keywords)).data


def on_hand(found):
    return sum(it["on_hand"] for it in found["fleets"])


def companies(length, model="M1A2", names=("A CO", "B CO")):
    return [(name, model, 14, walk(14, length, name + model)) for name in names]


def total_of(fleets, unit, model="M1A2"):
    return unit, model, sum(it[2] for it in fleets), added(*(it[3] for it in fleets))


@pytest.mark.parametrize(
    ("name", "slant"), [("small_fleets", (50, 60)), ("company_spelled_two_ways", (29, 39))]
)
def test_the_plain_tables_give_their_slant(name, slant):
    found = run("status", TIDY / f"{name}.csv", "--json").json
    assert tuple(sum(it[key] for it in found["fleets"]) for key in ("mc", "on_hand")) == slant
    assert found["doubts"] == []


def test_a_model_is_never_the_total_of_other_models_however_well_they_agree():
    parts = [*companies(40, "M1165", ["A CO"]), *companies(40, "M1078", ["A CO"])]
    found = status(*parts, total_of(parts, "A CO", "JLTV"))
    assert (on_hand(found), found["doubts"]) == (56, [])


@pytest.mark.parametrize("unit", ["Steel Tigers", "HQ", "BN", "1-99 AR", "All"])
def test_a_row_that_follows_all_the_other_units_for_weeks_is_their_total(unit):
    parts = companies(30)
    found = status(*parts, total_of(parts, unit))
    assert (on_hand(found), found["doubts"]) == (28, [])


@pytest.mark.parametrize("units", [("A", "B", "HHC"), ("1st Plt", "2nd Plt", "3rd Plt"), "123"])
@pytest.mark.parametrize("length", [1, 5, 200])
def test_a_unit_that_holds_as_many_as_the_rest_and_never_breaks_is_a_fleet(length, units):
    fleets = [
        (unit, "M88A2", size, [size] * length) for unit, size in zip(units, (1, 1, 2), strict=True)
    ]
    found = status(*fleets)
    assert (on_hand(found), found["doubts"]) == (4, [])


def test_nor_does_a_service_that_takes_them_all_down_together_make_it_a_total():
    up = [1] * 10 + [0] * 3 + [1] * 10
    fleets = [("A CO", "M88", 1, up), ("B CO", "M88", 1, up), ("HHC", "M88", 2, added(up, up))]
    assert on_hand(status(*fleets)) == 4


def test_each_battalion_on_a_brigades_sheet_may_have_its_own_total():
    first, second = (
        companies(20, names=["Apache", "Bandit"]),
        companies(20, names=["Cobra", "Demon"]),
    )
    rows = [*first, total_of(first, "Iron"), *second, total_of(second, "Steel")]
    found = status(*rows, total_of([*first, *second], "BDE"))
    assert ([it["unit"] for it in found["fleets"]], found["doubts"]) == (
        ["Apache", "Bandit", "Cobra", "Demon"],
        [],
    )


def test_a_battalions_row_may_call_the_type_by_another_name():
    parts = companies(10)
    assert on_hand(status(*parts, total_of(parts, "BN", "Tanks"))) == 28


def test_a_battalions_own_few_vehicles_are_no_total():
    found = status(*companies(10), ("BN", "M1A2", 2, [2] * 10), ("BN", "M88", 28, [28] * 10))
    assert (on_hand(found), found["doubts"]) == (58, [])


TRUCKS = [*companies(20, "M1078", ["A CO"]), *companies(20, "M1083", ["A CO"])]
TWO_NAMES = walk(14, 12, 1)
UNCLEAR = {
    "two days": ([*companies(2), total_of(companies(2), "Iron")], 28, 56),
    "never broken": (
        [(it, "M88", n, [n] * 30) for it, n in (("X1", 1), ("Y1", 1), ("Z1", 2))],
        2,
        4,
    ),
    "BN and far larger": ([*companies(9), ("BN", "M1A2", 44, walk(44, 9, 1))], 28, 72),
    "no model": ([*TRUCKS, total_of(TRUCKS, "A CO", "Cargo")], 28, 56),
    "a nickname for a day": (
        [
            ("A CO", "M1A2", 14, [*TWO_NAMES[:6], None, *TWO_NAMES[7:]]),
            ("Apache", "M1A2", 14, [None] * 6 + TWO_NAMES[6:7] + [None] * 5),
        ],
        14,
        28,
    ),
}


@pytest.mark.parametrize(("fleets", "if_so", "if_not"), UNCLEAR.values(), ids=UNCLEAR)
def test_what_cannot_be_told_is_asked_and_either_answer_works(fleets, if_so, if_not, tmp_path):
    file = write_book(tmp_path / "t.xlsx", {"Daily": table(*fleets)})
    for command in ("status", "forecast", "plan"):
        asked = run(command, file, "--json")
        assert (asked.status, "fleets" in asked.json) == (1, False)
        assert asked.json["error"].count("?") == asked.err.count("?") == 1
    assert run("new", tmp_path / "new.xlsx", "--from", file).status == 1
    remedies = re.findall(r'--map "[^"]+"', asked.json["error"])
    answered = [run("status", file, *shlex.split(it), "--json").json for it in remedies]
    assert list(map(on_hand, answered)) == [if_so, if_not]


def test_the_answer_can_be_kept_on_a_mapping_and_is_carried_to_a_new_workbook(tmp_path):
    file = write_book(tmp_path / "t.xlsx", {"Daily": table(*UNCLEAR["two days"][0])})
    readiness.map(readiness.load(file), output=tmp_path / "mapping.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mapping.xlsx")
    (row,) = [it for it in book.active.iter_rows() if it[0].value == "Iron"]
    row[1].value = "Iron"
    book.save(tmp_path / "mapping.xlsx")
    (tmp_path / "elsewhere").mkdir()
    new = tmp_path / "elsewhere" / "new.xlsx"
    assert "the same status as the tracker" in str(readiness.new(new, from_=file))
    assert on_hand(readiness.status(readiness.load(new)).data) == 56


def test_a_new_workbook_does_not_claim_to_match_if_a_fleet_may_be_left_behind(tmp_path):
    parts = companies(30)
    sheets = {"Daily": table(*parts, total_of(parts, "Iron"))}
    said = str(readiness.new(tmp_path / "a.xlsx", from_=frames(sheets)))
    assert ('Not carried: "Iron · M1A2"' in said, "same status" in said) == (True, False)
    sheets = {
        "Daily": table(*parts),
        "C CO": [["Date", "Model", "On Hand", "Good"], [FIRST, "M2", 9, 8]],
    }
    assert "same status" not in str(readiness.new(tmp_path / "b.xlsx", from_=frames(sheets)))


def with_formula(text):
    """One day, on which the counts alone could not tell. Of C CO, the formula is no sum."""
    return [
        HEADERS,
        [FIRST, "Apache", "M1A2", 14, 12],
        [FIRST, "Bandit", "M1A2", 14, 11],
        [FIRST, "Iron", "M1A2", 28, (text, 23)],
        [FIRST, "Cobra", "M1A2", 14, ("=D5-2", 12)],
    ]


@pytest.mark.parametrize(
    "formula",
    [
        "=SUM(E2:E3)",
        "=E2+$E$3",
        "=SUBTOTAL(9,E2:E3)",
        '=SUMIFS(E2:E3,C2:C3,"M1A2")',
        "=Daily!E2+E3",
    ],
)
def test_a_row_that_a_formula_sums_is_a_total(formula, tmp_path):
    file = write_book(tmp_path / "t.xlsx", {"Daily": with_formula(formula)})
    found = readiness.status(readiness.load(file)).data
    assert (on_hand(found), found["doubts"]) == (42, [])


def test_the_formula_is_seen_in_an_ods_file_and_in_an_open_workbook(tmp_path):
    file = write_book(tmp_path / "t.xlsx", {"Daily": with_formula("=SUM(E2:E3)")})
    (saved,) = convert([file], "ods", tmp_path)
    assert on_hand(readiness.status(readiness.load(saved)).data) == 42
    (grid,) = read_book(App().books.open(file))
    assert grid.sums == {(3, 4): Sum("=SUM(E2:E3)")}


def test_a_formula_that_adds_its_own_row_or_yesterdays_makes_no_total(tmp_path):
    rows = [[*HEADERS, "Left", "Right"]]
    for line, (unit, size) in enumerate([("A CO", 1), ("B CO", 1), ("HHC", 2)], 2):
        rows.append([FIRST, unit, "M88", size, (f"=SUM(F{line}:G{line})", size), size, 0])
    rows += [
        [FIRST + timedelta(1), *it[1:4], (f"=E{n}+G{n}", it[3])] for n, it in enumerate(rows[1:], 2)
    ]
    file = write_book(tmp_path / "t.xlsx", {"Daily": rows})
    assert on_hand(readiness.status(readiness.load(file)).data) == 4


@pytest.mark.parametrize(
    ("formula", "areas"),
    [
        (Sum("SUM(B2:B$4)", 1, 2), [Area("", 2, 3, 3, 3)]),
        (Sum("'A CO'!$B2+B!C:C", 0, 1), [Area("A CO", 1, 1, 1, 1), Area("B", 0, 3, 1_048_575, 3)]),
        (Sum(from_ods("of:=SUM([$'A CO'.B2:.B3])")), [Area("A CO", 1, 1, 2, 1)]),
        *((Sum(it), []) for it in ("B2+1", "SUM(B2:B4)/2", "SUBTOTAL(1,B2:B4)", "B2+B3-B4")),
    ],
)
def test_the_cells_that_a_formula_adds(formula, areas):
    assert formula.areas() == areas


@pytest.mark.parametrize("day", [0, 5, 11])
@pytest.mark.parametrize(
    ("usual", "slip"),
    [
        *(
            (("A CO", "M1A2"), (it, "M1A2"))
            for it in ("Alpha", "A", "A Co.", "ACO", "Co A", "A COO")
        ),
        (("HHC", "M1A2"), ("HQ", "M1A2")),
        (("1-99 AR A CO", "M1A2"), ("A/1-99 AR", "M1A2")),
        *((("A CO", "M1A2"), ("A CO", it)) for it in ("M1-A2", "M1A2 SEP", "M12A")),
    ],
)
def test_a_name_typed_another_way_for_a_day_makes_no_new_fleet(usual, slip, day):
    counts = walk(14, 12, 3)
    apart = [
        [it if (at == day) == is_slip else None for at, it in enumerate(counts)]
        for is_slip in (False, True)
    ]
    found = status((*usual, 14, apart[0]), (*slip, 14, apart[1]), ("B CO", "M1A2", 13, [13] * 12))
    slants = {(it["unit"], it["equipment"]): (it["mc"], it["on_hand"]) for it in found["fleets"]}
    assert slants == {usual: (counts[-1], 14), ("B CO", "M1A2"): (13, 13)}


@pytest.mark.parametrize(
    "names",
    [("A CO", "B CO"), ("Apache", "Bandit"), ("A CO", "A BTRY"), ("1-99 AR A", "2-99 AR A")],
)
def test_units_that_report_on_different_days_of_the_week_stay_apart(names):
    days = [(0, 2, 4), (1, 3)]
    fleets = [
        (name, "M1A2", 14, [12 if at % 7 in own else None for at in range(26)])
        for name, own in zip(names, days, strict=True)
    ]
    assert on_hand(status(*fleets)) == 28


def test_one_vehicles_company_typed_another_way_stays_in_its_company():
    rows = [["Date", "CO", "Bumper", "Model", "Status"]]
    rows += [
        [FIRST + timedelta(day), "A CO", f"A1{it}", "M1A2", "FMC"]
        for day in range(4)
        for it in range(4)
    ]
    rows[6][1] = "Alpha"
    found = readiness.status(readiness.load(frames({"Board": rows}))).data
    assert ([(it["unit"], it["on_hand"]) for it in found["fleets"]], found["doubts"]) == (
        [("A CO", 4)],
        [],
    )


@pytest.mark.parametrize(
    ("header", "unit", "bumper"),
    [("CO", "B CO", "X9"), ("TRP", "Bravo", "X9"), ("Company", "B", "X9"), ("Notes", "", "B11")],
)
def test_a_service_finds_its_company_as_the_other_sheets_would(header, unit, bumper):
    start = FIRST + timedelta(32)
    services = [[header, "Bumper", "Model", "Start", "End"], [unit, bumper, "M1A2", start, start]]
    study = readiness.load(frames({"Daily": table(*companies(30)), "Services": services}))
    found = readiness.forecast(study, days=5).data
    assert [it["known"]["in_services"] for it in found["fleets"]] == [0, 1]
    assert found["doubts"] == []


def test_a_training_plan_is_for_the_company_that_it_names_and_not_for_a_commander():
    def in_field(name):
        start = FIRST + timedelta(30)
        plan = [["CO", "Start", "End", "Event"], [name, start, start, "Range"]]
        study = readiness.load(frames({"Daily": table(*companies(30)), "Training Plan": plan}))
        return [it["forecast"][0]["in_field"] for it in readiness.forecast(study).data["fleets"]]

    assert (in_field("Bravo"), in_field("CPT X")) == ([False, True], [True, True])


@pytest.mark.parametrize("name", ["BN", "1-99 AR"])
@pytest.mark.parametrize("seed", range(4))
def test_a_headquarters_that_goes_by_the_battalions_name_keeps_its_vehicles(seed, name):
    unit = force(seed, weeks=2).renamed([name, *COMPANY_NAMES[0][1:]])
    found = readiness.status(readiness.load(frames({"Daily": unit.daily(unit.battalions[0])}))).data
    assert (on_hand(found), found["doubts"]) == (len(unit.vehicles), [])


def test_one_battalion_by_type_is_not_the_total_of_anothers_companies():
    first = {
        "Daily": [it[:1] + it[2:] for it in table(("", "M1A2", 28, [28] * 5))],
        "Unit": [["Name", "Iron"], ["Goal", 0.9]],
    }
    companies = [(it, "M1A2", 14, [14] * 5) for it in ("A CO", "B CO")]
    second = {"Daily": table(*companies), "Unit": [["Name", "Steel"], ["Goal", 0.9]]}
    found = readiness.status(readiness.load(frames(first), frames(second))).data
    assert (on_hand(found), found["doubts"]) == (56, [])
