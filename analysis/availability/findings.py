"""What will be up on the day we deploy?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...calc.arrays import Floats
from ...calc.availability.fitting import ItemModel
from ...calc.availability.forecaster import DEFAULT_RUNS
from ...workbook import days
from ...workbook.audience import option
from ...workbook.limits import MAX_DAYS_AHEAD, MAX_ITEM_CHANGES, MAX_SIMULATED
from ...workbook.problems import CallError, NoAnswerError
from ..counts.status import Status
from ..findings import Field, Findings, Plot, ResultTable, Section
from ..forecast.choice import NO_PAST, chosen_model, fit_model
from ..forecast.outlook import Outlook, look_ahead
from ..forecast.withholding import lack_note
from ..study import FleetAsOf, Study
from ..study.history import ItemHistory
from ..study.options import Model
from ..study.reconciliation import Reconciliation
from .cautions import fleet_notes, model_notes
from .detail import ItemDetail, Start
from .downtime import Downtime
from .mix import Mix, Need, goals, listed_needs, typed_needs

USUAL_LENGTH = 30
_HISTORY = {"date": Field("Date"), "mc": Field("MC", 0), "on_hand": Field("On Hand", 0)}


@dataclass(frozen=True)
class Question:
    """Without `length`, it runs to the key date, or for 30 days. `needs` are like "Tank=50",
    and without a `model` each fleet gets the forecast that every other command gives it.
    """

    length: int | None = None
    model: ItemModel | None = None
    needs: Sequence[str] = ()
    runs: int = DEFAULT_RUNS
    fixed_rates: bool = False

    @property
    def named_model(self) -> Model:
        """Fixed rates are Mimms's, so to ask for them is to name his model."""
        return self.model or ("exponential" if self.fixed_rates else "best")

    def start(self, subject: FleetAsOf) -> Start:
        return Start.of(subject, chosen_model(subject, self.named_model))


def availability_findings(study: Study, question: Question) -> Findings:
    """Each fleet's forecast, item by item, and the chance that all have what is required."""
    fleets, length = histories_or_refuse(study), days_ahead(study, question.length)
    needs, sections, data, notes = needs_of(study, question), [], [], []
    details: dict[int, ItemDetail] = {}
    each = []
    for subject, reconciliation in study.options.progress(fleets):
        items, start = reconciliation.items, question.start(subject)
        downtime, history = Downtime.of([items]), _history_table(reconciliation)
        own = _identity(start, items) | {"model": chosen_model(subject, question.named_model)}
        own["downtime"] = downtime.data()
        own["history"] = [dict(zip(_HISTORY, row, strict=True)) for row in history.rows]
        notes += fleet_notes(study, subject)
        try:
            detail = details[id(subject)] = item_detail(subject, question, length).worked_out()
        except NoAnswerError as error:
            data.append(own | _no_forecast(str(error)))
            sentences = [start.sentence, str(error)]
            sections.append(Section(subject.fleet.name, sentences, [history]))
            each.append(Section(subject.fleet.name, sentences))
            notes.append(lack_note(subject, "forecast", error))
            continue
        data.append(own | {"explanation": None} | detail.data())
        section = detail.section(downtime)
        sections.append(replace(section, tables=[*section.tables, history]))
        lone = section.charts[:1] if len(fleets) == 1 else []
        if len(fleets) == 1 and detail.returns:
            lone.append(detail.down_now("Down now, by chance of being back", detail.returns))
        each.append(section.first(3, *lone))
        notes += model_notes(detail, asked=question.model is not None)
    mix, today = mix_of(needs, question, length, details), fleets[0][0].today
    notes += mix.withheld
    sections.append(_mix_section(mix, today, length))
    summary = {"days": length, "date": days.as_value(today + length), "mix": mix.data()}
    if len(needs) > 1 or len(each) > 1:
        of_fleet = {id(subject): it for (subject, _), it in zip(fleets, sections, strict=False)}
        weakest = (of_fleet.get(id(it)) for own in mix.prospects for it in own.need.subjects)
        charts = next((it.named_charts[:1] for it in weakest if it), [])
        answer = [sections[-1].first(2, mix.table(), *charts), *(each if len(each) <= 2 else ())]
    else:
        answer = [*each, sections[-1].first(1)] if question.needs else each
    return study.findings("Availability", sections, {"fleets": data, **summary}, notes, answer)


def histories_or_refuse(study: Study) -> list[tuple[FleetAsOf, Reconciliation]]:
    """The fleets that have an item history. Raises DataError if none has."""
    study.refuse_if_strict()
    if not study.itemised:
        raise study.refusal(
            "There is no item history. It takes Work Orders or Transactions, best with a Fleet "
            "table, and something in service on the as-of date."
        )
    return [(it, it.reconciliation) for it in study.itemised if it.reconciliation]


