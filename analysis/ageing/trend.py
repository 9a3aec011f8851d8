"""Is the fleet improving, steady or wearing out, and what work is coming?"""

from collections import Counter
from dataclasses import replace

from ...workbook.phrases import series, some
from ...workbook.problems import Problem
from ..findings import Field, Findings, ResultTable, Section, Value
from ..quality.completeness import rate_caveat
from ..quality.trend_caution import weibull_caution
from ..study import Study
from . import guidance
from . import trend_tables as tables
from .comparison import comparison
from .groups import AgeingGroup, Period, divide, doubtful
from .log import FailureOptions
from .sources import read_log
from .trend_data import Data, group_data

_SUBJECTS = {"power_law": "no power law", "weibull": "no Weibull of the times between failures"}


def trend_findings(
    study: Study,
    layout: FailureOptions,
    by: str | None = None,
    days: int | None = None,
    ahead: float | None = None,
) -> Findings:
    log = read_log(study, layout)
    groups = divide(study, log, Period.chosen(log, days, ahead), by)
    sections: list[Section] = []
    data: list[Data] = []
    notes = list(log.problems)
    for group in study.options.progress(groups):
        events = tables.events(group)
        data.append(group_data(group, events))
        sections.append(_section(study, group, layout, events))
        notes += group_warnings(group)
    compared, unsure = comparison(groups), [group.name for group in doubtful(groups)]
    drawn = [it for it in groups[:1] if it.histories.failures and it.histories.exposure]
    charts = [Section(it.name, (), [tables.mcf(it)]).named_charts[0] for it in drawn]
    if len(groups) > 1:
        chance = f"Among so many groups, the trend could be chance in {some(unsure)}."
        overview = Section("All groups", [chance] * bool(unsure) + log.notes, [summary(groups)])
        each = [it.first(len(it.sentences) - 1) for it in sections if len(groups) == 2]
        verdicts = Counter(group.verdict for group in groups).most_common()
        lead = f"The verdicts: {series([f'{count:,} {verdict}' for verdict, count in verdicts])}."
        said = [lead, *overview.sentences]
        answer = [Section(overview.heading, said, [*overview.tables, *charts]), *each]
        sections = [overview, *(compared[:1] if compared else ()), *sections]
    else:
        of_log = [Section("Notes", log.notes)] if log.notes else []
        answer = [*(replace(it, tables=charts) for it in sections), *of_log]
        sections += of_log
    document = {
        "source": log.source,
        "clock": log.clock,
        "groups": data,
        "could_be_chance": unsure,
        "comparison": compared and compared[1],
        "notes": log.notes,
    }
    return study.findings("Ageing and the workload to come", sections, document, notes, answer)


def _section(
    study: Study, group: AgeingGroup, layout: FailureOptions, events: ResultTable
) -> Section:
    sentences = [
        f"{guidance.finding(group)} {guidance.advice(group)}",
        " ".join([guidance.pace(group), guidance.workload(group)]).strip(),
        *guidance.cautions(group),
        caveat(study, group),
        " ".join(guidance.layout(group, layout.count_no_fault)),
    ]
    found = []
    if group.histories.failures and group.histories.exposure:
        found = [
            tables.tests(group),
            tables.power_laws(group),
            tables.rates(group),
            *tables.fit_test(group),
            *tables.correlograms(group),
            tables.modules(group),
            tables.mcf(group),
            tables.event_plot(group),
            *tables.between_failures(group),
        ]
    found = [table for table in (*found, events) if table.rows]
    return Section(group.name, list(filter(None, sentences)), found)


def caveat(study: Study, group: AgeingGroup) -> str:
    if not group.log.dated:
        return ""
    return rate_caveat(study, group.shared("Unit"), group.shared("Equipment"))


def group_warnings(group: AgeingGroup) -> list[Problem]:
    faults = []
    if group.weibull and (caution := weibull_caution(group.verdict)):
        faults.append(caution)
    if not group.histories.failures:
        faults.append("It has no failures, so no model has a finite estimate.")
    elif group.verdict == "too few failures" and (group.power_law or group.weibull):
        faults.append("Its estimates rest on very few failures, and may be far out.")
    for key, subject in _SUBJECTS.items() if group.histories.failures else ():
        if getattr(group, key) is None:
            faults.append(f"It has {subject}. {group.missing[key]}")
    return [
        Problem("warning", f"{group.name}: {fault}", "", kind="trend-caveat") for fault in faults
    ]


def summary(groups: list[AgeingGroup]) -> ResultTable:
    fields = [Field("Group"), Field("Trend"), Field("Items", 0), Field("Failures", 0)]
    fields += [Field("Expected", 1), Field("Low", 0), Field("High", 0)]
    rows: list[tuple[Value, ...]] = [
        (
            *(group.name, group.verdict, group.histories.items, group.histories.failures),
            *((it.expected, it.low, it.high) if (it := group.workload) else (None, None, None)),
        )
        for group in groups
    ]
    period = guidance.period_words(groups[0].period, groups[0].log)
    return ResultTable(f"Trends, and failures to expect in the next {period}", fields, rows)
