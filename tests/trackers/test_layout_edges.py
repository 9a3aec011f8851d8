"""Trackers with slips in them, and those that cannot be read without asking."""

from datetime import date, datetime, timedelta

import pytest

import readiness
from battalion import save
from readiness.workbook import days


def slants(study):
    fleets = readiness.status(study).data["fleets"]
    names = (" ".join(filter(None, [it["unit"], it["equipment"]])) for it in fleets)
    return {name: f"{it['mc']}/{it['on_hand']}" for name, it in zip(names, fleets, strict=True)}


def as_of(study):
    return readiness.status(study).data["fleets"][0]["as_of"]


def errors(study):
    return [(it.sheet, it.cell, it.fault) for it in study.warnings if it.severity == "error"]


def doubts(study):
    return readiness.status(study).data["doubts"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Date|OH|NMC\n1DEC25|14|3", {"": "11/14"}),
        ("Date|FMC|NMCS|NMCM\n1DEC25|11|2|1", {"": "11/14"}),
        ("Date|AUTH|FMC|NMC\n1DEC25|15|11|3", {"": "11/14"}),
        ("Date|OH|FMC|PMC\n1DEC25|14|11|1", {"": "12/14"}),
        ("Date|OH|FMC|PMCS|PMCM|NMC\n1DEC25|14|9|1|1|3", {"": "11/14"}),
        ("Date|Slant (AUTH/OH/FMC)\n1DEC25|15/14/11", {"": "11/14"}),
        ("Date|FMC/NMC\n1DEC25|11/3", {"": "11/14"}),
        ("Date|Slant\n1DEC25|11 of 14 (79%)", {"": "11/14"}),
        ("Date|M1A2|M88\n1DEC25|11/14|2/2", {"M1A2": "11/14", "M88": "2/2"}),
        (
            "1DEC25\nSystem|A CO|B CO|BN\nM1A2|11/14|9/14|20/28",
            {"A CO M1A2": "11/14", "B CO M1A2": "9/14"},
        ),
        ("1DEC25\nLIN|OH|FMC\nT13168|14|11\nF60564|9|8", {"F60564": "8/9", "T13168": "11/14"}),
        ("1DEC25\n|OH|FMC\nM1A2|14|11\nM88|9|8", {"M1A2": "11/14", "M88": "8/9"}),
        ("FMC by day\nModel|O/H|1DEC25|2DEC25|3DEC25\nM1A2|14|12|13|11", {"M1A2": "11/14"}),
        (
            "Date|BN|CO|OH|FMC\n1DEC25|1-77 AR|A|14|11\n1DEC25|1-6 IN|A|9|7",
            {"1-6 IN A": "7/9", "1-77 AR A": "11/14"},
        ),
        ("Date|UIC|CO|OH|FMC\n1DEC25|WXYZA0|A CO|14|11", {"A CO": "11/14"}),
        ("Date|CO|OH|MC\n1DEC25|CPT X|14|11\n2DEC25|CPT Y|14|12", {"": "12/14"}),
        (
            "Date|OH||FMC\n|A CO|B CO|A CO|B CO\n1DEC25|14|13|11|9",
            {"A CO": "11/14", "B CO": "9/13"},
        ),
        (
            "Date|A CO||B CO\n|OH|FMC|OH|FMC\n1DEC25|14|11|13|9\n2DEC25|14||13|",
            {"A CO": "11/14", "B CO": "9/13"},
        ),
        ("1DEC25\nBumper|Status|Date Down\nA11|FMC\nA12|NMCS|20NOV25\nA13|FMC", {"": "2/3"}),
        ("Bumper|1DEC25\nA11|FMC\nA12|NMCS", {"": "1/2"}),
        ("Bumper|1DEC25|2DEC25|3DEC25\nA11|UP|UP|DOWN\nA12|UP|-|-\nA13|||UP", {"": "1/2"}),
    ],
)
def test_small_layouts(text, expected, load):
    study = load(text)
    assert errors(study) == []
    assert slants(study) == expected


