"""The Events table as spells. What the user lists is counted as listed: nothing is merged."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ..calc.recurrence.ages import tied
from .limits import MAX_ROWS
from .no_fault import found_no_fault
from .own_columns import at_header, failure_count, place_of, unused_counts
from .phrases import also_written, plural, some
from .problems import MOST_NAMED, SET_ASIDE, Problem, gathered
from .reading.rows import Sheet
from .record_links import FLEET_NAMES, one_spelling
from .schema import Kind
from .serials import one_serial_in_text

_NAMES = [*FLEET_NAMES, "Serial"]
_TEXTS = [*_NAMES, "Event", "Component", "Result"]
_NUMBERS = ["Age", "Start", "Stop", "Failed", "New At"]
_SPELL = ["item", "Start", "Stop", "Failed", "modules", "no_fault", "entries", "sheet", "row"]
_NO_FAULT = "no fault found"
_BATCHED = 1.5
"""Failures that come together matter once they make a count's variance this many times greater."""


@dataclass
class Faults:
    """Problems at the cells behind rows that have a `sheet` and a `row`."""

    sheets: list[Sheet]
    found: list[Problem] = field(default_factory=list)

    def note(
        self,
        severity: Literal["error", "warning"],
        rows: pd.DataFrame,
        column: str,
        fault: Callable[[Any], str],
        remedy: str,
        *,
        kind: str,
    ) -> None:
        """A message for each of a few rows, or one for many."""
        named = []
        for row in rows.head(MOST_NAMED).to_dict("records"):
            sheet = self.sheets[row["sheet"]]
            at = place_of(sheet, column)
            at = sheet.layout.positions["Serial"] if at is None else at
            problem = sheet.grid.problem(severity, row["row"], at, fault(row), remedy, kind=kind)
            named.append(replace(problem, outcome=SET_ASIDE if severity == "error" else ""))
        self.found += gathered(named, len(rows))

    def set_aside(
        self, rows: pd.DataFrame, bad: Any, column: str, fault: Callable[[Any], str], remedy: str
    ) -> pd.DataFrame:
        """Returns the rest."""
        self.note("error", rows[bad], column, fault, remedy, kind="bad-event")
        return rows[~bad]


class ListedEvents(NamedTuple):
    """Each item's watch, cut into spells at its events.

    `overlapping` are the spells that run into the next one, and are not among `spells`.
    """

    items: pd.DataFrame
    spells: pd.DataFrame
    overlapping: pd.DataFrame
    problems: list[Problem]


def read_events(sheets: list[Sheet], last_age: float | None = None) -> ListedEvents:
    """Read sheets of Events that have a good row. `last_age` ends any watch that has no end."""
    faults = Faults(sheets)
    rows = _gather(faults)
    is_spell = rows["Start"].notna() & rows["Stop"].notna()
    is_spell &= rows["Failed"].notna() | (rows["Event"] != "")
    events = faults.set_aside(
        rows[~is_spell],
        rows["Age"][~is_spell] < 0,
        "Age",
        lambda row: f"Age is {row['Age']:g}, which is below 0.",
        "Correct it.",
    )
    given = rows[is_spell]
    closing = [] if last_age is None else [last_age]
    age, start, stop, end = tied(events["Age"], given["Start"], given["Stop"], closing)
    events = _repeated(_watched(events.assign(Age=age), end, faults), faults)
    given = _given_spells(given.assign(Start=start, Stop=stop), faults)

    spells = pd.concat([_between_events(events), given], ignore_index=True)
    spells["no_fault"] &= spells["Failed"] | (spells["Event"] == "")
    found = spells["Failed"] & ~spells["no_fault"] & (spells["Component"] != "")
    spells["modules"] = [
        (name,) * seen for name, seen in zip(spells["Component"], found, strict=True)
    ]
    spells["entries"] = (spells["Failed"] | spells["no_fault"]).astype(int)
    spells = spells.sort_values(["item", "Start", "Stop"], kind="stable", ignore_index=True)
    overlaps = spells["Stop"] > spells.groupby("item")["Start"].shift(-1)
    _warn_of_copies(spells[spells["Failed"]], faults)
    _warn_of_batches(spells[spells["Failed"]], faults)

    items = rows.groupby("item")[[*_NAMES, "New At"]].first().loc[spells["item"].unique()]
    items["born"] = _births(items, faults)
    items = items.assign(pace=1.0).drop(columns="New At")
    kept, overlapping = (spells.loc[mask, _SPELL] for mask in (~overlaps, overlaps))
    return ListedEvents(items, kept, overlapping, faults.found)


