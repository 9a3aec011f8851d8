"""Which pool an aircraft belongs in, given its faults, services and inspections."""

from ..terms import MOST_FAULTS, NONE, Happening, Pool
from .agenda import flag_aircraft
from .faults import hours_to_mend
from .jobs import rerank
from .layout import kernel
from .ledger import is_grounded, note, restate
from .records import Aircraft, Shop
from .repairs import reveal_faults
from .services import renew_inspections


@kernel
def move(shop: Shop, aircraft: Aircraft, pool: Pool) -> None:
    if aircraft.pool == pool:
        return
    shop.in_pool[aircraft.pool] -= 1
    shop.in_pool[pool.value] += 1
    aircraft.pool = pool.value
    aircraft.reranked = shop.duty_changed = True
    flag_aircraft(shop, aircraft)
    if shop.tracing:
        note(shop, Happening.MOVED, aircraft.number, NONE, aircraft.pool)


@kernel
def review(shop: Shop, aircraft: Aircraft) -> None:
    """After any change to an aircraft: move it on, and hold or queue its jobs to match."""
    if aircraft.pool == Pool.TURNAROUND and aircraft.inspections == 0:
        aircraft.inspected = True
    if aircraft.inspected:
        aircraft.inspected = False
        if aircraft.hidden > 0:
            reveal_faults(shop, aircraft)
    if aircraft.pool != Pool.FLYING:
        move(shop, aircraft, _proper_pool(shop, aircraft))
    in_shop = aircraft.faults + aircraft.critical_services + aircraft.locked_services > 0
    if aircraft.reranked or aircraft.in_shop != in_shop:
        aircraft.reranked, aircraft.in_shop = False, in_shop
        rerank(shop, aircraft)
        if aircraft.pool == Pool.READY_MAINTENANCE:
            move(shop, aircraft, resting_pool(aircraft))
    restate(shop, aircraft)


@kernel
def _proper_pool(shop: Shop, aircraft: Aircraft) -> Pool:
    if is_grounded(aircraft):
        if aircraft.pool == Pool.PRIORITY_REPAIR and _needs_only_repairs(aircraft):
            return Pool.PRIORITY_REPAIR
        if aircraft.pool == Pool.TURNAROUND and _takes_deck_repair(shop, aircraft):
            return Pool.PRIORITY_REPAIR
        return Pool.GROUNDED
    if aircraft.pool == Pool.TURNAROUND:
        if aircraft.inspections == 0 and shop.wanted > shop.in_pool[Pool.CERTIFIED.value]:
            renew_inspections(shop, aircraft)
        return Pool.TURNAROUND if aircraft.inspections > 0 else Pool.CERTIFIED
    if aircraft.pool == Pool.CERTIFIED:
        return Pool.CERTIFIED
    return resting_pool(aircraft)


@kernel
def resting_pool(aircraft: Aircraft) -> Pool:
    has_work = aircraft.faults + aircraft.critical_services + aircraft.working > 0
    return Pool.READY_MAINTENANCE if has_work else Pool.FULLY_CAPABLE


@kernel
def _needs_only_repairs(aircraft: Aircraft) -> bool:
    services = aircraft.overdue_services + aircraft.locked_services
    return services == 0 and aircraft.faults < MOST_FAULTS


@kernel
def is_quick_to_mend(shop: Shop, aircraft: Aircraft) -> bool:
    limit = shop.policy.priority_hours
    return limit > 0 and _needs_only_repairs(aircraft) and hours_to_mend(shop, aircraft) < limit


@kernel
def _takes_deck_repair(shop: Shop, aircraft: Aircraft) -> bool:
    """A quick fault found at turnaround is mended on the spot, if a mission wants the aircraft."""
    found = shop.in_pool[Pool.CERTIFIED.value] + shop.in_pool[Pool.PRIORITY_REPAIR.value]
    if shop.wanted <= found or not is_quick_to_mend(shop, aircraft):
        return False
    centre = shop.policy.priority_centre
    aircraft.on_deck = centre != NONE and shop.centres[centre].strength > 0
    return True
