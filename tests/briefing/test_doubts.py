"""A doubt stands beside the headline in every output, and crowds nothing off the page."""

import io
import json
import re
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations

import openpyxl
import pytest
from pptx import Presentation
from pypdf import PdfReader

from readiness.analysis.briefing.briefing import brief
from readiness.analysis.findings import Doubts
from readiness.analysis.forecast.findings import forecast_findings
from readiness.analysis.quality.check import check_findings
from readiness.analysis.study import Options, open_study
from readiness.calc.markov import Chain
from readiness.report import terminal
from readiness.report.appearance import Appearance
from readiness.report.formats import render
from readiness.report.results import results_workbook
from readiness.workbook.problems import Problem
from support import ROOT, TANKS

LONG = (
    "orders close in 2027 or later, long after the record ends. They are taken as plans, so those "
    "vehicles count as down until the dates are mended or the orders are closed out."
)
FORMS = ["weasyprint", "plutoprint", "slides"]


def doubt(number, fleet=""):
    sentence = f"Z{number}Z {LONG}"
    return Problem("warning", f"Fault {number}.", f"Remedy {number}.", doubt=sentence, fleet=fleet)


def raising(study, *problems):
    return replace(study, problems=[*study.problems, *problems])


def counted(folder, fleets, days=25, stay=0.95):
    """Synthetic counts."""
    lines = ["Date,Unit,Equipment,On Hand,MC"]
    for at in range(fleets):
        mc = Chain(stay, 0.4).simulate(38, 40, days, runs=1, seed=at)[0]
        for day, up in enumerate(mc):
            when = date(2026, 1, 1) + timedelta(day)
            lines.append(f"{when},Second Engineer Battalion (Forward),Type {at},40,{up}")
    (folder / "counts.csv").write_text("\n".join(lines))
    return open_study([folder / "counts.csv"], Options())


def ordered(folder):
    """Synthetic orders for two fleets, with no typed counts."""
    lines = ["Work Order,Equipment,Serial,Opened,Closed"]
    for at in range(80):
        opened = date(2026, 1, 1) + timedelta(at)
        kind = ("Tank", "Truck")[at % 2]
        lines.append(f"W{at},{kind},{kind}{at % 14},{opened},{opened + timedelta(1 + at % 5)}")
    (folder / "orders.csv").write_text("\n".join(lines))
    return open_study([folder / "orders.csv"], Options())


def texts(briefing, form="plutoprint", appearance=None):
    if form == "slides":
        slides = Presentation(io.BytesIO(render(briefing, ".pptx"))).slides
        return [" ".join(slide._element.xpath(".//a:t/text()")) for slide in slides]
    made = PdfReader(io.BytesIO(render(briefing, ".pdf", appearance, form)))
    return [" ".join(page.extract_text().split()) for page in made.pages]


def numbers(text):
    return [int(it) for it in re.findall(r"Z(\d+)Z", text)]


@pytest.fixture(scope="module")
def tanks():
    return open_study([TANKS], Options())


@pytest.fixture(scope="module", params=[1, 12, 30])
def crowded(request, tmp_path_factory):
    """Twelve long doubts, of which only the last is about all fleets."""
    study = counted(tmp_path_factory.mktemp("fleets"), request.param)
    names = [it.fleet.name for it in study.subjects]
    doubts = [doubt(at, names[at % len(names)]) for at in range(11)]
    return brief(raising(study, *doubts, doubt(11)), sections=())


@pytest.mark.parametrize("form", FORMS)
def test_page_one_shows_what_fits_and_the_notes_have_them_all(crowded, form):
    first, *notes = texts(crowded, form)
    shown = numbers(first)
    assert len(shown) >= 3
    assert shown == [11, *range(len(shown) - 1)]
    assert f"{12 - len(shown)} more are in the data notes" in first
    assert "HOWFARTOTRUSTIT" in first.replace(" ", "").upper()
    assert "With care: the data is in doubt" in first
    assert bool(re.search(r"Type 0: +Z0Z", first)) == (len(crowded.fleets) > 1)
    assert "data notes" in notes[0][:60]
    assert numbers(" ".join(notes)) == [11, *range(11)]


def test_no_two_things_overlap_on_the_first_slide(crowded):
    slide = Presentation(io.BytesIO(render(crowded, ".pptx"))).slides[0]
    boxes = [(it.left, it.top, it.left + it.width, it.top + it.height) for it in slide.shapes]
    for one, other in combinations(boxes, 2):
        across, down = (min(one[n + 2], other[n + 2]) - max(one[n], other[n]) for n in (0, 1))
        assert min(across, down) < 3 * 12700


def test_a_few_doubts_need_no_notes_and_none_need_no_box(tanks):
    briefing = brief(raising(tanks, doubt(1), doubt(1), doubt(2)), sections=())
    (page,) = texts(briefing)
    assert (numbers(page), "data notes" in page) == ([1, 2], False)
    assert numbers(render(briefing, ".html").decode().partition("<body>")[2]) == [1, 2]
    assert "Caution" not in texts(brief(tanks, sections=()))[0]


