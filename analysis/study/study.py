"""A study: the user's files read and checked, their record, and each fleet as it stood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ...workbook import days
from ...workbook.audience import option
from ...workbook.deployment_table import Requirement, read_deployment
from ...workbook.exposure_table import FleetExposure, read_exposure
from ...workbook.fleets import Fleet, attach_plans, gather_fleets
from ...workbook.gathering import gather_records
from ...workbook.priors_table import Priors, read_priors
from ...workbook.problems import DataError, Problem
from ...workbook.reading.deadlining import unsaid
from ...workbook.reading.files import Tables, read_files
from ...workbook.records import Records
from ...workbook.schema import Table
from ...workbook.transactions import last_entry, with_transactions
from ..findings import Findings, Section
from ..words import plural
from .as_of import check_calendar, chosen_moment, settle_as_of
from .count_doubts import numbered_beside_dated, problems_of_jumps, problems_of_record
from .fleet_as_of import FleetAsOf
from .maintenance import FleetRecord, MaintenanceRecord, read_record
from .options import Options
from .reconciliation import Reconciliation, orders_by_fleet, reconcile
from .shop_record import Sources, sources_of


@dataclass(frozen=True)
class Study:
    """All that the analyses know, as of one moment.

    `subjects` are the fleets that have counts, and `unreported` those that are named in the data
    but have none. `itemised` are those with an item history, whether or not among `subjects`.
    `all_rows` are the orders, items and parts whatever their dates, for the checks of the files.
    Each of `requirements` counts its fleets' positions in `every_fleet`.
    """

    tables: Tables
    options: Options
    all_rows: Records
    record: MaintenanceRecord
    priors: Priors
    exposure: list[FleetExposure]
    subjects: list[FleetAsOf]
    itemised: list[FleetAsOf]
    unreported: list[Fleet]
    requirements: list[Requirement]
    problems: list[Problem]

    def has(self, *tables: Table) -> bool:
        """Whether any of these tables has a row, good or bad."""
        return any(sheet.table in tables and len(sheet.rows) for sheet in self.tables.sheets)

    @property
    def every_fleet(self) -> list[FleetAsOf]:
        """The subjects, and then the itemised fleets that are kept apart from them."""
        apart = (it for it in self.itemised if it.reconciliation and it.reconciliation.apart)
        return [*self.subjects, *apart]

    @cached_property
    def orders_of(self) -> dict[str, FleetRecord]:
        """Each subject's part of the record, by name, whether or not it bears out its counts."""
        return orders_by_fleet(self.record, [it.fleet for it in self.subjects])

    @property
    def marking(self) -> str:
        """Every marking that the files bear. The product never chooses between them."""
        markings = (" ".join(settings.marking.split()) for settings in self.tables.settings)
        return " / ".join(dict.fromkeys(filter(None, markings)))

    @property
    def notes(self) -> list[Problem]:
        """The problems that only `check` shows."""
        return [it for it in self.problems if it.is_for_check]

    def refuse_if_strict(self, further: Iterable[Problem] = ()) -> None:
        """Raise DataError if a question is open, or if strict and anything was set aside."""
        problems = (*self.problems, *further)
        if question := next((it for it in problems if it.asks), None):
            raise DataError(f"No figure is given until this is answered. {question}", problems)
        errors = sum(it.count for it in problems if it.severity == "error" or it.lost)
        if errors and self.options.strict:
            message = f"The data has {plural(errors, 'error')}, and {option('strict')} allows none."
            raise DataError(message, problems)

    def refusal(self, message: str) -> DataError:
        """An error that says what is lacking, or if the orders cannot show downtime, says that."""
        if any(fleet.downtime == "unknown" for fleet in self.record.fleets):
            message = (
                "Who is down cannot be told, because the work orders have no Closed dates. "
                "Add that column, or map its header to Closed."
            )
        elif self.record.fleets and all(fleet.down_only for fleet in self.record.fleets):
            message = (
                "These records list the vehicles that are down, but not how many are on hand, so "
                "they give no rate. Add the daily counts, or a Fleet sheet of every bumper number."
            )
        return DataError(message, tuple(self.problems))

    def each_fleet(self) -> Iterable[FleetAsOf]:
        """The fleets to analyse. Raises DataError if there are none, or if strict and unclean."""
        self.refuse_if_strict()
        if not self.subjects:
            raise self.refusal(
                "There are no usable daily counts. It takes rows of Daily Status with MC and On "
                "Hand, or else Work Orders or Transactions, on or before any as-of date."
            )
        return self.options.progress(self.subjects)

    def findings(
        self,
        title: str,
        sections: list[Section],
        data: dict[str, Any],
        notes: Iterable[Problem] = (),
        answer: Sequence[Section] = (),
    ) -> Findings:
        problems = list(dict.fromkeys([*self.problems, *notes]))
        return Findings(title, sections, data, problems, self.marking, answer, self.notes)


