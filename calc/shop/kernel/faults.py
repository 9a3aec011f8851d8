"""Write-ups: how operating brings them, what job each needs, and how they come to light."""

import math

from ..terms import NONE, Cause, Happening, State, Step, Work
from .chance import Draw, branch, draw, happens
from .jobs import has_room, open_job
from .layout import Key, kernel
from .ledger import note_job
from .records import Aircraft, Component, Job, Shop

_ROUNDING = 1e-9


@kernel
def wind_clocks(shop: Shop, aircraft: Aircraft) -> None:
    """Draw the operating hour at which each source first brings a write-up."""
    first, key = aircraft.number * shop.source_count, branch(aircraft.key, Draw.SOURCES.value)
    aircraft.next_fault = math.inf
    for number in range(shop.source_count):
        source = shop.sources[number]
        own_key = branch(branch(key, source.component), source.cause)
        hour = draw(shop, source.gap, own_key, Draw.GAP)
        shop.fault_keys[first + number], shop.fault_hours[first + number] = own_key, hour
        aircraft.next_fault = min(aircraft.next_fault, hour)


@kernel
def suffer_faults(shop: Shop, aircraft: Aircraft) -> bool:
    """Open a hidden job for each clock that has run out. Says whether any is critical."""
    flown = aircraft.hours * (1 + _ROUNDING) + _ROUNDING
    if aircraft.next_fault > flown:
        return False
    hours, first = shop.fault_hours, aircraft.number * shop.source_count
    critical, soonest = False, math.inf
    for clock in range(first, first + shop.source_count):
        if hours[clock] < soonest:
            while hours[clock] <= flown and has_room(shop):
                critical |= _fail(shop, aircraft, clock, clock - first)
            soonest = min(soonest, hours[clock])
    aircraft.next_fault = soonest
    return critical


@kernel
def _fail(shop: Shop, aircraft: Aircraft, clock: int, number: int) -> bool:
    source, key = shop.sources[number], shop.fault_keys[clock]
    critical = happens(shop.components[source.component].criticality, key, Draw.CRITICAL)
    write_up(shop, aircraft, source.component, source.cause, critical, key)
    shop.fault_keys[clock] = branch(key, Draw.NEXT.value)
    shop.fault_hours[clock] += draw(shop, source.gap, shop.fault_keys[clock], Draw.GAP)
    return critical


@kernel
def write_up(
    shop: Shop, aircraft: Aircraft, subject: int, cause: int, critical: bool, key: Key
) -> None:
    """A fault, which stays hidden until the aircraft is next inspected."""
    component = shop.components[subject]
    job = open_job(shop, aircraft, subject, component.centre, key)
    job.critical = critical
    if cause == Cause.NO_DEFECT:
        work = Work.NO_DEFECT
    elif cause == Cause.FALSE_REMOVAL:
        work = Work.REMOVE_AND_REPLACE
    elif happens(component.troubleshoot_share, key, Draw.TROUBLESHOOT):
        work = Work.TROUBLESHOOT
    else:
        work = remedy(component, key)
    size_up(shop, job, work)
    aircraft.hidden += 1
    shop.tallies[aircraft.number].faults[cause] += 1
    if shop.tracing:
        note_job(shop, Happening.FAULT, job, cause)


@kernel
def remedy(component: Component, key: Key) -> Work:
    replaced = happens(component.replace_share, key, Draw.REPLACE)
    return Work.REMOVE_AND_REPLACE if replaced else Work.REPAIR_IN_PLACE


@kernel
def size_up(shop: Shop, job: Job, work: Work) -> None:
    """Draw the hours, crew and delays of a corrective job."""
    component, key = shop.components[job.subject], job.key
    job.work = work.value
    job.hours = draw(shop, component.job_hours, key, Draw.HOURS)
    job.crew = int(component.mean_crew)
    job.crew += happens(component.mean_crew - job.crew, key, Draw.CREW)
    job.signed_off = work == Work.TROUBLESHOOT or work == Work.NO_DEFECT
    job.facility_wait = job.parts_wait = 0.0
    if happens(component.facility_chance, key, Draw.FACILITY):
        job.facility_wait = draw(shop, component.facility_hours, key, Draw.FACILITY_HOURS)
    if work == Work.REPAIR_IN_PLACE and happens(component.repair_parts_chance, key, Draw.PARTS):
        job.parts_wait = draw(shop, component.repair_parts_hours, key, Draw.PARTS_HOURS)
    if work == Work.REMOVE_AND_REPLACE and happens(component.replace_parts_chance, key, Draw.PARTS):
        job.parts_wait = draw(shop, component.replace_parts_hours, key, Draw.PARTS_HOURS)


@kernel
def hours_to_mend(shop: Shop, aircraft: Aircraft) -> float:
    """How soon its critical faults could be cleared side by side, given people."""
    longest = 0.0
    at = aircraft.first_job
    while at != NONE and longest < shop.policy.priority_hours:
        job = shop.jobs[at]
        if job.critical and job.state != State.HIDDEN:
            longest = max(longest, _hours_to_finish(shop, job))
        at = job.sibling
    return longest


@kernel
def _hours_to_finish(shop: Shop, job: Job) -> float:
    component = shop.components[job.subject]
    hours = component.mean_hours if job.work == Work.TROUBLESHOOT else 0.0
    if job.step >= Step.WORK:
        done = (shop.now - job.since) * job.pace if job.state == State.WORKING else 0.0
        return hours + job.left - done
    if job.state == State.FACILITY or job.state == State.PARTS:
        hours += job.wait_ends - shop.now
    from_stock = job.work == Work.REMOVE_AND_REPLACE and component.spares != NONE
    if from_stock and component.on_shelf == 0:
        return math.inf
    return hours + job.facility_wait + job.parts_wait + job.hours
