"""Read the Unit sheet, whose settings stand as label and value."""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from .. import days
from ..problems import Problem, UnreadableError
from ..schema import Column, Kind
from ..settings import (
    DATE_ORDERS,
    LATEST_PERIOD_START,
    PAPERS,
    SETTINGS,
    DateOrder,
    Setting,
    Settings,
)
from ..tables import UNIT_SHEET
from .dates import settle_order
from .distinct import Distinct
from .grid import Grid
from .numbers import parse_number
from .text import clean, fold, is_error, shown
from .values import Conventions, parse_column

_BY_LABEL = {
    fold(label): setting
    for setting in SETTINGS
    for label in filter(None, [setting.label, *setting.aliases.split("|")])
}
_DATE_LABELS = {label for label, setting in _BY_LABEL.items() if setting.kind == "date"}
_OWN_GOAL = re.compile(r"goal\s*(?::|for )\s*(.+?):?", re.IGNORECASE)
_HEADERS = ("setting", "settings", "label")


def label_column(grid: Grid) -> int | None:
    """Where the labels stand, if this is a sheet of settings."""
    if len(grid.columns) < 2 or len(grid.rows) > 1000:
        return None
    named = fold(PurePath(grid.sheet).stem) in (fold(UNIT_SHEET), "settings")
    for column in range(min(len(grid.columns) - 1, 4)):
        labels = {fold(cell) for cell in Distinct.of(grid.column(column)).cells}
        known = {_BY_LABEL[label].attribute for label in labels & _BY_LABEL.keys()}
        hints = named + bool(labels & set(_HEADERS)) + ("goal" in known)
        if known and len(known - {"green", "amber", "red", "as_of"}) + hints >= 2:
            return column
    return None


def read_settings(
    grid: Grid, column: int, order: DateOrder | None, problems: list[Problem]
) -> Settings:
    """A bad value is reported, and its setting keeps the default. `order` overrides the sheet's."""
    values: dict[str, Any] = {}
    goals: dict[str, float] = {}
    row_of: dict[str, int] = {}
    labels = [clean(grid.cell(row, column)) for row in range(len(grid.rows))]
    # The date order must be known before any date is read.
    for row in sorted(range(len(labels)), key=lambda row: fold(labels[row]) in _DATE_LABELS):
        label, cell = labels[row], grid.cell(row, column + 1)
        if not label or not clean(cell) or fold(label) in _HEADERS:
            continue
        own_goal = _OWN_GOAL.fullmatch(label)
        setting = _BY_LABEL.get("goal" if own_goal else fold(label))
        if setting is None:
            known = ", ".join(each.label for each in SETTINGS)
            fault = f'"{shown(label)}" is not a setting, and was not used.'
            problems.append(
                grid.problem(
                    "warning",
                    row,
                    column,
                    fault,
                    f"The settings are {known}.",
                    kind="unknown-setting",
                )
            )
            continue
        target, key = (goals, own_goal[1].casefold()) if own_goal else (values, setting.attribute)
        try:
            value = parse_setting(
                setting, cell, order or values.get("date_order"), grid.dates_from_1904
            )
            if target.setdefault(key, value) != value:
                raise UnreadableError("but a row above sets it otherwise", "Keep one of the two.")
            row_of[key] = row
        except UnreadableError as error:
            fault = f'{label} is "{shown(cell)}", {error.fault}. It is set aside.'
            problems.append(
                grid.problem("error", row, column + 1, fault, error.remedy, kind="bad-setting")
            )
    settings = Settings(**values, goals=goals)
    if not settings.green >= settings.amber >= settings.red:
        row = max(row_of.get(band, 0) for band in ("green", "amber", "red"))
        fault = "The colour bands are out of order, so the usual ones are used."
        remedy = "Make Green the highest and Red the lowest."
        problems.append(
            grid.problem("error", row, column + 1, fault, remedy, kind="bands-out-of-order")
        )
        settings = replace(settings, green=Settings.green, amber=Settings.amber, red=Settings.red)
    return settings


