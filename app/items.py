"""The commands that work item by item."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from .keywords import (
    Day,
    FileName,
    ItemModel,
    Names,
    Rate,
    Seed,
    Within,
    as_path,
    as_typed,
    checked,
)
from .loading import Study, inputs, prepared
from .results import Result
from .workbook.audience import option
from .workbook.problems import CallError


@checked
def availability(
    study: Study,
    *,
    days: int | None = None,
    on: Day | None = None,
    need: Names | Mapping[str, int | Rate] | None = None,
    model: Literal["best", ItemModel] = "best",
    runs: Annotated[int, Within(2)] = 2_000,
    fixed_rates: bool = False,
    day_rule: bool = False,
    goal: Rate | None = None,
    no_factors: bool = False,
    seed: Seed = 1,
) -> Result:
    """A forecast, vehicle by vehicle, of what will be up on the day.

    Args:
        study: From `load`, with Work Orders or Transactions.
        days: How many days ahead. By default, to the key date, or 30.
        on: The day that matters. It overrides the Unit sheet.
        need: How many of each type must be up, or what share: {"Tank": 50, "Truck": 0.9}, or
            ["Tank=50"]. By default, the Deployment sheet, or each fleet's goal.
        model: "best" is the forecast that `forecast` gives. The rest go by the orders alone.
        runs: How many futures to simulate.
        fixed_rates: Take the estimated rates as exact, as Mimms does.
        day_rule: The 24-hour rule: count an item as down only after 24 hours down.
        goal: Such as 0.9 or "90%". It overrides the Unit sheet.
        no_factors: Ignore field days and Factor: columns.
        seed: For the random draws.
    """
    from .analysis.availability.findings import Question, availability_findings

    if isinstance(need, Mapping):
        need = {name: _count_or_share(name, amount) for name, amount in need.items()}
    question = Question(days, None if model == "best" else model, as_typed(need), runs, fixed_rates)
    ready = prepared(
        study,
        on=on,
        goal=goal,
        factors=not no_factors,
        seed=seed,
        day_rule=day_rule,
        latest_order=question.named_model != "best",
    )
    return Result(availability_findings(ready, question), inputs(study))


def _count_or_share(name: str, amount: int | Rate) -> int | Rate:
    if not isinstance(amount, float) or not 0 < amount <= 1:
        return amount
    if amount == 1:
        raise CallError(f'{option("need")} is 1.0 for "{name}". Give 1 for one item, or "100%".')
    return f"{amount:.8%}"


@checked
def rates(
    study: Study,
    *,
    pool: Literal["items", "units"] = "items",
    type: Literal["all", "corrective", "scheduled", "other"] = "all",
    hand_down: FileName | None = None,
    day_rule: bool = False,
) -> Result:
    """Each item's failure and repair rates, with the unusual ones flagged.

    Args:
        study: From `load`, with Work Orders, Transactions or Exposure.
        pool: Compare the "items" of each fleet, or the "units" that hold each type.
        type: Count only this type of work.
        hand_down: Also write a Priors table for other units to use, to this .xlsx file.
        day_rule: The 24-hour rule: count an item as down only after 24 hours down.
    """
    from .analysis.availability.rates_findings import priors_to_hand_down, rates_findings
    from .workbook.writing.output import check_target

    if hand_down is not None:
        if type != "all":
            raise CallError(
                f"Priors must cover all that keeps an item down, so leave out {option('type')}."
            )
        check_target(as_path(hand_down), ".xlsx", inputs(study))
    ready = prepared(study, day_rule=day_rule, latest_order=True)
    findings = rates_findings(ready, pool, None if type == "all" else type.capitalize())
    if hand_down is not None:
        # Only now is it known which files an Other Units sheet lists.
        check_target(as_path(hand_down), ".xlsx", inputs(study))
        _write_priors(as_path(hand_down), priors_to_hand_down(ready, pool), ready.marking)
    return Result(findings, inputs(study))


def _write_priors(target: Path, rows: list[dict[str, Any]], marking: str) -> None:
    from .workbook.settings import Settings
    from .workbook.tables import PRIORS
    from .workbook.writing.book import Book
    from .workbook.writing.entry_sheets import add_table_sheet
    from .workbook.writing.output import save

    book, headers = Book("data", "Priors"), [column.name for column in PRIORS.columns]
    add_table_sheet(book, PRIORS, headers, rows, Settings(marking=marking), True)
    save(target, book.finish())
