"""What is to happen next: a binary heap of events, and the lists of what needs another look."""

from enum import IntEnum

from .layout import kernel
from .records import MAX_EVENTS, Aircraft, Centre, Event, Shop


class Kind(IntEnum):
    STEP_DONE = 0
    WAIT_OVER = 1
    SORTIE_CHECK = 2
    HANDOVER = 3
    MISSION_CALLED = 4
    MISSION_DUE = 5
    SCRUB = 6
    SERVICE_CLOCK = 7
    RESUPPLY = 8


@kernel
def schedule(shop: Shop, hour: float, kind: Kind, subject: int, stamp: int) -> None:
    if shop.event_count == MAX_EVENTS:
        shop.full = True
        return
    events = shop.events
    at = shop.event_count
    shop.event_count += 1
    while at > 0 and events[(at - 1) >> 1].hour > hour:
        _copy(events[at], events[(at - 1) >> 1])
        at = (at - 1) >> 1
    event = events[at]
    event.hour, event.kind, event.subject, event.stamp = hour, kind.value, subject, stamp


@kernel
def drop_first(shop: Shop) -> None:
    events = shop.events
    shop.event_count -= 1
    last = events[shop.event_count]
    at, child = 0, 1
    while child < shop.event_count:
        # The slot past the end still holds `last`, so it is safe to compare.
        child += events[child + 1].hour < events[child].hour
        if events[child].hour >= last.hour:
            break
        _copy(events[at], events[child])
        at, child = child, 2 * child + 1
    _copy(events[at], last)


@kernel
def _copy(target: Event, event: Event) -> None:
    target.hour, target.kind = event.hour, event.kind
    target.subject, target.stamp = event.subject, event.stamp


@kernel
def flag_aircraft(shop: Shop, aircraft: Aircraft) -> None:
    if not aircraft.changed:
        aircraft.changed = True
        shop.changed_aircraft[shop.changed_aircraft_count] = aircraft.number
        shop.changed_aircraft_count += 1


@kernel
def flag_centre(shop: Shop, centre: Centre) -> None:
    if not centre.changed:
        centre.changed = True
        shop.changed_centres[shop.changed_centre_count] = centre.number
        shop.changed_centre_count += 1
