"""Can the records be trusted?"""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ...workbook.phrases import fleet_name
from ...workbook.problems import Problem
from ...workbook.records import Records
from ..findings import Field, Findings, ResultTable, Section
from ..study import Study
from ..words import plural, rate
from . import order_checks
from .collective_orders import collective_orders, collective_warnings
from .completeness import completeness, rate_caveat
from .count_agreement import agreements
from .fields import FieldCount, field_counts
from .meters import meter_readings, meter_warnings, stalled_meters, stalled_warnings
from .once import once
from .part_checks import names_by_number, part_warnings


@dataclass(frozen=True)
class Quality:
    """Of the files as a whole, whatever the as-of date, as the reader's own checks are."""

    study: Study

    @property
    def records(self) -> Records:
        return self.study.all_rows

    @cached_property
    def fields(self) -> tuple[list[FieldCount], list[Problem]]:
        return field_counts(self.study.tables, self.records)

    @cached_property
    def meters(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        readings, slips = meter_readings(self.records.orders)
        return slips, stalled_meters(readings)

    @cached_property
    def problems(self) -> list[Problem]:
        study, records, caveat = self.study, self.records, rate_caveat(self.study)
        remedy = "Find the missing orders before quoting a failure rate or MTBF."
        return [
            *[Problem("warning", caveat, remedy, kind="orders-missing")] * bool(caveat),
            *self._fleet_caveats(remedy),
            *order_checks.gap_warnings(study, records),
            *self.fields[1],
            *meter_warnings(records, self.meters[0]),
            *stalled_warnings(records, self.meters[1]),
            *collective_warnings(records),
            *order_checks.slant_warnings(study),
            *part_warnings(records),
        ]

    def _fleet_caveats(self, remedy: str) -> list[Problem]:
        """For the fleets whose gaps the whole study's figures hide."""
        if rate_caveat(self.study):
            return []
        fleets = self.records.orders[["Unit", "Equipment"]].drop_duplicates().head(200)
        return [
            Problem(
                "warning",
                f"{fleet_name(*names)}: {caveat}",
                remedy,
                kind="orders-missing",
                fleet=fleet_name(*names),
            )
            for names in fleets.itertuples(index=False)
            if len(fleets) > 1 and (caveat := rate_caveat(self.study, *names))
        ]

    @cached_property
    def data(self) -> dict[str, Any]:
        found, slants = completeness(self.study), agreements(self.study)
        share = found.share()
        return {
            "work_orders": len(self.records.orders),
            "completeness": share,
            "missing_numbers": None if share is None else int(found.numbered["missing"].sum()),
            "too_incomplete_for_rates": bool(rate_caveat(self.study)),
            "fields": [asdict(it) for it in self.fields[0]],
            "names_by_stock_number": names_by_number(self.records),
            "usage_backwards": len(self.meters[0]),
            "usage_stalled": len(self.meters[1]),
            "collective_orders": len(collective_orders(self.records)),
            "reports_compared": sum(len(it.days) for it in slants),
            "reports_disagreeing": sum(int(it.differs.sum()) for it in slants),
        }

    def sentences(self) -> list[str]:
        data = self.data
        sentences = []
        if data["completeness"] is not None:
            sentences.append(
                f"By the gaps in their numbers, the work orders are at most "
                f"{rate(data['completeness'])} complete: {data['missing_numbers']:,} missing."
                if data["missing_numbers"]
                else "The work-order numbers have no gaps."
            )
        elif data["work_orders"]:
            sentences.append("Without consecutive numbers, missing work orders cannot be counted.")
        if compared := data["reports_compared"]:
            agree = compared - data["reports_disagreeing"]
            sentences.append(
                f"The orders agree with {agree:,} of {plural(compared, 'daily count')}."
            )
        doubts = {
            "likely collective orders": data["collective_orders"],
            "usage readings that run backwards": data["usage_backwards"],
            "stalled meters": data["usage_stalled"],
            "stock numbers with several names": len(data["names_by_stock_number"]),
        }
        if any(doubts.values()):
            found = "; ".join(f"{what}, {count:,}" for what, count in doubts.items() if count)
            sentences.append(f"To look into: {found}.")
        return [*sentences, *filter(None, [rate_caveat(self.study)])]

    def section(self) -> Section:
        rows = [
            (f"{it.table}: {it.column}", it.blank, it.invalid, (it.blank + it.invalid) / it.rows)
            for it in self.fields[0]
            if it.blank or it.invalid
        ]
        fields = [Field("Column"), Field("Blank", 0), Field("Invalid", 0), Field("Share", 1, True)]
        tables = [ResultTable("Blank and invalid fields", fields, rows)] if rows else []
        return Section("Record quality", self.sentences(), tables)


@once
def quality_of(study: Study) -> Quality:
    return Quality(study)


def quality_findings(study: Study) -> Findings:
    quality = quality_of(study)
    data = {"record_quality": quality.data}
    return study.findings("Record quality", [quality.section()], data, quality.problems)