def parse_setting(
    setting: Setting, cell: Any, order: DateOrder | None, dates_from_1904: bool = False
) -> Any:
    if is_error(clean(cell)):
        raise UnreadableError("which is an error value", "Type the value.")
    if setting.kind == "rate":
        return parse_rate(cell)
    if setting.kind == "date":
        return parse_day(cell, order, dates_from_1904)
    if setting.kind == "day of month":
        day = getattr(cell, "day", None) or re.sub(r"(st|nd|rd|th|\.)$", "", clean(cell))
        if parse_number(day) not in range(1, LATEST_PERIOD_START + 1):
            raise UnreadableError(f"which is not from 1 to {LATEST_PERIOD_START}", "Correct it.")
        return int(parse_number(day))
    if setting.kind == "count":
        if (count := parse_number(re.sub(r"(?i) ?days?$", "", clean(cell)))) not in range(1000):
            raise UnreadableError("which is not a whole number under 1,000", "Correct it.")
        return int(count)
    if setting.kind == "amount":
        if not 0 <= (amount := parse_number(cell)) <= 10**12:
            raise UnreadableError("which is not a sum of money", "Type it like 25000.")
        return amount
    if setting.kind == "paper":
        if not (named := [paper for paper in PAPERS if fold(cell).endswith(fold(paper))]):
            raise UnreadableError("which is not a paper size", "Use Letter or A4.")
        return named[0]
    if setting.kind == "yes or no":
        return bool(_alone(Column("", Kind.FLAG, ""), cell, Conventions()))
    if setting.kind == "date order":
        words = re.findall(r"day|month|year|d+|m+|y+", clean(cell).lower())
        letters = "".join(word[0] for word in words).upper()
        for known in DATE_ORDERS:
            if letters and known.startswith(letters):
                return known
        raise UnreadableError("which is not a date order", "Use DMY, MDY or YMD.")
    return "\n".join(
        filter(None, map(clean, cell.splitlines() if isinstance(cell, str) else [cell]))
    )


def parse_rate(cell: Any) -> float:
    """0.9, 90 and 90% are the same."""
    rate = parse_number(cell, "," if "," in clean(cell) else ".")
    rate = rate / 100 if rate > 1 and not clean(cell).endswith("%") else rate
    if not 0 < rate <= 1:
        raise UnreadableError("which is not a rate up to 100%", "Type it like 90%.")
    return rate


def parse_day(cell: Any, order: DateOrder | None, dates_from_1904: bool = False) -> int:
    """A date, or a day number, standing on its own."""
    try:
        order = settle_order([cell], order)
    except UnreadableError as error:
        raise UnreadableError(
            "whose day and month could be either way round", error.remedy
        ) from None
    conventions = Conventions(order, None, dates_from_1904)
    return int(_alone(Column("Date", Kind.DAY, ""), cell, conventions))


def parse_when(
    cell: Any, order: DateOrder | None, dates_from_1904: bool = False
) -> tuple[int, int | None]:
    """As `parse_day`, with the seconds since midnight if a time of day is given."""
    day = parse_day(cell, order, dates_from_1904)
    if not days.is_date(day):
        return day, None
    conventions = Conventions(settle_order([cell], order), None, dates_from_1904)
    moment = _alone(Column("Date", Kind.MOMENT, ""), cell, conventions).item()
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second
    timed = seconds or (isinstance(cell, str) and ":" in cell)
    return (moment.toordinal(), seconds) if timed else (day, None)


def _alone(column: Column, cell: Any, conventions: Conventions) -> Any:
    parsed = parse_column(column, Distinct(np.zeros(1, np.int64), [cell]), conventions)
    if np.isnan(parsed.values[0]):
        wanted, like = (
            ("yes or no", "yes") if column.kind is Kind.FLAG else ("a date", "2026-12-17")
        )
        blank = UnreadableError(f"which is not {wanted}", f"Type it like {like}.")
        raise next(iter(parsed.faults), blank)
    return parsed.values[0]
