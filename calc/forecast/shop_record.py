"""What a shop has on record besides its counts and spells, and what it had on an earlier day."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .open_work import Work
from .schedule import Schedule, Service

_LEAST_PLANNED = 30
"""A calendar with anything still to come is taken to be complete for at least so many days."""


class Booking(NamedTuple):
    """A service on the calendar, and the day on which it was put there, if that is known."""

    service: Service
    made: int | None = None


@dataclass(frozen=True)
class ShopRecord:
    """A fleet's jobs and parts, its booked services, and its planned field days.

    `calendar_ends` is the last day of the calendar that covers the fleet, whoever's service that
    is. `field_days` are those that are planned.
    """

    work: Work | None = None
    bookings: tuple[Booking, ...] = ()
    calendar_ends: int | None = None
    field_days: frozenset[int] = frozenset()

    def as_known_on(self, day: int) -> "ShopRecord":
        """A booking of unknown date may have been written or moved since, unless it was over."""
        booked = tuple(
            it
            for it in self.bookings
            if (it.service.last < day if it.made is None else it.made <= day)
        )
        ends = max((it.service.last for it in booked), default=None)
        return ShopRecord(self.work and self.work.as_known_on(day), booked, ends)

    @property
    def calendar(self) -> list[Service]:
        return [it.service for it in self.bookings]

    def planned_until(self, today: int) -> int | None:
        if self.calendar_ends is None or self.calendar_ends < today:
            return None
        return max(self.calendar_ends, today + _LEAST_PLANNED)

    def schedule(self, today: int, down: Sequence[str], services: tuple[Service, ...]) -> Schedule:
        """The open jobs of the serials that are `down`, with these services and its field days."""
        wanted, jobs = set(down), self.work.open_jobs if self.work else ()
        own = tuple(it for it in jobs if it.serial in wanted)
        return Schedule(own, services, self.planned_until(today), self.field_days)
