"""One row of a scenario sheet, whose cells are read as what they mean or else reported."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from ...calc.shop import Time
from ..problems import Problem, UnreadableError
from ..reading.rows import Sheet
from ..reading.text import fold, shown
from . import cells

T = TypeVar("T")
_FORMS: dict[str, tuple[Callable[..., Time], str]] = {
    "fixed": (Time.fixed, "value"),
    "exponential": (Time.exponential, "mean"),
    "weibull": (Time.weibull, "shape, scale"),
    "lognormal": (Time.lognormal, "mean, sd"),
    "gamma": (Time.gamma, "mean, sd"),
    "triangular": (Time.triangular, "least, likeliest, most"),
    "uniform": (Time.uniform, "least, most"),
}
_LONGEST = 1e9


@dataclass(frozen=True)
class Row:
    """A bad cell goes to `problems` and reads as its default, so that every one is found."""

    sheet: Sheet
    index: int
    values: Mapping[str, Any]
    problems: list[Problem]

    def report(
        self,
        column: str,
        fault: str,
        remedy: str,
        severity: Literal["error", "warning"] = "error",
        *,
        kind: str,
    ) -> None:
        positions = self.sheet.layout.positions
        at = positions.get(column, min(positions.values()))
        self.problems.append(
            self.sheet.grid.problem(severity, self.index, at, fault, remedy, kind=kind)
        )

    def refuse(self, column: str, why: str, remedy: str) -> None:
        self.report(
            column,
            f'{column} is "{self.sheet.text(self.index, column)}", {why}.',
            remedy,
            kind="bad-shop-value",
        )

    def has(self, column: str) -> bool:
        value = self.values.get(column, "")
        return value != "" and not (isinstance(value, float) and math.isnan(value))

    def text(self, column: str) -> str:
        return str(self.values.get(column, ""))

    def read(self, column: str, parse: Callable[[str], T], default: T) -> T:
        try:
            return parse(self.text(column)) if self.has(column) else default
        except UnreadableError as error:
            self.refuse(column, error.fault, error.remedy)
            return default

    def number(self, column: str, default: float, most: float = _LONGEST) -> float:
        if self.has(column) and self.values[column] > most:
            remedy = "Type it like 0.15, or 15%." if most == 1 else "Correct it."
            self.refuse(column, f"which is above {most:,.0f}", remedy)
            return default
        return float(self.values[column]) if self.has(column) else default

    def count(self, column: str, default: int) -> int:
        number = self.number(column, default, 10_000)
        if number % 1:
            self.refuse(column, "which is not a whole number", "Type a count.")
        return math.ceil(number)

    def chance(self, column: str, default: float = 0.0) -> float:
        return self.number(column, default, 1)

    def centre(self, known: Iterable[str]) -> str:
        name, centres = self.text("Work Centre"), {fold(centre): centre for centre in known}
        if centres and fold(name) not in centres:
            self.refuse("Work Centre", "which is not in Shop Manning", cells.nearest(name, known))
        return centres.get(fold(name), name)

    def time(self, column: str, tables: Mapping[str, Time], is_gap: bool = False) -> Time:
        """A plain number is a fixed time, but between faults it is the mean of random ones."""
        return self.read(column, lambda text: parse_time(text, tables, is_gap), Time.fixed(is_gap))


def parse_time(text: str, tables: Mapping[str, Time], is_gap: bool = False) -> Time:
    try:
        time = _time(text, tables, Time.exponential if is_gap else Time.fixed)
    except ValueError as error:
        raise UnreadableError(f"which {error}", "Correct it.") from None
    if time.mean > _LONGEST or (is_gap and time.mean < 1e-3):
        raise UnreadableError(f"whose mean is {time.mean:g}", "Check the figures and their unit.")
    return time


def _time(text: str, tables: Mapping[str, Time], plain: Callable[[float], Time]) -> Time:
    if not any(letter.isalpha() for letter in text.lower().replace("e", "")):
        return plain(cells.number(text))
    for name, table in tables.items():
        if fold(name) == fold(text):
            return table
    found = cells.distribution(text)
    if found is None or found[0] not in _FORMS:
        forms = [f"{name}({parts})" for name, (_, parts) in _FORMS.items()]
        raise UnreadableError(
            "which is not a number, a distribution or a table in Shop Times",
            cells.nearest(shown(text), [*tables, *forms]),
        )
    make, parts = _FORMS[found[0]]
    if len(found[1]) != len(parts.split(",")):
        raise UnreadableError("which has the wrong count of numbers", f"Type {found[0]}({parts}).")
    return make(*found[1])
