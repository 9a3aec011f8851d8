"""The factors for Cox regression: the user's own columns, and those built from the log."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...workbook.events_columns import given_headers, put_to_use, read_column
from ...workbook.events_table import Faults
from ...workbook.own_columns import place_of
from ...workbook.phrases import some
from ...workbook.problems import CallError, DataError, Problem
from ...workbook.reading.headers import factor_parts
from ...workbook.reading.text import fold
from ...workbook.record_links import FLEET_NAMES
from ...workbook.tables import EVENTS
from ..study import Study
from .log import FailureLog

NO_FAULT, EARLIER_FAILURES = "NFF", "Earlier failures"
MOST_TERMS = 100
_MOST_LEVELS = 30
_MOST_MODULES, _FEWEST_FAILURES = 5, 3
_NO_FAULT_NAMES = ("nff", "nofaultfound", "nofault")
_PREFIX = re.compile(r"(?:(?:earlier|prior|previous)[ _-]*)?(?:(?:module|component)[ :_-]*)?", re.I)


@dataclass(frozen=True, eq=False)
class Term:
    """One column of the regression. `who` are the items that it sets against `others`."""

    name: str
    values: "pd.Series[float]"
    kind: Literal["yes or no", "number"]
    who: str = ""
    others: str = ""
    origin: Literal["column", "earlier event", "earlier count"] = "column"


@dataclass(frozen=True, eq=False)
class Factors:
    """Finds each factor by name, for every one of `spells`. A missing value is NaN."""

    study: Study
    log: FailureLog
    spells: pd.DataFrame
    problems: list[Problem] = field(default_factory=list)

    @property
    def headers(self) -> list[str]:
        return [] if self.log.dated else given_headers(self.study.tables)

    @property
    def modules(self) -> Counter[str]:
        return Counter(name for each in self.spells["modules"] for name in each)

    def usual(self) -> list[str]:
        """The user's own columns if there are any, or else the paper's factors."""
        if own := [it for it in self.headers if self._could_be_factor(it)]:
            return own
        common = self.modules.most_common(_MOST_MODULES)
        names = [f"Module {name}" for name, count in common if count >= _FEWEST_FAILURES]
        if self.spells["no_fault"].any():
            names.insert(0, NO_FAULT)
        return names or [EARLIER_FAILURES]

    def _could_be_factor(self, header: str) -> bool:
        values = read_column(self.study.tables, self.spells, header, [])
        levels = values.nunique()
        few = levels <= min(_MOST_LEVELS, len(self.log.items) / 2)
        return levels > 1 and (values.dtype == float or few) and not _is_remark(header)

    def terms(self, name: str) -> list[Term]:
        values = self.column(name)
        if values is not None:
            return _number(name, values) if values.dtype == float else _levels(name, values)
        if fold(name) in ("earlierfailures", "priorfailures", "previousfailures"):
            failed = self.spells["Failed"]
            earlier = failed.groupby(self.spells["item"]).cumsum() - failed
            # Failures at one age do not come before each other.
            ages = [self.spells["item"], self.spells["Stop"]]
            counts = earlier.groupby(ages).transform("min").astype(float)
            return [Term(name, counts, "number", "earlier failure", origin="earlier count")]
        bare = name[len(match[0]) :] if (match := _PREFIX.match(name)) else name
        if fold(bare) in _NO_FAULT_NAMES:
            return [self._after(name, self.spells["no_fault"], "a no-fault-found removal")]
        for wanted in (name, bare):
            for module in self.modules:
                if fold(module) == fold(wanted):
                    found = self.spells["modules"].map(lambda each, it=module: it in each)
                    return [self._after(name, found, f'a failure of "{module}"')]
        modules = [f"Module {module}" for module, _ in self.modules.most_common()]
        known = [*self.headers, NO_FAULT, EARLIER_FAILURES, *self._item_columns, *modules]
        raise CallError(f'There is no factor "{name}". The choices are {some(known, 20)}.')

    @property
    def _item_columns(self) -> list[str]:
        return [it for it in (*FLEET_NAMES, "Year") if it in self.log.items]

    def column(self, name: str) -> "pd.Series[Any] | None":
        """A column of Events, or a fact about each item."""
        for header in self.headers:
            if fold(name) in (fold(header), fold((factor_parts(header) or [header])[0])):
                return self._given(header)
        for column in self._item_columns:
            if fold(name) == fold(column):
                return self.spells["item"].map(self.log.items[column]).replace("", "(blank)")
        return None

    def _given(self, header: str) -> "pd.Series[Any]":
        """In a list of events, a blank takes the item's value from the row before, or after."""
        spells, sheets = self.spells, self.study.tables.of(EVENTS)
        faults: list[Problem] = []
        values = read_column(self.study.tables, spells, header, faults)
        self.problems.extend(faults)
        put_to_use(header, self.log.problems)
        bad = {(it.file, it.sheet, it.cell) for it in faults}
        blank = values.isna()
        for at, sheet, row in spells.loc[blank, ["sheet", "row"]].itertuples() if bad else ():
            grid, place = sheets[sheet].grid, place_of(sheets[sheet], header)
            blank[at] = (grid.file, grid.sheet, grid.address(row, place or 0)) not in bad
        listed = spells["sheet"].map({at: "Stop" not in it.rows for at, it in enumerate(sheets)})
        carried = values.groupby(spells["item"]).ffill().groupby(spells["item"]).bfill()
        values = values.mask(blank & listed, carried)
        counts = spells["Failed"] | (spells["Stop"] > spells["Start"])
        Faults(sheets, self.problems).note(
            "error",
            spells[blank & values.isna() & counts],
            header,
            lambda _: f"{header} is blank.",
            "Fill it in, or leave the factor out.",
            kind="blank-value",
        )
        return values

    def _after(self, name: str, found: "pd.Series[Any]", what: str) -> Term:
        """1 from the age at which the item first had it. It never explains that event itself."""
        spells = self.spells
        first = spells["Stop"].where(found).groupby(spells["item"]).transform("min")
        values = ((spells["Start"] >= first) & (spells["Stop"] > first)).astype(float)
        who = f"that has had {what}"
        return Term(name, values, "yes or no", who, "one that has not", "earlier event")


def split_names(lists: Iterable[str]) -> list[str]:
    """From "A, B". Names match without their punctuation, so one's own comma can be left out."""
    return [name.strip() for each in lists for name in each.split(",") if name.strip()]


def _is_remark(header: str) -> bool:
    return fold(header).removesuffix("s") in (
        "remark",
        "note",
        "comment",
        "date",
        "row",
        "workorder",
    )


def _number(name: str, values: "pd.Series[float]") -> list[Term]:
    if values.dropna().isin([0, 1]).all():
        return [Term(name, values, "yes or no", f"with {name}", "one without")]
    return [Term(name, values, "number")]


def _levels(name: str, values: "pd.Series[Any]") -> list[Term]:
    """Each level against the commonest."""
    counts = values.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    if len(counts) > _MOST_LEVELS:
        raise DataError(
            f"{name} has {len(counts):,} different values, over the limit of {_MOST_LEVELS} for a "
            "factor of text. Group them, or give numbers."
        )
    usual, *levels = counts.index
    if not levels:
        return [Term(name, values.map(lambda _: 0.0, na_action="ignore"), "number")]
    return [
        Term(
            f"{name}={level}",
            pd.Series(np.where(values.isna(), np.nan, values == level), values.index),
            "yes or no",
            f"with {name} {level}",
            f"one with {usual}",
        )
        for level in sorted(levels)
    ]