@pytest.mark.parametrize(
    ("text", "cell", "said"),
    [
        ("Date|AUTH|FMC\n1DEC25|15|11", "B1", "no On Hand"),
        ("Date|OH|FMC|PMCS\n1DEC25|14|9|2", "D1", "has no"),
        ("Model|1DEC25|2DEC25\nM1A2|28/20|28/21", "B2", "which number"),
        ("Model|1DEC25|2DEC25\nM1A2|20/28/29|21/28/29", "B2", "which number"),
        ("Deadlined\nModel|1DEC25|2DEC25\nM1A2|2/28|3/28", "B3", "which number"),
        ("FMC/AUTH\nModel|1DEC25|2DEC25\nM1A2|20/29|21/29", "B3", "authorised"),
        ("Model|1DEC25|2DEC25|3DEC25\nM1A2|20|21|22", "B1", "do not say both"),
        ("Bumper|1DEC25|2DEC25\nA11\nA12", "B1", "only by a cell's colour"),
        ("Date|Bumper|Status\n1DEC25|A11\n1DEC25|A12", "C1", "only by a cell's colour"),
        ("Bumper|1DEC25|2DEC25\nA11||NMCS\nA12", "C2", "a blank is not guessed"),
        ("Bumper|1DEC25|2DEC25\nA11|G|R\nA12|G|G", "B2", '"G" and "R"'),
        ("Bumper|1|2|3|4\nA11|FMC|FMC|FMC|FMC", "B1", "of which month"),
        ("Bumper|1/2/25|2/2/25\nA11|FMC|FMC", "B1", "day first or month first"),
    ],
)
def test_what_would_be_a_guess_is_asked(text, cell, said, load):
    study = load(text)
    ((_, where, fault),) = errors(study)
    assert (where, said in fault) == (cell, True), fault
    with pytest.raises(readiness.DataError):
        readiness.status(study)


def test_a_mapping_answers_for_a_grids_words_and_blanks(load, tmp_path):
    grid = "Bumper|1DEC25|2DEC25\nA11||R\nA12"
    assert slants(load(grid, Mapping="Theirs|Ours|Column\nR|NMC|Status\n(blank)|FMC|Status")) == {
        "": "1/2"
    }
    assert "1 new row" in str(readiness.map(load(grid), output=tmp_path / "m.xlsx"))


def test_each_problem_names_the_users_own_cell(load):
    study = load(
        Slants="Title\n\nModel|1DEC25|2DEC25|3DEC25\nM1A2|20/28|29/28|twenty\nM2|9/14|9/14|9/14\nM3|1/2|1/2|1/2",
        Groups="Date|A CO||B CO\n|OH|FMC|OH|FMC\n1DEC25|14|11|13|x",
        Grid="Bumper|Model|1DEC25|2DEC25|3DEC25\nA11|M88|FMC||FMC\nA12|M88|FMC|FMC|FMC",
        **{"1DEC25": "Model|OH|FMC\nM9|3|2", "2DEC25": "\nModel|OH|FMC\n\nM9|3|4"},
    )
    assert sorted(it[:2] for it in errors(study)) == [
        ("2DEC25", "C3"), ("Grid", "D2"), ("Groups", "E3"), ("Slants", "C4"), ("Slants", "D4")
    ]  # fmt: skip


def test_a_slant_that_excel_made_a_date_is_not_guessed(tmp_path):
    rows = [["Model", *(date(2025, 12, day) for day in (1, 2, 3))]]
    rows.append(["M1A2", "13/14", datetime(2025, 12, 14), "14/14"])
    study = readiness.load(save({"t.xlsx": {"Slant": rows}}, tmp_path))
    ((_, cell, fault),) = errors(study)
    assert (cell, "turned into a date" in fault) == ("C2", True)


@pytest.mark.parametrize("form", ["%d %b", "%b %d", "%a %d %b", "%m/%d", "%d.%m.", "%y%j"])
def test_dates_with_no_year_are_the_latest_that_have_passed(form, load):
    shown = [date.today() - timedelta(back) for back in range(45, 0, -3)]
    text = f"Model|{'|'.join(it.strftime(form) for it in shown)}\nM1A2{'|20/28' * len(shown)}"
    assert load(text).tables["Daily Status"]["Date"].dt.date.tolist() == shown


DAY = "{}\nModel|OH|FMC\nM1A2|14|{}"


def test_a_title_that_was_copied_gives_way_to_the_tab(load):
    tabs = {"1DEC25": DAY.format("As of 1DEC25", 9), "2DEC25": DAY.format("As of 1DEC25", 8)}
    study = load(**tabs)
    assert (as_of(study), slants(study), errors(study)) == ("2025-12-02", {"M1A2": "8/14"}, [])


