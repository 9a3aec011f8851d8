"""How often do repairs go wrong? AMES's error measures, from a unit's work orders."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...calc.shop.errors import Jobs, Share, chance_of_repeat, excess_repeats, share
from ...workbook.moments import in_days
from ...workbook.no_fault import result_says
from ...workbook.problems import DataError
from ...workbook.record_links import codes, group_numbers
from ..findings import Field, Findings, ResultTable, Section, one_screen
from ..quality.completeness import rate_caveat
from ..study import Study
from ..study.jobs import days_to_next
from ..study.maintenance import MaintenanceRecord
from ..words import plural
from .shares import rate_cells, rate_fields, rate_text
from .type_d import (
    TypeD,
    type_d_headline,
    type_d_orders,
    type_d_rate,
    type_d_sentences,
    what_type_d_needs,
    with_type_d,
)

USUAL_WINDOW = 7
FEWEST_ORDERS = 10


# These say that a part was tested after its removal.
_BENCH = re.compile(r"\b(neof|rtok|a-?799|bench)\b|no evidence of fail|re-?test")
_REMOVAL = re.compile(r"remov|replac|exchang|swap|\br ?[&/+]? ?r\b|tausch|ersetzt")


_BAD_PART = re.compile(r"(bad|defective|faulty) (new |spare )?part|bad from (stock|supply)|\bdoa\b")


@dataclass(frozen=True)
class ErrorRates:
    """Each is None where the records cannot show it."""

    orders: int
    type1: Share | None
    type2: Share | None
    no_defect: Share | None
    bad_parts: Share | None
    type_d: TypeD | None


def corrective_jobs(study: Study) -> pd.DataFrame:
    """The record's failures, with what their Results and codes mean and when like ones followed."""
    study.refuse_if_strict()
    record, jobs = study.record, study.record.failures
    if jobs.empty:
        message = "There are no corrective work orders. Work Orders needs Serial and Opened."
        raise DataError(message, tuple(study.problems))
    has_part = jobs.index.isin(record.parts["job"])
    removal = has_part | result_says(jobs["Result"], _REMOVAL, _BENCH, _BAD_PART)
    # A like job is on the same item's same component, or failing that, for the same trade.
    component = codes(jobs["Component"])
    trade = np.where(component == 0, codes(jobs["Trade"]), -1)
    spell = jobs["spell"].to_numpy()
    like = group_numbers(spell, component, trade)
    start, stop = (record.service[edge].to_numpy()[spell] for edge in ("start", "stop"))
    return with_type_d(jobs, record).assign(
        has_part=has_part,
        removal=removal,
        false_removal=jobs["no_fault"] & removal,
        no_defect=jobs["no_fault"] & ~removal,
        bad_part=result_says(jobs["Result"], _BAD_PART),
        like=like,
        gap=days_to_next(jobs, like, record.now),
        watched_from=start,
        watched_until=stop,
        in_service=_in_service(record),
    )


def _in_service(record: MaintenanceRecord) -> "pd.Series[int]":
    """How many items each failure's fleet held when it opened."""
    counts = []
    for fleet, own in record.by_fleet(record.failures):
        service, opened = record.service.iloc[fleet.service], in_days(own["Opened"])
        service = service[service["start"] <= service["stop"]]
        joined = np.sort(service["start"]).searchsorted(opened, "right")
        left = np.sort(service["stop"]).searchsorted(opened)
        counts.append(pd.Series(np.maximum(joined - left, 1), own.index))
    return pd.concat(counts)


def _type2(orders: pd.DataFrame, window: float) -> Share | None:
    """Of the repairs that have been closed for the whole window."""
    start, stop = (orders[f"watched_{edge}"].to_numpy() for edge in ("from", "until"))
    opened, closed = in_days(orders["Opened"]).clip(start, stop), in_days(orders["Closed"])
    judged = (closed + window <= stop) & ~orders["no_defect"].to_numpy()
    if not judged.any():
        return None
    item, weight = pd.factorize(orders["spell"])[0], 1 / orders["in_service"].to_numpy()
    jobs = Jobs(item, orders["like"].to_numpy(), opened, closed, start, stop, weight)
    shares, others = chance_of_repeat(jobs, window)
    came_back = orders["gap"].to_numpy() <= window
    return excess_repeats(came_back[judged], shares[judged], others[judged])


def error_rates(orders: pd.DataFrame, window: float, whole_days: bool) -> ErrorRates:
    told = orders[(orders["Result"] != "") | orders["no_fault"]]
    removals = int(told["removal"].sum())
    return ErrorRates(
        len(orders),
        type1=share(int(told["false_removal"].sum()), removals),
        # With dates alone, the day of closing leaves half a day for a repeat.
        type2=_type2(orders, window + 0.5 * whole_days),
        no_defect=share(int(told["no_defect"].sum()), len(told)),
        bad_parts=share(int(told["bad_part"].sum()), removals),
        type_d=type_d_rate(orders),
    )


