"""The daily round: a blank workbook, the check of what is in it, and the briefing."""

from pathlib import Path
from typing import Literal

from .analysis.briefing.sections import USUAL, parse_sections
from .collector import seldom_collecting
from .keywords import Day, FileName, Model, Names, Rate, Seed, as_path, checked, listed
from .loading import Source, Study, inputs, load, prepared, report_of, tables_of
from .results import Result
from .workbook.phrases import plural
from .workbook.problems import CallError, Problem
from .workbook.settings import Paper, Settings


def new(file: FileName, *, bumpers: bool = False, from_: "Study | Source | None" = None) -> Result:
    """A macro-free workbook to fill in: blank, or with an old tracker's history in it.

    Args:
        file: The .xlsx file to write, which must not be there already.
        bumpers: Keep it by bumper number, with counts that are worked out from a deadline log.
        from_: The old tracker: a study, or anything that `load` takes. One with statuses by bumper
            number or a deadline log gives that kind of workbook without being asked.
    """
    from .analysis.findings import Findings, Section
    from .workbook.writing.blank import bumper_workbook, data_workbook
    from .workbook.writing.output import save

    target = fresh_workbook(file)
    said: list[str] = []
    problems: list[Problem] = []
    if from_ is None:
        content = (bumper_workbook if bumpers else data_workbook)(Settings())
    else:
        from .analysis.carrying.carry import carry

        content, said, problems = carry(
            tables_of(from_ if isinstance(from_, Study) else load(from_)), bumpers
        )
    save(target, content)
    section = Section("New workbook", [f"Wrote {target}", *said])
    noted = [it for it in problems if it.is_for_check]
    return Result(Findings("New workbook", [section], {}, problems, data_notes=noted))


def fresh_workbook(file: FileName) -> Path:
    """The path for a workbook that users will type in, and which so replaces nothing."""
    from .workbook.writing.output import check_target

    target = as_path(file)
    if target.exists():
        raise CallError(f"{target} is there already, and is never saved over. Choose another name.")
    check_target(target, ".xlsx")
    return target


@checked
def map(study: Study, *, output: FileName = "mapping.xlsx") -> Result:
    """A draft Mapping, which lists the headers and codes that were not understood.

    Fill it in, and keep it beside the data with "mapping" in its name. Every command then uses it.

    Args:
        study: From `load`.
        output: The .xlsx file to write, which must not be there already. It also has all that any
            earlier Mapping has settled.
    """
    from .analysis.findings import Findings, Section
    from .workbook.writing.mapping import mapping_draft, open_questions
    from .workbook.writing.output import save

    target = fresh_workbook(output)
    tables = tables_of(study)
    asked = len(open_questions(tables))
    save(target, mapping_draft(tables))
    said = (
        f"It has {plural(asked, 'new row')}. For any that matters, choose what it means under Ours."
        if asked
        else "Every header and code is understood, or is on a Mapping already."
    )
    return Result(Findings("Mapping", [Section("Mapping", [f"Wrote {target}", said])], {}))


def check(study: Study) -> Result:
    """Every problem in the data, by cell and with a remedy. `data["errors"]` counts the errors.

    Args:
        study: From `load`.
    """
    from .analysis.briefing.catalogue import topics
    from .analysis.quality.check import check_findings

    ready = prepared(study, latest_order=True)
    return Result(check_findings(ready, topics(ready)), inputs(study))


@checked
def brief(
    study: Study,
    *,
    output: FileName = "briefing.pdf",
    on: Day | None = None,
    goal: Rate | None = None,
    model: Model = "best",
    no_factors: bool = False,
    seed: Seed = 1,
    sections: Names = (USUAL,),
    paper: Paper | None = None,
    crest: FileName | None = None,
    templates: FileName | None = None,
    engine: Literal["auto", "weasyprint", "plutoprint"] = "auto",
) -> Result:
    """The commander's briefing, written as a PDF, slides or a web page.

    The result has each fleet's headline, and the warnings.

    Args:
        study: From `load`.
        output: The .pdf, .pptx or .html file to write.
        on, goal, model, no_factors, seed: As for `forecast`.
        sections: After page one, only these, such as ["usual", "parts"]; or "all" or "none".
            "usual" is the plan, the meeting, the worst fleets, and each page that has a finding.
        paper: "Letter" or "A4". It overrides the Unit sheet.
        crest: A picture for the head of each page.
        templates: A folder of your own templates.
        engine: What makes a PDF.
    """
    from .analysis.briefing import briefing
    from .analysis.findings import Section
    from .report.appearance import Appearance
    from .report.formats import SUFFIXES, render
    from .workbook.writing.output import check_target, save

    target = as_path(output)
    picture, folder = (None if it is None else as_path(it) for it in (crest, templates))
    check_target(target, SUFFIXES, inputs(study))
    chosen = parse_sections(",".join(listed(sections)))
    appearance = Appearance.of(paper, picture, folder)
    if folder and target.resolve().parent == folder.resolve():
        raise CallError(f"{target} is among the templates, which are never saved over.")
    with seldom_collecting():
        ready = prepared(study, on=on, goal=goal, factors=not no_factors, seed=seed)
        # A web page links every fleet of its roll-up to that fleet's own part.
        linked = ("every-fleet",) if target.suffix.lower() == ".html" and USUAL in chosen else ()
        told = briefing.brief(ready, model, (*chosen, *linked))
        if report := report_of(study):
            report("Laying out the pages.")
        save(target, render(told, target.suffix, appearance, engine))
    parts = [Section("Briefing", [f"Wrote {target}"])]
    for fleet in told.fleets:
        ahead = fleet.outlook.headline if fleet.outlook else fleet.explanation
        parts.append(Section(fleet.name, [fleet.status.headline, ahead]))
    return Result(ready.findings("Briefing", parts, {}, told.problems), inputs(study))
