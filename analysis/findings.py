"""What an analysis hands to the terminal, to JSON and to a results workbook."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from numbers import Real
from typing import Any, Literal, NamedTuple

from ..workbook import days
from ..workbook.phrases import fleet_name, plural, some
from ..workbook.problems import OWN_FAULT, Problem, by_kind, doubt_for, doubts_by_kind

Value = str | int | float | date | None
LEAST_SHOWN = 3
"""A page shows at least this many doubts, whatever else must give way."""
_UNNAMED = fleet_name("", "")


@dataclass(frozen=True)
class Field:
    """A table column. Numbers show `decimals` places, as a percentage if `percent`.

    A `p_value` that would round to zero is shown as less than the last place.
    """

    header: str
    decimals: int | None = None
    percent: bool = False
    p_value: bool = False

    def text(self, value: Value) -> str:
        if value is None:
            return "–"
        if isinstance(value, date) and not isinstance(value, datetime):
            return days.label(value.toordinal())
        if isinstance(value, str | date) or self.decimals is None:
            return str(value)
        if self.p_value and 0 <= value < 10**-self.decimals:
            return f"<{10**-self.decimals:.{self.decimals}f}"
        return f"{value:z,.{self.decimals}{'%' if self.percent else 'f'}}"


@dataclass(frozen=True)
class Plot:
    """A chart of some of a table's columns against its first. The title states the finding.

    "line" joins each of `series` over days or numbers, and "steps" holds each value until the
    next. "columns" stand upright and "bars" lie flat, over labels. "box" takes five `series`:
    low whisker, first quartile, median, third quartile, high whisker. A None is left out.

    Among `series`, `points` are drawn as marks alone, `lines` run over columns (a fit over its
    histogram), and `muted` recede. `band` names two more columns, low and high: they are shaded
    around a line, or drawn as whiskers on columns and bars. `goal` names a column that is drawn as
    a goal. Bars that count days `from_day` are a timeline, where the format can draw one.
    A count that is at `farthest` may stand for a later day.
    """

    title: str
    axis: str
    series: tuple[int, ...]
    kind: Literal["line", "steps", "columns", "bars", "box"] = "line"
    points: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()
    muted: tuple[int, ...] = ()
    band: tuple[int, int] | None = None
    log_x: bool = False
    log_y: bool = False
    goal: int | None = None
    from_day: int | None = None
    farthest: int | None = None


@dataclass(frozen=True)
class ResultTable:
    """A `detail` table is too long for the terminal, and goes only into the workbook.

    Of one that is `drawn_only`, a sheet shows the chart and not the rows.
    """

    title: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Value]]
    plot: Plot | None = None
    detail: bool = False
    drawn_only: bool = False

    def text_rows(self) -> list[list[str]]:
        return [
            [f.text(value) for f, value in zip(self.fields, row, strict=True)] for row in self.rows
        ]

    def as_chart(self) -> "ResultTable":
        return replace(self, detail=True, drawn_only=True)

    def without_empty_columns(self) -> "ResultTable":
        """For a table that has no plot."""
        kept = [at for at in range(len(self.fields)) if any(row[at] != "" for row in self.rows)]
        rows = [[row[at] for at in kept] for row in self.rows]
        return replace(self, fields=[self.fields[at] for at in kept], rows=rows)

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Real) for row in self.rows)


@dataclass(frozen=True)
class Section:
    """One that is `continued` has the rows for which an earlier page had no room."""

    heading: str
    sentences: Sequence[str] = ()
    tables: Sequence[ResultTable] = ()
    continued: bool = False

    def first(self, sentences: int, *tables: ResultTable) -> "Section":
        """With only its first sentences, and these tables."""
        return Section(self.heading, self.sentences[:sentences], tables)

    def cut_to(self, most: int) -> "Section":
        """With no more than so many rows in a table, and twice that many sentences."""
        sentences = list(self.sentences[: 2 * most])
        if more := len(self.sentences) - len(sentences):
            sentences.append(f"There are {more:,} more.")
        tables = []
        for it in self.tables:
            if not it.drawn_only and len(it.rows) > most + 2:
                title = f"{it.title}: the first" if it.title else "The first"
                title += f" {most} of {len(it.rows):,}"
                it = replace(it, title=title, rows=it.rows[:most])
            tables.append(it)
        return Section(self.heading, sentences, tables)

    @property
    def charts(self) -> list[ResultTable]:
        return [it.as_chart() for it in self.tables if it.plot and it.rows]

    @property
    def named_charts(self) -> list[ResultTable]:
        """With the heading in each title, to be shown away from the section."""
        return [
            replace(it, plot=replace(it.plot, title=f"{self.heading}: {it.plot.title}"))
            for it in self.charts
            if it.plot
        ]


class Doubt(NamedTuple):
    """A sentence, and the fleets that it is about if they need naming."""

    sentence: str
    fleets: Sequence[str] = ()

    @property
    def text(self) -> str:
        return f"{some(self.fleets)}: {self.sentence}" if self.fleets else self.sentence


@dataclass(frozen=True)
class Doubts:
    """Those `shown` by a headline, and how many `more` there are. The data notes may be `noted`
    as the place to read on. They are `about_data` unless one is of Readiness's own making.
    """

    shown: Sequence[Doubt] = ()
    more: int = 0
    noted: bool = False
    about_data: bool = True

    def __len__(self) -> int:
        return len(self.shown) + self.more

    @classmethod
    def of(cls, problems: Sequence[Problem], only_fleet: str = _UNNAMED) -> "Doubts":
        """Each kind once, and first those about all fleets.

        No fleet is named if every doubt bears on the `only_fleet`.
        """
        kinds = doubts_by_kind(problems)
        found = [Doubt(doubt_for(alike), _fleets_of(alike)) for alike in kinds]
        named = any(name != only_fleet for it in found for name in it.fleets)
        shown = list(dict.fromkeys(it if named else Doubt(it.sentence) for it in found))
        return cls(shown, about_data=all(it[0].kind != OWN_FAULT for it in kinds))

    def first(self, count: int) -> "Doubts":
        shown = self.shown[:count]
        return replace(self, shown=shown, more=len(self) - len(shown))

    @property
    def heading(self) -> str:
        about = " about the data" if self.about_data else ""
        return f"Caution: {plural(len(self), 'doubt')}{about} could change these findings."

    @property
    def pointer(self) -> str:
        if self.more:
            return f"{self.more:,} more {'is' if self.more == 1 else 'are'} in the data notes."
        return "The data notes say what to do." if self.noted else ""


NO_DOUBTS = Doubts()


def _fleets_of(alike: Sequence[Problem]) -> tuple[str, ...]:
    """Those that the first one's sentence is about. For a doubt about all, none."""
    named = (it.fleet for it in alike if it.doubt == alike[0].doubt)
    return tuple(dict.fromkeys(named)) if alike[0].fleet else ()


