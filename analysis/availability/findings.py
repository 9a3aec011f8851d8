"""What will be up on the day we deploy?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...calc.arrays import Floats
from ...calc.availability import ItemForecaster
from ...calc.availability.fitting import ItemModel
from ...calc.availability.forecaster import DEFAULT_RUNS
from ...calc.markov import NoEstimateError, counts
from ...workbook import days
from ...workbook.audience import option
from ...workbook.limits import MAX_DAYS_AHEAD, MAX_ITEM_CHANGES, MAX_SIMULATED
from ...workbook.problems import CallError, NoAnswerError
from ..counts.status import Status
from ..findings import Field, Findings, Plot, ResultTable, Section
from ..forecast.item_models import default_model, fit_model, itemised
from ..forecast.outlook import TOO_FEW_REPAIRS, look_ahead
from ..study import FleetAsOf, Study
from ..study.reconciliation import Reconciliation
from .cautions import fleet_notes, model_notes
from .detail import ItemDetail, standing
from .downtime import Downtime
from .mix import Mix, Need, goals, listed_needs, typed_needs

USUAL_LENGTH = 30
_HISTORY = {"date": Field("Date"), "mc": Field("MC", 0), "on_hand": Field("On Hand", 0)}
_NO_TIME = "The record covers no time yet, so it says nothing about how often items go down."


@dataclass(frozen=True)
class Question:
    """Without `length`, it runs to the key date, or for 30 days. `needs` are like "Tank=50",
    and without a `model` each fleet gets the best that its record can bear.
    """

    length: int | None = None
    model: ItemModel | None = None
    needs: Sequence[str] = ()
    runs: int = DEFAULT_RUNS
    fixed_rates: bool = False


def availability_findings(study: Study, question: Question) -> Findings:
    """Each fleet's forecast, item by item, and the chance that all have what is required."""
    fleets, length = histories_or_refuse(study), days_ahead(study, question.length)
    needs, sections, data, notes = needs_of(study, question), [], [], []
    outlooks: dict[int, ItemDetail] = {}
    each = []
    for subject, reconciliation in study.options.progress(fleets):
        items = reconciliation.items
        downtime, history = Downtime.of([items]), _history_table(reconciliation)
        own = _identity(subject, reconciliation) | {"model": _model(reconciliation, question)}
        own["downtime"] = downtime.data()
        own["history"] = [dict(zip(_HISTORY, row, strict=True)) for row in history.rows]
        notes += fleet_notes(study, subject)
        try:
            outlook = outlooks[id(subject)] = item_outlook(subject, question, length)
        except NoAnswerError as error:
            data.append(own | _no_forecast(str(error)))
            sentences = [standing(subject, items), str(error)]
            sections.append(Section(subject.fleet.name, sentences, [history]))
            each.append(Section(subject.fleet.name, sentences))
            notes.append(subject.warning("no forecast was made.", str(error)))
            continue
        data.append(own | {"explanation": None} | outlook.data())
        section = outlook.section(downtime)
        sections.append(replace(section, tables=[*section.tables, history]))
        lone = section.charts[:1] if len(fleets) == 1 else []
        if len(fleets) == 1 and outlook.returns:
            lone.append(outlook.down_now("Down now, by chance of being back", outlook.returns))
        each.append(section.first(3, *lone))
        notes += model_notes(outlook, asked=question.model is not None)
    mix, today = mix_of(needs, question, length, outlooks), fleets[0][0].today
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
    return itemised(study)


def needs_of(study: Study, question: Question) -> list[Need]:
    """Those asked for, or else those on the Deployment sheet, or else each fleet's goal."""
    needs = typed_needs(study, question.needs, _on_hand) or listed_needs(study)
    return needs or goals(study.itemised, lambda it: counts.needed(it.goal, _on_hand(it)))


def mix_of(
    needs: list[Need], question: Question, length: int, made: Mapping[int, ItemDetail] = {}
) -> Mix:
    """The chance of meeting these needs. `made` has any outlooks at hand, by their fleet's id."""

    def pmf_of(subject: FleetAsOf) -> Floats | None:
        try:
            if not subject.reconciliation:
                return look_ahead(Status(subject), length).pmf
            return (made.get(id(subject)) or item_outlook(subject, question, length)).pmf
        except NoAnswerError:
            return None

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


def item_outlook(subject: FleetAsOf, question: Question, length: int) -> ItemDetail:
    """An itemised fleet's forecast, not yet simulated. Raises NoAnswerError if it can have none."""
    reconciliation = subject.reconciliation
    assert reconciliation
    model = _model(reconciliation, question)
    if question.fixed_rates and model == "learned":
        raise CallError(
            f"{option('fixed_rates')} is for the exponential, gamma, weibull and lognormal models."
        )
    named = model if question.model or question.fixed_rates else None
    try:
        forecaster = fit_model(subject, reconciliation, named, question.runs, question.fixed_rates)
    except NoEstimateError:
        raise NoAnswerError(TOO_FEW_REPAIRS if model == "learned" else _NO_TIME) from None
    _check_work(subject.fleet.name, forecaster, length)
    return ItemDetail(subject, reconciliation.items, forecaster, length, model)


def _model(reconciliation: Reconciliation, question: Question) -> ItemModel:
    return question.model or (
        "exponential" if question.fixed_rates else default_model(reconciliation)
    )


def _check_work(name: str, forecaster: ItemForecaster, length: int) -> None:
    size = len(forecaster.is_down)
    if length * (size + 1) > MAX_SIMULATED:
        raise CallError(
            f"For {name}, days times items is over the limit of {MAX_SIMULATED:,}. Ask for fewer."
        )
    if forecaster.runs * (size + length * (1 + forecaster.changes_a_day())) > MAX_ITEM_CHANGES:
        raise CallError(
            f"For {name}, the runs would pass the limit of {MAX_ITEM_CHANGES:,} simulated changes. "
            f"Ask for fewer {option('runs')} or {option('days')}."
        )


def _on_hand(subject: FleetAsOf) -> int:
    return subject.reconciliation.items.on_hand if subject.reconciliation else subject.on_hand


def _identity(subject: FleetAsOf, reconciliation: Reconciliation) -> dict[str, Any]:
    items, known = reconciliation.items, subject.identity()
    return {key: known[key] for key in ("unit", "equipment", "as_of", "goal")} | {
        "as_of_time": items.clock or None,
        "record_start": days.as_value(items.start),
        "on_hand": items.on_hand,
        "up_now": items.up_now,
        "needed": counts.needed(subject.goal, items.on_hand),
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