def test_a_title_and_a_tab_that_differ_are_asked_about(load):
    tabs = {"1DEC25": DAY.format("As of 1DEC25", 9), "2DEC25": DAY.format("As of 3DEC25", 8)}
    study = load(**tabs, Today=DAY.format("Status", 7))
    assert [it[:2] for it in errors(study)] == [("2DEC25", "A1"), ("Today", "")]
    assert doubts(study)[0].endswith("There is 1 more like this.")


@pytest.mark.parametrize(
    "names",
    [
        ["120125", "120225", "121325"],
        ["12-1-25", "12-2-25", "12-13-25"],
        ["20251201", "20251202", "20251213"],
    ],
)
def test_files_dated_in_numbers(names, load):
    study = load(files={f"status_{it}.csv": DAY.format("", 9) for it in names})
    assert as_of(study) == "2025-12-13"


def test_tabs_that_are_days_of_the_files_month(load):
    study = load(files={"DEC 2025.xlsx": {it: DAY.format("", 9) for it in ("1", "2", "3")}})
    assert as_of(study) == "2025-12-03"


def test_a_dated_title_does_not_date_rows_that_are_days(load):
    study = load("As of 3DEC25\nOH|MC\n14|9\n14|10\n14|11")
    assert (as_of(study), slants(study)) == (3, {"": "11/14"})


def log(*counts, held=14):
    return "Date|OH|FMC\n" + "\n".join(f"{at}DEC25|{held}|{it}" for at, it in enumerate(counts, 1))


def test_tabs_under_nicknames_are_units_but_copies_are_not(load):
    study = load(Apache=log(9, 10, 11, 12), Bandit=log(13, 12, 12, 8))
    assert slants(study) == {"Apache": "12/14", "Bandit": "8/14"}
    for names in (("Tracker", "Tracker (2)"), ("Sheet1", "Sheet2")):
        study = load(**dict(zip(names, [log(9, 10, 11, 12), log(13, 12, 12, 12)], strict=True)))
        assert (slants(study), len(errors(study))) == ({"": "12/14"}, 6)


def test_a_tab_of_projections_is_not_taken_for_reports(load):
    study = load(Actual=log(9, 10, 11), Projected=log(13, 12, 12, 14))
    assert slants(study) == {"": "11/14"}
    assert [it.sheet for it in study.warnings] == ["Projected"]
    assert slants(load(Forecast=log(9, 10, 11))) == {"": "11/14"}


@pytest.mark.parametrize("more", ["", "|Work Order"])
def test_a_report_date_beside_statuses_opens_no_orders(more, load):
    states = ["NMCS" + "|77" * bool(more), "FMC", "FMC", "FMC"]
    rows = [f"{day}DEC25|A1{at}|{it}" for day in range(1, 5) for at, it in enumerate(states)]
    assert slants(load("\n".join([f"Report Date|Admin No.|Status{more}", *rows]))) == {"": "3/4"}


def test_each_battalions_companies_are_its_own(load):
    sheet = "{} status\nDate|CO|OH|FMC\n1DEC25|A CO|14|{}"
    study = load(files={"a.csv": sheet.format("1-77 AR", 9), "b.csv": sheet.format("1-6 IN", 8)})
    assert slants(study) == {"1-6 IN A CO": "8/14", "1-77 AR A CO": "9/14"}


def long_log(*fleets):
    lines = (
        f"{day + 1}DEC25|{name}|{held}|{ups[day]}"
        for day in range(len(fleets[0][2]))
        for name, held, ups in fleets
    )
    return "Date|CO|Model|OH|FMC\n" + "\n".join(lines)


A, B = ("A CO|M1", 14, [9, 10, 11, 12, 10]), ("B CO|M1", 14, [13, 12, 12, 8, 9])


def test_a_total_that_is_mistyped_is_still_a_total_and_is_a_doubt(load):
    study = load(long_log(A, B, ("BN|M1", 28, [22, 22, 23, 20, 21])))
    assert slants(study) == {"A CO M1": "10/14", "B CO M1": "9/14"}
    assert [it.cell for it in study.warnings if it.doubt] == ["E16"]


def test_a_fleet_that_is_merely_as_large_as_two_others_stays(load):
    study = load(long_log(A, B, ("FSC|M1", 28, [20, 25, 23, 21, 27])))
    assert (len(slants(study)), doubts(study)) == (3, [])


def test_totals_within_totals_and_those_held_only_by_the_battalion(load):
    fleets = [A, ("A CO|M2", 4, [4, 3, 3, 4, 2]), ("A CO|Combat", 18, [13, 13, 14, 16, 12]), B]
    fleets += [("BN|M88", 5, [5, 5, 4, 4, 5]), ("Iron|Everything", 37, [31, 30, 30, 28, 26])]
    assert list(slants(load(long_log(*fleets)))) == ["A CO M1", "A CO M2", "B CO M1", "BN M88"]


