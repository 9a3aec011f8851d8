"""How long do repairs, supply and other things take?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ...workbook import days, durations_table
from ...workbook.audience import at_prompt, option
from ...workbook.problems import CallError, DataError, Problem
from ...workbook.reading.text import fold
from ...workbook.tables import WORK_ORDERS
from ..findings import Field, Findings, ResultTable, Section, finite
from ..quality.collective_orders import collective_orders, record_notes
from ..study import Study
from ..study.history import KINDS
from ..words import decimals, plural, series
from .assemblies import AssemblyReport
from .group_data import group_data
from .group_report import VERDICTS, cautions, chance_sentence, group_section, plain_summary
from .groups import Chance, DurationGroup, Method
from .measures import (
    DOWNTIME,
    LABELS,
    MAN_HOURS,
    SUPPLY_TIME,
    Measure,
    listed_measures,
    record_measures,
)
from .plots import empirical_distribution
from .pooling import Pooling, pooling_by, pooling_section

PERCENTILES = (0.1, 0.5, 0.8, 0.9, 0.95)
MOST_FITTED = 2_000
MOST_RESAMPLED = 60
_MOST_SECTIONS = 12
_SCREENING = 199
_COLUMNS = {
    DOWNTIME: ("Downtime", "Down", "Days Down", "Repair Time"),
    MAN_HOURS: tuple(WORK_ORDERS["Man Hours"].spellings),
    SUPPLY_TIME: ("Supply Time", "Supply", "Supply Days"),
}
_USUAL_GROUPS = ("Trade", "Unit", "Equipment", "Mission")


@dataclass(frozen=True)
class Request:
    """`within` and `waited` ask for the chance of ending within each, having lasted each."""

    column: str | None = None
    by: Sequence[str] = ()
    within: Sequence[float] = ()
    waited: Sequence[float] = ()
    shares: Sequence[float] = PERCENTILES
    drop_collective: bool = False
    method: Method = field(default_factory=Method)


def gather_measures(
    study: Study, request: Request
) -> tuple[list[Measure], list[str], list[Problem]]:
    """The measures asked for, the labels to group them by, and what was wrong on the way."""
    record, headers = study.record, durations_table.headers(study.tables)
    has_records = bool(len(record.orders) or len(record.parts))
    if not has_records and not headers and not listed_measures(study.tables)[0]:
        raise _no_durations(study, [])
    by = [_label(name, headers, has_records) for name in request.by]
    measures, notes = listed_measures(study.tables, request.column, by)
    wanted = fold(request.column or "")
    names = tuple(name for name, spellings in _COLUMNS.items() if wanted in map(fold, spellings))
    if has_records and (names or not wanted):
        notes += record_notes(study, request.drop_collective)
        if request.drop_collective:
            record = record.without(collective_orders(record.rows).index)
        measures = [*record_measures(record, names), *measures]
    elif (
        wanted
        and not measures
        and not any(durations_table.same_header(it, wanted) for it in headers)
    ):
        choices = series([*(_COLUMNS if has_records else ()), *headers]) or durations_table.BOUNDS
        raise CallError(
            f'{option("column")} "{request.column}" is not in the data, which has {choices}.'
        )
    study.refuse_if_strict(notes)
    if not measures:
        raise _no_durations(study, notes)
    return measures, list(dict.fromkeys(by)), notes


def _no_durations(study: Study, notes: list[Problem]) -> DataError:
    message = (
        "There are no usable durations. Give Work Orders, Parts, or a column of numbers under a "
        "header, with rows on or before any as-of date."
    )
    return DataError(str(study.refusal(message)), (*study.problems, *notes))


def _label(name: str, headers: list[str], has_records: bool) -> str:
    for label in LABELS if has_records else ():
        if fold(name) in map(fold, WORK_ORDERS[label].spellings):
            return label
    for header in headers:
        if durations_table.same_header(header, name):
            return header
    choices = series(list(dict.fromkeys([*(LABELS if has_records else ()), *headers])))
    hint = at_prompt(f'use --map "{name}=Mission" --by Mission', "map it to Mission")
    message = f'{option("by")} "{name}" is not among the groups, which are {choices or "none"}.'
    if has_records:
        message += f" For another column of Work Orders, {hint}."
    raise CallError(message)


def wholes(
    measures: Sequence[Measure], method: Method, by: Sequence[str] = ()
) -> list[DurationGroup]:
    """A group for each measure and type of work. Its name says only what sets it apart."""
    found = []
    for measure in measures:
        typed = "Type" in measure.rows and "Type" not in by
        apart = dict(measure.split_by("Type")) if typed else {"": measure}
        for kind in sorted(apart, key=[*KINDS, ""].index):
            kind_name = (kind or "No work order") if len(apart) > 1 else ""
            measure_name = measure.name if len(measures) > 1 or not (kind_name or by) else ""
            name = " · ".join(filter(None, [measure_name, kind_name]))
            found.append(DurationGroup(name, apart[kind], {"Type": kind} if kind else {}, method))
    return found


def _pooling(entire: Sequence[DurationGroup], by: Sequence[str]) -> list[Pooling]:
    """Unasked, corrective work is screened by the usual groups, with fewer permutations."""
    if not by:
        entire = [
            replace(it, method=replace(it.method, resamples=min(it.method.resamples, _SCREENING)))
            for it in entire
            if it.labels.get("Type") == "Corrective" or not it.labels
        ]
    tests = (pooling_by(whole, label) for whole in entire for label in by or _USUAL_GROUPS)
    return [test for test in tests if test]


def _chances(group: DurationGroup, request: Request) -> list[Chance]:
    if request.within:
        waits = request.waited or (0,)
        return [group.chance(within, waited) for waited in waits for within in request.within]
    if group.measure.unit != "days":
        return []
    waits = request.waited or [it for it in (0, 7, 30) if it < group.curve.last]
    return [group.chance(within, waited) for waited in waits for within in (7, 30)]


def _trend(group: DurationGroup) -> list[Problem]:
    rows = group.measure.rows
    exact_or_running = (
        (rows["upper"] == np.inf) | (rows["upper"] == rows["lower"]) | (rows["lower"] == 0)
    )
    if group.measure.unit or (rows["count"] != 1).any() or not exact_or_running.all():
        return []
    from ..quality.trend_caution import trend_warning

    serials = rows["Serial"] if "Serial" in rows and rows["Serial"].duplicated().any() else None
    text = trend_warning(rows["lower"], rows["upper"] < np.inf, serials, name=group.measure.name)
    return [Problem("warning", f"{group.name}: {text}", "", kind="durations-drift")] if text else []


def group_warnings(group: DurationGroup) -> list[Problem]:
    return [*cautions(group), *_trend(group)]


def summary_table(groups: Sequence[DurationGroup]) -> ResultTable:
    """The median and the 90th percentile are as observed, and so hold whatever the verdict."""
    rows = [
        (
            it.name,
            it.data.n,
            it.data.n - it.data.ended,
            it.curve.quantile(0.5),
            it.curve.quantile(0.9),
            it.fit.shape if it.fit else None,
            finite(it.fit.scale) if it.fit else None,
            VERDICTS[it.verdict],
        )
        for it in groups
    ]
    places = decimals(value for row in rows for value in (row[3], row[6]))
    places = min(places, 2) if all(it.measure.unit for it in groups) else places
    fields = [Field("Group"), Field("Count", 0), Field("Open", 0), Field("Median", places)]
    fields += [
        Field("9 in 10", places),
        Field("Shape", 3),
        Field("Scale", places),
        Field("The Weibull"),
    ]
    return ResultTable("As observed, and as a Weibull", fields, rows)


def durations_findings(study: Study, request: Request) -> Findings:
    if request.method.split is not None and not days.is_date(request.method.split):
        raise CallError(f"{option('split')} must be a date, such as 2026-01-01.")
    measures, by, notes = gather_measures(study, request)
    if request.waited and not request.within and not any(it.unit == "days" for it in measures):
        raise CallError(f"{option('waited')} needs {option('within')}, to say how much longer.")
    entire = wholes(measures, request.method, by)
    groups = list(islice((it for whole in entire for it in whole.split(by)), MOST_FITTED + 1))
    if len(groups) > MOST_FITTED:
        raise CallError(f"{option('by')} makes more than the limit of {MOST_FITTED:,} groups.")
    by_size = sorted(range(len(groups)), key=lambda at: -groups[at].data.n)
    for at in by_size[MOST_RESAMPLED:]:
        groups[at] = replace(groups[at], method=replace(request.method, resamples=0))
    largest = sorted(by_size[:_MOST_SECTIONS])
    pooling = _pooling(entire, by)
    chances = [_chances(group, request) for group in groups]
    shares, now = sorted({*request.shares, 0.5}), study.record.now

    sections = [Section("Durations", _overview(study, measures, groups), [summary_table(groups)])]
    assemblies = None if request.column else AssemblyReport.of(study.record)
    of_lemons = []
    if assemblies:
        sections.append(assemblies.section())
        notes += assemblies.problems
        of_lemons = [sections[-1].first(1)] if assemblies.lemons else []
    sections += [pooling_section(pooling)] if pooling else []
    sections += [
        group_section(groups[at], shares, chances[at], bool(request.within), len(groups) > 2)
        for at in largest
    ]
    data = {
        "as_of": now.date() if now else None,
        "level": request.method.level,
        "groups": [group_data(it, shares, own) for it, own in zip(groups, chances, strict=True)],
        "pooling": [test.data() for test in pooling],
        "assemblies": assemblies and assemblies.data(),
    }
    notes += [problem for group in groups for problem in group_warnings(group)]
    answer = [_answer(groups, {at: chances[at] for at in largest}, request), *of_lemons]
    return study.findings("Durations", sections, data, notes, answer)


def _answer(
    groups: Sequence[DurationGroup], chances: Mapping[int, Sequence[Chance]], request: Request
) -> Section:
    """For the groups that have `chances`, by their place among them all."""
    sentences = []
    for at, own in chances.items():
        group, asked = groups[at], own[: 4 * bool(request.within)]
        said = [plain_summary(group), *(chance_sentence(group, it) for it in asked)]
        sentences.append(f"{group.name}: {' '.join(filter(None, said))}")
    curve = empirical_distribution(groups[0])
    charts = Section(groups[0].name, (), [curve] if curve else []).named_charts
    return Section("How long it takes", sentences, [*charts, summary_table(groups)])


def _overview(
    study: Study, measures: Sequence[Measure], groups: Sequence[DurationGroup]
) -> list[str]:
    in_days = [it.name.lower() for it in measures if it.unit == "days"]
    sentences = []
    if in_days and (now := study.record.now):
        sentences.append(
            f"{series(in_days).capitalize()} {'are' if len(in_days) > 1 else 'is'} in days. "
            f"What was open on {days.label(now.toordinal())} counts as lasting at "
            "least that long."
        )
    sentences += [
        f"{it.name} is not yet known, or is blank, on {plural(it.unknown, 'work order')}."
        for it in measures
        if it.unknown
    ]
    if len(groups) > _MOST_SECTIONS:
        sentences.append(
            f"The {_MOST_SECTIONS} largest groups are described below."
            + at_prompt(" --json has all.")
        )
    if len(groups) > MOST_RESAMPLED and groups[0].method.resamples:
        sentences.append(f"Only the {MOST_RESAMPLED} largest are bootstrapped.")
    return sentences