def needs_of(study: Study, question: Question) -> list[Need]:
    """Those asked for, or else those on the Deployment sheet, or else each fleet's goal."""
    needs = typed_needs(
        study, question.needs, lambda it: question.start(it).on_hand
    ) or listed_needs(study)
    return needs or goals(study.itemised, lambda it: question.start(it).needed)


def mix_of(
    needs: list[Need], question: Question, length: int, made: Mapping[int, ItemDetail] = {}
) -> Mix:
    """The chance of meeting these needs. `made` has any details at hand, by their fleet's id."""

    def pmf_of(subject: FleetAsOf) -> Floats:
        if not subject.reconciliation:
            return look_ahead(Status(subject), length).pmf
        return (made.get(id(subject)) or item_detail(subject, question, length)).pmf

    return Mix.of(needs, pmf_of)


def days_ahead(study: Study, length: int | None) -> int:
    first, chosen = study.itemised[0], study.options.key_date
    if length is not None and chosen is not None:
        raise CallError(f"Give {option('days')} or {option('on')}, not both.")
    if chosen is not None:
        if not 0 < chosen - first.today <= MAX_DAYS_AHEAD:
            limit = f"the limit of {MAX_DAYS_AHEAD:,} days ahead"
            raise CallError(
                f"{option('on')} must be after {days.label(first.today)}, and within {limit}."
            )
        return chosen - first.today
    if length is None:
        waits = ((it.fleet.settings.key_date or 0) - it.today for it in study.itemised)
        return next((wait for wait in waits if 0 < wait <= MAX_DAYS_AHEAD), USUAL_LENGTH)
    if not 1 <= length <= MAX_DAYS_AHEAD:
        raise CallError(
            f"{option('days')} must be from 1 to the limit of {MAX_DAYS_AHEAD:,} days ahead."
        )
    return length


def item_detail(subject: FleetAsOf, question: Question, length: int) -> ItemDetail:
    """An itemised fleet's forecast, not yet simulated. Raises NoAnswerError if it can have none."""
    model, status = question.named_model, Status(subject)
    if question.fixed_rates and model == "learned":
        raise CallError(
            f"{option('fixed_rates')} is for the exponential, gamma, weibull and lognormal models."
        )
    if subject.reconciliation and not subject.reconciliation.has_past:
        raise NoAnswerError(NO_PAST)
    if model == "best":
        outlook = look_ahead(status, length)
    else:
        fitted = fit_model(subject, model, question.runs, question.fixed_rates)
        outlook = Outlook.of(status, length, fitted)
    detail = ItemDetail.of(outlook, question.runs)
    _check_work(detail)
    return detail


def _check_work(detail: ItemDetail) -> None:
    name, forecaster, length = detail.subject.fleet.name, detail.forecaster, detail.length
    size = len(forecaster.is_down)
    if length * (size + 1) > MAX_SIMULATED:
        raise CallError(
            f"For {name}, days times items is over the limit of {MAX_SIMULATED:,}. Ask for fewer."
        )
    if detail.runs * (size + length * (1 + forecaster.changes_a_day())) > MAX_ITEM_CHANGES:
        raise CallError(
            f"For {name}, the runs would pass the limit of {MAX_ITEM_CHANGES:,} simulated changes. "
            f"Ask for fewer {option('runs')} or {option('days')}."
        )


def _identity(start: Start, items: ItemHistory) -> dict[str, Any]:
    identity = start.subject.identity()
    return {key: identity[key] for key in ("unit", "equipment", "as_of", "goal")} | {
        "as_of_time": items.clock or None,
        "record_start": days.as_value(items.start),
        "on_hand": start.on_hand,
        "up_now": start.up,
        "needed": start.needed,
    }


def _history_table(reconciliation: Reconciliation) -> ResultTable:
    shown = slice(None if reconciliation.has_past else -1, None)
    counted, up, on_hand = (it[shown].tolist() for it in reconciliation.items.spells.daily_counts())
    rows = list(zip(map(days.as_value, counted), up, on_hand, strict=True))
    return ResultTable(
        "Daily counts that the orders imply", [*_HISTORY.values()], rows, detail=True
    )


def _no_forecast(reason: str) -> dict[str, Any]:
    blank = dict.fromkeys(("exact", "runs", "average_availability", "average_availability_se"))
    return blank | {
        "explanation": reason,
        "known": None,
        "horizons": [],
        "down": [],
        "forecast": [],
    }


def _mix_section(mix: Mix, today: int, length: int) -> Section:
    headline, tables = mix.headline(days.label(today + length)), [mix.table()]
    if mix.chances is not None and not mix.unknown:
        dates = map(days.as_value, range(today + 1, today + length + 1))
        rows = list(zip(dates, mix.chances.tolist(), strict=True))
        fields = [Field("Day"), Field("Chance", 0, percent=True)]
        plot = Plot(headline, "Chance of meeting all", (1,))
        tables.append(ResultTable("All requirements at once", fields, rows, plot, detail=True))
    return Section("All requirements together", [headline, *mix.sentences()], tables)