@dataclass(frozen=True)
class Findings:
    """`data` is the JSON form, less the warnings.

    `answer` is what fits one screen, where the `sections` would not. `data_notes` are those of
    the `warnings` that are left for `check` to show.
    """

    title: str
    sections: Sequence[Section]
    data: dict[str, Any]
    warnings: Sequence[Problem] = field(default_factory=tuple)
    marking: str = ""
    answer: Sequence[Section] = ()
    data_notes: Collection[Problem] = ()

    @property
    def pressing(self) -> list[Problem]:
        """The warnings to show with the answer: each kind once, and doubts first."""
        noted = set(self.data_notes)
        return by_kind(doubts_first(it for it in self.warnings if it not in noted))

    @property
    def doubts(self) -> Doubts:
        return Doubts.of(self.warnings)


@dataclass(frozen=True)
class Page:
    """One briefing page or slide, which every format lays out for itself.

    `section` is the name by which users choose it. `kind` and `subject` head the page, and
    `headline` states its finding. It has room for two panels side by side, or four in two rows.
    A panel's table is drawn as a chart if it has a plot. In half the page's height, a panel holds
    one chart and a sentence, or about seven table rows; in the full height, twice that. What does
    not fit moves to the annex.
    An `annex` page is set small, may run over, and is the only place for methods and p-values.
    A page that `runs_on` is one long table, which takes as many pages as it needs. If it is
    short, a format may put it `beneath` the panels of the page before.
    One that is not `notable` has found nothing to act on, and is given only if it is asked for.
    The briefing gives its `doubts` to whichever page comes first.
    """

    section: str
    kind: str
    subject: str
    headline: str
    lede: str
    panels: Sequence[Section]
    annex: bool = False
    doubts: Doubts = NO_DOUBTS
    runs_on: bool = False
    notable: bool = True
    beneath: Section | None = None

    @property
    def label(self) -> str:
        """Its kind, as the head of the page shows it."""
        return f"Annex: {self.kind[:1].lower()}{self.kind[1:]}" if self.annex else self.kind


def one_screen(heading: str, each: Sequence[Section], key: int = 0) -> list[Section]:
    """The sections of a few fleets as they are. Of more, only each one's `key` sentence."""
    if len(each) <= 2:
        return list(each)
    said = [f"{it.heading}: {it.sentences[: key + 1][-1]}" for it in each if it.sentences]
    return [Section(heading, said)]


def bearing_on(fleet: str, problems: Sequence[Problem]) -> list[Problem]:
    """The problems that put this fleet's figures in doubt."""
    return [it for it in problems if it.doubt and it.fleet in ("", fleet)]


def doubts_first(problems: Iterable[Problem]) -> list[Problem]:
    """Questions, doubts about all fleets, doubts about one, and the rest, each in its order."""
    return sorted(problems, key=lambda it: (not it.asks, not it.doubt, bool(it.doubt and it.fleet)))


def grade_of(problem: Problem) -> str:
    """As a list shows it. A note about a row that was set aside is called an error."""
    return "error" if problem.grade == "note" and problem.severity == "error" else problem.grade


def count_of(severity: str, problems: Iterable[Problem]) -> int:
    """One message may stand for many cells, and each is counted."""
    return sum(it.count for it in problems if it.severity == severity)


def what_is_used(problems: Iterable[Problem]) -> str:
    """What became of the rows that have these problems."""
    lost = list(dict.fromkeys(it.lost for it in problems if it.lost))
    less = f", less any faulty value in {some(lost)}" if lost else ""
    return f"What has an error is left out of every result. What has a warning is used{less}."


def finite(value: Any) -> float | None:
    """JSON and cells have no infinity and no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None
