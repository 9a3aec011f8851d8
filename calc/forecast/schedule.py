"""Open jobs, services and field days, as plain values that a what-if can alter.

Days are whole numbers on the history's own scale, and each stands for that day's count.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Promise(NamedTuple):
    """An estimated date, `due`, and the day on which it was first given, if that is known."""

    due: int
    made: int | None = None


class AwaitedPart(NamedTuple):
    """A part that a job awaits. `promise` is its estimated ship date.

    The forecast needs no more than that. The lists of vehicles add the `item`'s name, any
    `quantity` given, the `key` by which like parts are matched, which is blank if it has no stock
    number, and the date `first_due` in a dated report. `in_hand_by` is for a what-if: the part
    comes on that day if it has not come before.
    """

    stock_number: str
    ordered: int
    promise: Promise | None = None
    item: str = ""
    quantity: float | None = None
    key: str = ""
    first_due: int | None = None
    in_hand_by: int | None = None

    @property
    def due(self) -> int | None:
        return self.promise.due if self.promise else None

    @property
    def needed(self) -> float:
        """How many it takes, which is one unless the record says more."""
        return self.quantity if self.quantity and self.quantity > 0 else 1

    def coming_by(self, day: int | None) -> "AwaitedPart":
        return self if day == self.in_hand_by else self._replace(in_hand_by=day)


@dataclass(frozen=True)
class Job:
    """Open work that keeps a vehicle down. `promise` is its estimated completion date.

    `parts` are those still awaited. Where it had some and all have come, `parts_came` is when.
    """

    serial: str
    opened: int
    promise: Promise | None = None
    parts: tuple[AwaitedPart, ...] = ()
    parts_came: int | None = None
    scheduled: bool = False

    @property
    def dues(self) -> list[int]:
        """Its promised dates, and those of its parts."""
        return [it.due for it in (self.promise, *(part.promise for part in self.parts)) if it]

    @property
    def tells_of_return(self) -> bool:
        return bool(self.promise or self.parts or self.parts_came is not None)


@dataclass(frozen=True)
class Service:
    """Planned work that has one `serial`, or any `count` vehicles, down from `first` to `last`."""

    first: int
    last: int
    serial: str = ""
    count: int = 1
    name: str = ""


@dataclass(frozen=True)
class Schedule:
    """The work and training that a forecast allows for. Alter it with `dataclasses.replace`.

    `services` are those under way or to come. Until the day `planned_until` they are taken to be
    all the scheduled work there is. With None, the usual amount is expected.
    """

    jobs: tuple[Job, ...] = ()
    services: tuple[Service, ...] = ()
    planned_until: int | None = None
    field_days: frozenset[int] = frozenset()