def error_findings(study: Study, window: int = USUAL_WINDOW) -> Findings:
    """Each fleet's error rates, as a whole and by trade and component."""
    record, orders = study.record, corrective_jobs(study)
    sections, briefs, headlines, fleets = [], [], [], []
    for fleet, own in record.by_fleet(orders):
        whole = error_rates(own, window, record.whole_days)
        parts = {
            column: {
                str(name): error_rates(rows, window, record.whole_days)
                for name, rows in own.groupby(column, observed=True)
                if name and len(rows) >= FEWEST_ORDERS
            }
            for column in ("Trade", "Component")
        }
        sentences = [
            *_sentences(whole, window),
            *type_d_sentences(whole.type_d, own),
            rate_caveat(study, fleet.unit, fleet.equipment),
        ]
        tables = [_table(column, rates) for column, rates in parts.items() if rates]
        counted = [type_d_orders(own)] if whole.type_d and whole.type_d.share.cases else []
        sections.append(Section(fleet.name, list(filter(None, sentences)), tables + counted))
        briefs.append(replace(sections[-1], tables=tables[:1]))
        if whole.type_d:
            headlines.append(f"{fleet.name}: {type_d_headline(whole.type_d, own)}")
        fleets.append(
            {
                "unit": fleet.unit or None,
                "equipment": fleet.equipment or None,
                **_data(whole),
                "trades": [{"name": it, **_data(rates)} for it, rates in parts["Trade"].items()],
                "components": [{"name": it, **_data(r)} for it, r in parts["Component"].items()],
            }
        )
    title, data = "Error rates", {"within_days": window, "fleets": fleets}
    answer = one_screen(title, briefs, 1)
    if len(answer) < len(briefs):
        # Of many fleets, that gives only the quick repeats.
        answer.append(Section("Type d errors", _type_d_summary(headlines, len(briefs), orders)))
    return study.findings(title, sections, data, answer=answer)


def _type_d_summary(headlines: list[str], fleets: int, orders: pd.DataFrame) -> list[str]:
    """The `headlines` of the fleets that have codes, and a word on any that have none."""
    if not headlines:
        return [what_type_d_needs(orders)]
    if uncoded := fleets - len(headlines):
        return [*headlines, f"Not measured: {plural(uncoded, 'fleet')} with no Malfunction Code."]
    return headlines


def _data(rates: ErrorRates) -> dict[str, Any]:
    data = {key: it._asdict() if isinstance(it, Share) else it for key, it in vars(rates).items()}
    return data | {"type_d": rates.type_d.data() if rates.type_d else None}


def _sentences(rates: ErrorRates, window: int) -> list[str]:
    found = [f"From {plural(rates.orders, 'corrective work order')}."]
    if it := rates.type2:
        meaning = (
            f"Beyond what chance would bring, that is a Type II/d error rate of {rate_text(it)}."
            if it.low > 0
            else f"Chance could explain that: the Type II/d error rate is {rate_text(it)}."
        )
        found.append(
            f"{it.cases:,} of {plural(it.out_of, 'repair')} were followed by a like fault within "
            f"{plural(window, 'day')}. {meaning}"
        )
    else:
        found.append("Too few repairs have been closed for long enough to judge quick repeats.")
    if it := rates.type1:
        found.append(
            f"{it.cases:,} of {plural(it.out_of, 'removal')} took out a part with no defect: "
            f"a Type I error rate of {rate_text(it)}."
        )
    else:
        found.append(
            'Type I errors need a Result such as "Replaced" or "Replaced, no fault found".'
        )
    if (it := rates.no_defect) and it.cases:
        found.append(f"In {rate_text(it)} of orders no defect was found, and nothing was removed.")
    if (it := rates.bad_parts) and it.cases:
        found.append(f"{rate_text(it)} of new parts were bad.")
    return found


def _table(column: str, groups: dict[str, ErrorRates]) -> ResultTable:
    """It has Type d only where there are codes."""
    coded = any(it.type_d for it in groups.values())
    fields = [Field(column), Field("Orders", 0), *rate_fields("Type II/d"), *rate_fields("Type I")]
    fields += rate_fields("Type d") if coded else []
    rows = []
    for name, it in sorted(groups.items(), key=lambda pair: -pair[1].orders):
        type_d = rate_cells(it.type_d.share if it.type_d else None) if coded else ()
        rows.append((name, it.orders, *rate_cells(it.type2), *rate_cells(it.type1), *type_d))
    return ResultTable(f"By {column.lower()}", fields, rows, detail=len(rows) > 20)