def open_study(paths: Sequence[Path], options: Options) -> Study:
    """Read these files, and study them."""
    return study_tables(read_files(paths, options.reading), options)


def study_tables(tables: Tables, options: Options) -> Study:
    """Study tables that have been read. They are left as they were, and may be studied again."""
    problems = list(tables.problems)
    sheets = [sheet.copy(problems) for sheet in tables.sheets]
    tables = replace(tables, sheets=sheets, problems=problems)
    options = _with_sheets_as_of(options, tables)
    typed = gather_fleets(tables, options.as_of)
    priors, all_rows = read_priors(tables), gather_records(tables)
    exposure = read_exposure(tables)
    rows = with_transactions(tables, chosen_moment(options)) or all_rows
    now, rows, left_out = settle_as_of(rows, typed, last_entry(tables), options)
    record = read_record(rows, now)
    found = reconcile(record, typed, priors, options, problems)
    attach_plans(tables, [fleet for fleet, _ in found])
    sources = sources_of(tables, record, found)
    problems = [
        *sorted(dict.fromkeys(problems), key=_reading_order),
        *left_out,
        *problems_of_record(record, found),
        *numbered_beside_dated(record, typed),
    ]

    last_days = [fleet.last_day for fleet, _ in found if len(fleet.arrays)]
    check_calendar(options, last_days)
    last_of_all = max([now.toordinal() if now and len(record.orders) else 0, *last_days])
    study = Study(tables, options, all_rows, record, priors, exposure, [], [], [], [], problems)
    for fleet, reconciliation in sorted(found, key=lambda pair: (pair[0].unit, pair[0].equipment)):
        today = _today(fleet, options.as_of, last_of_all)
        _admit(study, fleet, reconciliation, sources[id(fleet)], today)
    names = [(it.fleet.unit, it.fleet.equipment) for it in study.every_fleet]
    return replace(study, requirements=read_deployment(tables, names, problems) if names else [])


def _with_sheets_as_of(options: Options, tables: Tables) -> Options:
    """A Unit sheet may give the as-of date. Of several, the latest holds."""
    given = [settings.as_of for settings in tables.settings if settings.as_of is not None]
    if options.as_of is not None or not given:
        return options
    fault = f"The Unit sheet sets As of to {days.label(max(given))}, so nothing later is used."
    tables.problems.append(
        Problem("warning", fault, "To use all the data, clear it.", kind="as-of-set")
    )
    return replace(options, as_of=max(given))


def _admit(
    study: Study, fleet: Fleet, reconciliation: Reconciliation | None, sources: Sources, today: int
) -> None:
    """Put a fleet, cut at its as-of day, in the lists where it belongs."""
    as_of, reports = study.options.as_of, fleet.arrays
    if fleet.last_day > today:
        reports = reports.take(reports.index <= today)
    if not len(reports):
        study.unreported.append(fleet)
        if len(fleet.arrays) or fleet.set_aside:
            fault = f"{fleet.name} has no usable report, and is left out."
            remedy = "Mend its rows, or choose a later as-of date."
            study.problems.append(
                Problem("warning", fault, remedy, kind="no-usable-report", fleet=fleet.name)
            )
        return
    set_aside = [day for day in fleet.set_aside if day is None or day <= (as_of or day)]
    fleet = replace(fleet, arrays=reports, set_aside=set_aside)
    subject = FleetAsOf(fleet, today, study.options, reconciliation, sources)
    study.problems.extend(problems_of_jumps(subject))
    if reconciliation:
        study.itemised.append(subject)
        if reconciliation.apart:
            return
    study.subjects.append(subject)
    study.problems.extend(
        it for it in map(unsaid, subject.unsaid_sheets) if it not in study.problems
    )
    if fleet.last_day < today:
        fault = f"its last report is from {days.label(fleet.last_day)}, not {days.label(today)}."
        study.problems.append(subject.warning(fault, "Add the reports since.", kind="late-report"))


def _today(fleet: Fleet, as_of: int | None, last_of_all: int) -> int:
    """Dated fleets share one as-of date. Day numbers mean nothing from one fleet to another."""
    last = fleet.last_day
    if as_of is not None and days.is_date(as_of) == days.is_date(last):
        return as_of
    return last_of_all if days.is_date(last) else last


def _reading_order(problem: Problem) -> tuple[bool, str, str, int]:
    row = problem.cell.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    return problem.severity != "error", problem.file, problem.sheet, int(row or 0)