def _gather(faults: Faults) -> pd.DataFrame:
    pieces = []
    for at, sheet in enumerate(faults.sheets):
        counts = _counts(sheet, faults.found)
        given = sheet.rows.loc[counts.index]
        piece = given.reindex(columns=_NUMBERS).astype(float)
        piece = piece.assign(sheet=at, row=given.index, count=counts)
        for name in _TEXTS:
            piece[name] = given[name].astype(object) if name in given else ""
        piece["Unit"] = piece["Unit"].mask(piece["Unit"] == "", sheet.settings.name)
        pieces.append(piece)
    rows = pd.concat(pieces, ignore_index=True)
    for name in (*_NAMES, "Component"):
        rows[name] = np.asarray(one_spelling([rows[name]], str.casefold)[0], dtype=object)
    # Two spellings that each have an end of their own are two items.
    usual = one_serial_in_text(rows, rows[rows["Event"] == "end"])
    faults.note(
        "warning",
        rows.assign(usual=usual)[usual != rows["Serial"]].drop_duplicates("Serial"),
        "Serial",
        lambda row: also_written(row["Serial"], row["usual"]),
        "Spell it one way. If they are two items, give them names that differ by more.",
        kind="spelled-two-ways",
    )
    rows["Serial"] = usual
    rows["item"] = rows.groupby(_NAMES, sort=False).ngroup()
    rows["no_fault"] = (rows["Event"] == _NO_FAULT) | found_no_fault(rows)
    rows["no_fault"] &= rows["count"] > 0
    return rows


def _counts(sheet: Sheet, problems: list[Problem]) -> "pd.Series[float]":
    """How many failures each good row stands for. Only a failure's own Count is read."""
    header, counts = failure_count(sheet), pd.Series(1.0, sheet.rows.index[sheet.good])
    if header is None:
        remedy = "If it counts failures, list them by Age and Event, with a column named Count."
        problems += unused_counts(sheet, sheet.others, remedy)
        return counts
    is_edge = sheet.rows["Event"].isin(["start", "end"]).to_numpy()
    failures, edges = sheet.copy(problems), sheet.copy([])
    for part, among in ((failures, ~is_edge), (edges, is_edge)):
        part.arrays, part.good = part.arrays.take(sheet.good & among), part.good[sheet.good & among]
        part.read_other(header, Kind.COUNT, minimum=0)
    if (edges.rows[header] > 1).any():
        fault = f'"{header}" is above 1 on a start or an end, yet each Serial counts as one item.'
        remedy = "Give each item its own Serial. If this is no count of failures, rename it."
        problems.append(at_header(sheet, header, fault, remedy, fault, kind="unused-count"))
    counts.update(failures.rows[header])
    return counts.drop(failures.where(~failures.good))


def _repeated(rows: pd.DataFrame, faults: Faults) -> pd.DataFrame:
    """A row for each failure that a Count stands for."""
    rows = rows.assign(count=rows["count"].where(rows["edge"] == 0, 1)).reset_index(drop=True)
    rows = faults.set_aside(
        rows,
        ((rows["count"].sort_values() - 1).cumsum() > MAX_ROWS).sort_index(),
        "Count",
        lambda row: f"A count of {row['count']:,.0f} passes the limit of {MAX_ROWS:,} failures.",
        "Correct it.",
    )
    return rows.loc[rows.index.repeat(rows["count"].clip(1).astype(int))].reset_index(drop=True)


def _given_spells(rows: pd.DataFrame, faults: Faults) -> pd.DataFrame:
    rows = faults.set_aside(
        rows,
        rows["Start"] > rows["Stop"],
        "Start",
        lambda row: f"Start ({row['Start']:g}) is above Stop ({row['Stop']:g}).",
        "Correct whichever is wrong.",
    )
    by_word = rows["Event"].isin(["failure", _NO_FAULT])
    return rows.assign(Failed=rows["Failed"].fillna(by_word.astype(float)) == 1, Event="")