def test_a_fleets_page_has_its_own_doubts_and_only_they_cost_its_trust(tmp_path):
    study = counted(tmp_path, 2, days=100)
    one, other = (it.fleet.name for it in study.subjects)
    assert all(it.trust.lead.startswith("Well tested") for it in brief(study).fleets)
    briefing = brief(raising(study, doubt(1, one)), sections=["fleets"])
    pages = dict(zip((it.name for it in briefing.fleets), texts(briefing)[1:], strict=True))
    assert (numbers(pages[one]), "Well tested" in pages[one]) == ([1], False)
    assert (numbers(pages[other]), "Well tested" in pages[other]) == ([], True)


@pytest.mark.parametrize(
    ("days", "stay", "why"), [(150, 0.999, "seldom changed"), (185, 0.95, "few forecasts")]
)
def test_a_thin_replay_is_not_called_well_tested(days, stay, why, tmp_path):
    (fleet,) = brief(counted(tmp_path, 1, days, stay), sections=()).fleets
    assert why in fleet.trust.lead


def test_one_sentence_about_many_fleets_is_said_once():
    found = Doubts.of([doubt(1, "A"), doubt(1, "B"), doubt(2, "A"), doubt(2)]).shown
    assert [it.text for it in found] == [f"Z2Z {LONG}", f"A and B: Z1Z {LONG}"]


@pytest.mark.parametrize("sections", [(), ("repairs",)])
def test_with_orders_and_no_counts_page_one_says_so(sections, tmp_path):
    study = ordered(tmp_path)
    fleets = [it.fleet for it in study.subjects]
    study = replace(study, subjects=[], itemised=[], unreported=fleets, problems=[doubt(1)])
    first, *rest = texts(brief(study, sections=sections))
    assert "Who is down cannot be told from these records" in first
    assert "Fault 1. Remedy 1." in first
    assert not re.search(r"\d/\d|%|Green|Amber|Red|Black", first)
    assert bool(rest) == bool(sections)


def test_a_topics_page_that_comes_first_has_the_doubts(tmp_path):
    (tmp_path / "a.csv").write_text("Duration\n" + "\n".join(map(str, range(1, 40))))
    briefing = brief(raising(open_study([tmp_path / "a.csv"], Options()), doubt(1)))
    for form in FORMS:
        first = texts(briefing, form)[0]
        assert ("39 durations" in first, numbers(first)) == (True, [1])


def test_the_roll_up_owns_to_fleets_left_out_and_counts_worked_out(tmp_path):
    study = ordered(tmp_path)
    study = replace(study, unreported=[replace(study.subjects[0].fleet, equipment="Dozer")])
    page = brief(study, sections=()).running_order[0]
    assert "Both counted fleets" in page.headline
    assert page.lede.startswith("Leaving out 1 other with no count")
    assert "The counts are worked out from records, not reported." in page.trust


def test_an_own_template_with_no_box_has_the_doubts_at_its_foot(tanks, tmp_path):
    ours = (ROOT / "templates" / "fleet.html").read_text(encoding="utf-8")
    (tmp_path / "fleet.html").write_text(ours.replace('{% include "doubts.html" %}', ""), "utf-8")
    (tmp_path / "annex.html").write_text("<section>{{ annex_kind(page) }}</section>")
    briefing = brief(raising(tanks, doubt(1)), sections=["notes"])
    first, notes = texts(briefing, appearance=Appearance(templates=tmp_path))
    assert (numbers(first), "Annex: data notes" in notes) == ([1], True)


def test_the_terminal_json_and_workbook_lead_with_the_doubts(tanks, capsys):
    findings = forecast_findings(raising(tanks, doubt(1, "Tank"), doubt(2)), 7)
    terminal.print_findings(findings)
    assert numbers(capsys.readouterr().out.partition("55 of 58")[0]) == [2, 1]
    document = json.loads(terminal.to_json(findings.data, findings.warnings))
    assert document["doubts"] == [f"Z2Z {LONG}", f"Tank: Z1Z {LONG}"]
    sheet = openpyxl.load_workbook(io.BytesIO(results_workbook(findings))).worksheets[0]
    assert numbers(" ".join(str(cell.value) for cell in sheet["A"][:7])) == [2, 1]


def test_check_puts_doubts_first_and_every_cell_is_counted(tanks):
    many = Problem("error", "Bad.", "Mend.", count=1200)
    study = raising(tanks, many, Problem("warning", "Odd.", "", lost="Man Hours"), doubt(1))
    found = check_findings(study, [])
    listed = [(it["doubt"], it["count"]) for it in found.data["problems"]]
    assert listed == [(f"Z1Z {LONG}", 1), (None, 1200), (None, 1)]
    said = " ".join(found.sections[0].sentences)
    assert "1,200 errors and 2 warnings" in said
    assert "less any faulty value in Man Hours" in said
    assert "1 problem could change a headline" in said
    assert "1,200 errors" in brief(study).data_alert
