"""A figure that the briefing gives twice is the same, and a title says what is under it."""

import re
from datetime import date

import pandas as pd
import pytest

import readiness
from readiness.analysis.briefing.briefing import brief
from readiness.analysis.briefing.sections import SECTIONS
from readiness.analysis.findings import Page
from readiness.loading import prepared
from support import SAMPLES

pytestmark = pytest.mark.xdist_group("agreement")


@pytest.fixture(scope="module")
def study():
    return readiness.load(*sorted((SAMPLES / "synthetic_brigade").glob("*battalion.xlsx")))


@pytest.fixture(scope="module")
def briefing(study):
    return brief(prepared(study), sections=SECTIONS)


def pages_of(briefing, section):
    pages = (it for it in briefing.running_order if isinstance(it, Page) and not it.annex)
    return [it for it in pages if it.section == section]


def columns(table):
    headers = [it.header for it in table.fields]
    return dict(zip(headers, zip(*table.rows, strict=True), strict=True))


def numbers(text):
    return [float(it.replace(",", "")) for it in re.findall(r"(?<![\w-])\d[\d,]*\.?\d*\b", text)]


def test_the_usual_briefing_has_only_the_pages_with_a_finding(study):
    pages = brief(prepared(study)).running_order
    sections = {it.section for it in pages if isinstance(it, Page)}
    assert sections >= {"plan", "meeting"}
    assert not sections & {"ageing", "deployment", "methods", "notes"}
    assert len(pages) <= 10


def test_bank_time_runs_out_on_the_day_that_status_gives(study, briefing):
    given = {
        f"{it['unit']} · {it['equipment']}": it["period"]["bank_runs_out"]
        for it in readiness.status(study).data["fleets"]
    }
    ours = {it.name: it.status.bank_runs_out for it in briefing.fleets}
    assert {name: day and str(date.fromordinal(day)) for name, day in ours.items()} == given
    # 10 tanks down spend the 60 tank-days in six days, and overdraw on the seventh.
    assert given["1st Battalion · Tank"] == "2026-10-05"


def test_a_colour_is_marked_wherever_it_differs_from_the_goal(briefing):
    marked = {it.name for it in briefing.fleets if it.marked_colour.endswith("‡")}
    assert marked == {"Artillery Battalion · Carrier"}
    assert "Green starts at 85%" in briefing.running_order[0].key


def test_the_meeting_and_the_deployment_page_expect_the_same_returns(briefing):
    returns, listing = pages_of(briefing, "meeting")
    listed = columns(listing.panels[0].tables[0])
    back = set(zip(listed["Vehicle"], listed["Expected back"], strict=True))
    down_now = pages_of(briefing, "deployment")[0].panels[1]
    shown = columns(down_now.tables[0])
    for name, day in zip(shown["Serial"], shown["Expected"], strict=True):
        assert (name.split()[-1], day) in back
    in_time = sum(
        it.endswith("Sep") or (it.endswith("Oct") and int(it[:2]) <= 23) for _, it in back
    )
    assert numbers(returns.headline)[:2] == numbers(down_now.heading) == [len(back), in_time]


def test_the_plans_headline_counts_its_table(briefing):
    (page,) = pages_of(briefing, "plan")
    steps = columns(page.panels[0].tables[0])
    rows = zip(steps["Action"], steps["Frees"], strict=True)
    freed = [text for action, text in rows if "service" not in action and "next step" not in text]
    assert numbers(page.headline) == [
        max(steps["Step"]),
        len(re.findall(r"[A-Z]+\d+", " ".join(freed))),
    ]


def test_each_bar_chart_that_names_a_leader_has_it_at_its_largest_bar(briefing):
    (parts,), (changes,) = pages_of(briefing, "parts"), pages_of(briefing, "changes")
    causes = pages_of(briefing, "deployment")[0].panels[-1].tables[0]
    movers = changes.panels[2].tables[0]
    for title, table in (
        (parts.headline, parts.panels[0].tables[0]),
        (causes.plot.title, causes),
        (movers.plot.title, movers),
    ):
        named = [row for row in table.rows if not row[0].endswith(" others")]
        assert max(named, key=lambda row: abs(row[table.plot.series[0]]))[0] in title


def test_each_fleets_chart_title_counts_its_days_below_even_odds(briefing):
    for fleet in briefing.fleets:
        below = sum(row["p_goal"] < 0.5 for row in fleet.outlook.day_rows())
        if 0 < below < 30:
            assert numbers(fleet.chart_title) == [below, 30]
        else:
            assert f"{'miss' if below else 'meet'} the goal on each" in fleet.chart_title


def test_the_repair_titles_are_read_off_their_curve_and_table(briefing):
    curve, _, slowest, _ = (it.tables[0] for it in pages_of(briefing, "repairs")[0].panels)
    share, days = numbers(curve.plot.title)
    assert 100 * dict(row[:2] for row in curve.rows)[days] == pytest.approx(share, abs=1)
    assert slowest.title.startswith(max(slowest.rows, key=lambda row: row[2])[0])


@pytest.mark.parametrize(("first", "counted_from"), [(10, "16 Jun"), (20, "20 Jun")])
def test_the_periods_rate_is_labelled_with_the_days_that_it_covers(first, counted_from, tmp_path):
    dates = pd.date_range(date(2026, 6, first), date(2026, 6, 22))
    study = readiness.load(pd.DataFrame({"Date": dates, "On Hand": 10, "MC": 9}))
    readiness.brief(study, output=tmp_path / "page.html")
    assert f"Rate, {counted_from} to 22 Jun" in (tmp_path / "page.html").read_text(encoding="utf-8")