def _watched(rows: pd.DataFrame, end: Any, faults: Faults) -> pd.DataFrame:
    """The events in order, less those that contradict an item's starts and ends."""
    rows = rows.assign(edge=(rows["Event"] == "end").astype(int) - (rows["Event"] == "start"))
    rows = rows[(rows["edge"] == 0) | ~rows.duplicated(["item", "Age", "edge"])]
    # An end and a start at one age, with a later end, are no break at all.
    last_end = rows["Age"].where(rows["edge"] == 1).groupby(rows["item"]).transform("max")
    twin = (rows["edge"] != 0) & rows.assign(edge=rows["edge"].abs()).duplicated(
        ["item", "Age", "edge"], keep=False
    )
    rows = rows[~(twin & (rows["Age"] < last_end))]
    rows = _with_ends(rows, end).sort_values(["item", "Age", "edge"], kind="stable")

    before, after = _edges_around(rows)
    twice = ((rows["edge"] == -1) & (before == -1)) | ((rows["edge"] == 1) & (after == 1))
    rows = faults.set_aside(
        rows,
        twice,
        "Event",
        lambda row: f"{row['Serial']} has another {row['Event']}, which gives the longer watch.",
        "Delete whichever is wrong.",
    )
    before, after = _edges_around(rows)
    rows = faults.set_aside(
        rows,
        (rows["edge"] == -1) & (before == 1) & (after == 0),
        "Age",
        lambda row: f"{row['Serial']} starts at {row['Age']:g}, which is after its end.",
        "Correct whichever is wrong, or give this watch an end too.",
    )
    before, after = _edges_around(rows)
    rows = faults.set_aside(
        rows.assign(side=np.where(before == 1, "after its end", "before its start")),
        (rows["edge"] == 0) & ((before == 1) | (after == -1)),
        "Age",
        lambda row: f"{row['Serial']} fails at {row['Age']:g}, which is {row['side']}.",
        "Correct whichever is wrong.",
    )
    last = rows.drop_duplicates("item", keep="last")
    if len(unended := last[last["edge"] != 1]):
        fault = (
            f"{plural(len(unended), 'item')} ({some(unended['Serial'].tolist())}) had no end, and "
            "each is taken as watched only to its last row, which overstates the rate of failures."
        )
        remedy = "Add an end row for each item, at its age when the record closes."
        faults.note(
            "warning", unended.head(1), "Event", lambda _: fault, remedy, kind="no-end-of-watch"
        )
    return rows


def _with_ends(rows: pd.DataFrame, end: Any) -> pd.DataFrame:
    if not len(end):
        return rows
    unended = rows[~rows["item"].isin(rows["item"][rows["edge"] == 1])]
    last = unended.sort_values("Age").drop_duplicates("item", keep="last")
    return pd.concat([rows, last.assign(Age=end[0], Event="end", edge=1)], ignore_index=True)


def _edges_around(rows: pd.DataFrame) -> tuple["pd.Series[Any]", "pd.Series[Any]"]:
    """The item's nearest edge before each row, and after it: -1 a start, 1 an end, 0 none."""
    edges = rows["edge"].where(rows["edge"] != 0).groupby(rows["item"])
    before = edges.shift().groupby(rows["item"]).ffill()
    after = edges.shift(-1).groupby(rows["item"]).bfill()
    return before.fillna(0), after.fillna(0)


def _between_events(rows: pd.DataFrame) -> pd.DataFrame:
    """Each row ends a spell. That of a start has no length."""
    before = rows.groupby("item")["Age"].shift().fillna(0)
    start = before.mask(rows["edge"] == -1, rows["Age"])
    return rows.assign(
        Start=start, Stop=rows["Age"], Failed=(rows["edge"] == 0) & (rows["count"] > 0)
    )


def _warn_of_copies(failures: pd.DataFrame, faults: Faults) -> None:
    first = failures.groupby(["item", "Stop"])["sheet"].transform("first")
    faults.note(
        "warning",
        failures[failures["sheet"] != first],
        "Age",
        lambda row: f"Another sheet lists {row['Serial']} failing at {row['Stop']:g}. Both count.",
        "If it is the same failure, delete one.",
        kind="event-on-two-sheets",
    )


def _warn_of_batches(failures: pd.DataFrame, faults: Faults) -> None:
    together = failures.groupby(["item", "Stop"])["Stop"].transform("size")
    if together.mean() >= _BATCHED:
        fault = (
            "Many failures of one item share an age. If they had one cause, the power law's bounds "
            f"are about {together.mean() ** 0.5:.1f} times too narrow, and a Weibull of the times "
            "between failures misleads."
        )
        faults.found.append(
            Problem(
                "warning", fault, "Go by the mean cumulative function.", kind="failures-in-batches"
            )
        )


def _births(items: pd.DataFrame, faults: Faults) -> "pd.Series[float]":
    unknown = items["New At"].isna()
    if unknown.any() and not unknown.all():
        fault = f"New At is blank for {some(items['Serial'][unknown].tolist())}, and taken as 0."
        faults.found.append(
            Problem(
                "warning", fault, "Fill it in on one row of each item.", kind="no-in-service-date"
            )
        )
    return items["New At"].fillna(0)
