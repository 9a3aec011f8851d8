"""The duty scheduler: it finds aircraft for the missions called, and sends back those left over."""

import math

from ..terms import NONE, Pool
from .layout import kernel
from .missions import launch_missions, pick_certified, recheck_certified
from .pools import is_quick_to_mend, move, resting_pool
from .records import Aircraft, Shop

_TIER = 1e9
"""More hours or jobs than any aircraft has, so that each preference outweighs the next."""


@kernel
def schedule_duty(shop: Shop) -> None:
    """One pass. Any move asks for another, once the aircraft that moved have been reviewed."""
    in_pool = shop.in_pool
    if in_pool[Pool.CERTIFIED.value] > 0 and shop.call_count > 0:
        if shop.first_inspection < shop.service_count:
            recheck_certified(shop)
        launch_missions(shop)
    while in_pool[Pool.CERTIFIED.value] > shop.wanted:
        aircraft = shop.fleet[pick_certified(shop, -1.0)]
        move(shop, aircraft, resting_pool(aircraft))
    short = shop.wanted - in_pool[Pool.CERTIFIED.value] - in_pool[Pool.TURNAROUND.value]
    ready = in_pool[Pool.FULLY_CAPABLE.value] + in_pool[Pool.READY_MAINTENANCE.value]
    for _ in range(min(short, ready)):
        move(shop, shop.fleet[_preferred(shop)], Pool.TURNAROUND)
    if shop.policy.priority_hours > 0:
        _set_priorities(shop, short - ready)


@kernel
def _preferred(shop: Shop) -> int:
    best, least = NONE, math.inf
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        if aircraft.pool <= Pool.READY_MAINTENANCE and _reluctance(aircraft) < least:
            best, least = number, _reluctance(aircraft)
    return best


@kernel
def _reluctance(aircraft: Aircraft) -> float:
    """Sound aircraft, then those not being worked on, by fewest hours; then by fewest jobs."""
    if aircraft.pool == Pool.FULLY_CAPABLE:
        return aircraft.hours
    if aircraft.working == 0:
        return _TIER + aircraft.hours
    return _TIER * (2 + aircraft.faults + aircraft.servicing) + aircraft.hours


@kernel
def _set_priorities(shop: Shop, short: int) -> None:
    """Rush grounded aircraft that are quick to mend, for as long as missions lack aircraft."""
    rushed = shop.in_pool[Pool.PRIORITY_REPAIR.value]
    most = shop.wanted - shop.in_pool[Pool.CERTIFIED.value]
    for number in range(shop.fleet_size):
        if short <= rushed <= most:
            break
        aircraft = shop.fleet[number]
        if aircraft.pool == Pool.PRIORITY_REPAIR and rushed > most:
            move(shop, aircraft, Pool.GROUNDED)
            rushed -= 1
        elif aircraft.pool == Pool.GROUNDED and rushed < short and is_quick_to_mend(shop, aircraft):
            aircraft.on_deck = False
            move(shop, aircraft, Pool.PRIORITY_REPAIR)
            rushed += 1
