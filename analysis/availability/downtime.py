"""What has kept the fleet down, and when will what is down now be back?"""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from ...calc.availability import ItemForecaster
from ...calc.markov.counts import BAND
from ...calc.markov.soundness import check_counts
from ..findings import Field, Plot, ResultTable, Value
from ..forecast.outlook import Outlook
from ..study.history import KINDS, ItemHistory

UNSTATED = "Not stated"
_MOST_CAUSES = 12


class Return(NamedTuple):
    """An item now down. It is as likely as not to be back by `expected`, and between `earliest`
    and `latest` 4 times in 5. None is more than ten years off. `p_back` is for the day asked about.
    `promised` is the last date that the shop has for its jobs and parts.
    """

    serial: str
    type: str
    cause: str
    down_since: date
    days_down: float
    expected: date | None
    earliest: date | None
    latest: date | None
    p_back: float
    promised: date | None


def returns(items: ItemHistory, forecaster: ItemForecaster, outlook: Outlook) -> list[Return]:
    """Those that the outlook's forecaster follows."""
    spells, blended, age = items.spells, outlook.fitted.blended, outlook.age
    orders, began = spells.open, spells.down.began[spells.open.spell]
    serials = items.serials[orders.item].tolist()
    row_of = {it: row for row, it in enumerate(blended.ground.serials if blended else serials)}
    dates = [
        [date.fromordinal(spells.today + int(it)) if np.isfinite(it) else None for it in waits]
        for waits in (np.maximum(forecaster.return_days(it) - age, 1) for it in (0.5, *BAND))
    ]
    chances = 1 - forecaster.still_down(np.array([float(age + outlook.length)]))
    check_counts(chances, 1)
    dues = ((due, job.serial) for job in outlook.schedule.jobs for due in job.dues)
    promised = {serial: date.fromordinal(due) for due, serial in sorted(dues)}
    return [
        Return(
            serial,
            KINDS[orders.kind[at]],
            items.causes[orders.cause[at]],
            date.fromordinal(int(began[at])),
            float(spells.now - began[at]),
            dates[0][row],
            dates[1][row],
            dates[2][row],
            float(chances[row]),
            promised.get(serial),
        )
        for at, serial in enumerate(serials)
        if (row := row_of.get(serial)) is not None
    ]


def returns_table(title: str, found: list[Return], by: str, detail: bool = False) -> ResultTable:
    fields = [Field("Serial"), Field("Work"), Field("Days down", 1)]
    fields += [*map(Field, ("Expected back", "Earliest", "Latest")), Field(f"By {by}", 0, True)]
    rows: list[tuple[Value, ...]] = [
        (it.serial, it.cause or it.type, it.days_down, *it[5:8], it.p_back) for it in found
    ]
    if any(it.promised for it in found):
        fields.append(Field("Last ESD or ECD"))
        rows = [(*row, it.promised) for row, it in zip(rows, found, strict=True)]
    return ResultTable(title, fields, rows, detail=detail)


@dataclass(frozen=True)
class Downtime:
    """Item-days lost over the whole record. Where orders overlap, the oldest bears the day."""

    by_type: dict[str, float]
    by_cause: dict[str, float]
    waiting_for_parts: float | None

    @classmethod
    def of(cls, histories: list[ItemHistory]) -> "Downtime":
        kinds, waiting = np.zeros(len(KINDS)), []
        causes: dict[str, float] = {}
        spelling: dict[str, str] = {}
        for items in histories:
            parts, lost = items.spells.stretches, items.spells.downtime()
            kinds += np.bincount(parts.kind, lost, len(KINDS))
            each = np.bincount(parts.cause, lost, len(items.causes))
            for name, days in zip(items.causes, each.tolist(), strict=True):
                name = spelling.setdefault(name.casefold(), name or UNSTATED)
                causes[name] = causes.get(name, 0) + days
            if items.waiting:
                waiting.append(min(items.waiting.downtime().sum(), lost.sum()))
        by_type = _ranked(dict(zip(KINDS, kinds.tolist(), strict=True)))
        return cls(by_type, _ranked(causes), float(sum(waiting)) if waiting else None)

    @property
    def total(self) -> float:
        return sum(self.by_type.values())

    @property
    def has_causes(self) -> bool:
        return bool(self.by_cause.keys() - {UNSTATED})

    @property
    def sentence(self) -> str:
        if not self.total:
            return "The record shows no downtime."
        shares = ", ".join(
            f"{days / self.total:.0%} {name.lower()}" for name, days in self.by_type.items()
        )
        sentence = f"Downtime by type of work: {shares}."
        if self.waiting_for_parts is not None:
            sentence += f" {self.waiting_for_parts / self.total:.0%} was spent waiting for parts."
        return sentence

    def table(self, most: int = _MOST_CAUSES) -> ResultTable:
        """By cause, or by type of work if no order names one. There must be some downtime."""
        rows = _largest(self.by_cause if self.has_causes else self.by_type, most)
        name, days = next(row for row in rows if row[0] != UNSTATED)
        title = f"{name} accounts for {days / self.total:.0%} of the downtime on record."
        return ResultTable(
            "Downtime by cause",
            [Field("Cause"), Field("Days lost", 0), Field("Share", 0, percent=True)],
            [(name, days, days / self.total) for name, days in rows],
            Plot(title, "Days lost", (1,), kind="bars"),
        )

    def data(self) -> dict[str, Any]:
        def listed(days: dict[str, float]) -> list[dict[str, Any]]:
            rows = _largest(days, 100)
            return [{"name": name, "days": lost, "share": lost / self.total} for name, lost in rows]

        return {
            "days": self.total,
            "waiting_for_parts": self.waiting_for_parts,
            "by_type": listed(self.by_type),
            "by_cause": listed(self.by_cause),
        }


def _ranked(days: dict[str, float]) -> dict[str, float]:
    return {name: days[name] for name in sorted(days, key=lambda it: (-days[it], it)) if days[name]}


def _largest(days: dict[str, float], most: int) -> list[tuple[str, float]]:
    rows = list(days.items())
    if len(rows) <= most:
        return rows
    rest = rows[most - 1 :]
    return [*rows[: most - 1], (f"{len(rest):,} others", sum(lost for _, lost in rest))]