def test_a_summary_tab_beside_a_grid_is_not_counted_again(load):
    grid = "Bumper|CO|Model|1DEC25|2DEC25\nA11|A|M1|FMC|NMC\nB11|B|M1|FMC|FMC"
    study = load(grid, Daily="Date|Model|OH|FMC\n1DEC25|M1|2|2\n2DEC25|M1|2|1")
    assert (slants(study), doubts(study)) == ({"A M1": "0/1", "B M1": "1/1"}, [])


def test_a_days_sheet_may_have_the_deadlined_below_the_counts(load):
    sheet = "Model|OH|FMC\nM1A2|14|{}\n\nDeadlined vehicles\nBumper|Model|Date Down|Fault\n{}"
    tabs = {
        "1DEC25": sheet.format(13, "A11|M1A2|28NOV25|Leak"),
        "2DEC25": sheet.format(13, "A12|M1A2|2DEC25|Track"),
    }
    study = load(**tabs)
    assert errors(study) == []
    (fleet,) = readiness.status(study).data["fleets"]
    assert (fleet["change"]["went_down"], fleet["change"]["came_up"]) == (["A12"], ["A11"])


def test_a_calendar_beside_the_counts_does_no_harm(load):
    study = load(log(9, 10), Calendar="Bumper|1DEC25|2DEC25\nA11|SVC|SVC\nA12||Range")
    assert (slants(study), errors(study), doubts(study)) == ({"": "10/14"}, [], [])


@pytest.mark.parametrize(
    ("weekdays", "missing", "gaps"),
    [
        ((0, 1, 2, 3, 4), [], 0),
        ((0, 2, 4), [], 0),
        ((3,), [], 0),
        ((0, 2, 4), [16], 1),
        (range(7), [12], 1),
    ],
)
def test_only_a_day_that_usually_has_a_report_can_be_a_gap(weekdays, missing, gaps, load):
    monday = date(2025, 9, 1)
    dates = [monday + timedelta(it) for it in range(42) if it % 7 in weekdays and it not in missing]
    study = load("Date|OH|FMC\n" + "\n".join(f"{it}|14|12" for it in dates))
    assert len(study.warnings) == gaps
    numbers = [it.toordinal() for it in dates]
    assert len(days.due(numbers, numbers[0], numbers[-1])) == len(dates) + len(missing)


def test_a_total_that_is_later_than_its_parts_is_a_doubt(load):
    study = load(long_log(A, B, ("BN|M1", 28, [22, 22, 23, 20, 19])) + "\n6DEC25|BN|M1|28|18")
    assert as_of(study) == "2025-12-05"
    assert "It has 1 day that its parts do not all have, up to 6 Dec 2025." in doubts(study)[0]


def counts_and_a_list(folder, date_header):
    first = date(2025, 12, 1)
    header = [date_header, "System", "Assigned", "Up", "Down for parts", "Down for maint"]
    counts = [header, *([first + timedelta(it), "M3A3", 13, 11, 2, 0] for it in range(20))]
    down = [["Bumper", "System", "Date NMC", "Fault"]]
    down += [
        ["A21", "M3A3", date(2025, 12, 2), "no start"],
        ["B14", "M3A3", first + timedelta(19), "leak"],
    ]
    return readiness.load(save({"cavalry.xlsx": {"Counts": counts, "Broke": down}}, folder))


def test_a_short_date_header_and_a_split_in_plain_words_are_read(tmp_path):
    (fleet,) = readiness.status(counts_and_a_list(tmp_path, "Rpt Date")).data["fleets"]
    assert (fleet["as_of"], fleet["nmcs"], fleet["nmcm"]) == ("2025-12-20", 2, 0)


def test_dates_left_unread_are_a_doubt_and_days_down_still_go_by_the_calendar(tmp_path):
    study = counts_and_a_list(tmp_path, "Taken")
    assert '"Taken" in Daily Status was not read, and seems to hold the dates' in str(doubts(study))
    down = [it for fleet in readiness.status(study).data["fleets"] for it in fleet["down"]]
    assert {it["serial"]: it["days_down"] for it in down} == {"A21": 18, "B14": 0}
    assert "On day 20, 11 of 13 are mission capable" in str(readiness.status(study))
