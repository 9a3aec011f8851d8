"""Planned maintenance: when it falls due, its four stages, its segments, and flight inspections."""

import math

from ..terms import Basis, Happening, Pool, Stage, Step, Work
from .agenda import Kind, flag_aircraft, schedule
from .chance import Draw, branch, draw
from .jobs import ask_for_people, close_job, has_room, open_job
from .layout import kernel
from .ledger import note
from .records import Aircraft, Due, Job, Service, Shop

_INSPECTION_LIFE = 24.0
_SPREAD = (math.sqrt(5) - 1) / 2
_ROUNDING = 1e-7


@kernel
def stagger_services(shop: Shop, aircraft: Aircraft) -> None:
    """Start each aircraft at its own point in each cycle, so that they do not fall due together."""
    for number in range(shop.service_count):
        due, service = _due(shop, aircraft, number), shop.services[number]
        due.number = aircraft.number * shop.service_count + number
        due.aircraft, due.service = aircraft.number, number
        share = (aircraft.number * _SPREAD + (number + 1) * math.sqrt(2)) % 1
        if service.basis < Basis.DAILY:
            due.at = share * service.interval
            _update_stage(shop, aircraft, due)
        elif service.basis == Basis.DAILY:
            schedule(shop, share * service.interval, Kind.SERVICE_CLOCK, due.number, due.stamp)


@kernel
def _due(shop: Shop, aircraft: Aircraft, service: int) -> Due:
    return shop.dues[aircraft.number * shop.service_count + service]


@kernel
def _reading(shop: Shop, aircraft: Aircraft, service: Service) -> float:
    if service.basis == Basis.DAYS:
        return shop.now
    return float(aircraft.sorties) if service.basis == Basis.SORTIES else aircraft.hours


@kernel
def _update_stage(shop: Shop, aircraft: Aircraft, due: Due) -> None:
    """The tolerance either side of the due point is cut in thirds: early, nominal and critical."""
    service = shop.services[due.service]
    reading = _reading(shop, aircraft, service) + _ROUNDING
    opens, third = due.at - service.tolerance, 2 * service.tolerance / 3
    stage = due.stage
    while stage < Stage.OVERDUE and reading >= opens + stage * third:
        stage += 1
    if stage != due.stage:
        _set_stage(shop, aircraft, due, stage)
        if not due.under_way:
            _begin(shop, aircraft, due)
    if service.basis == Basis.DAYS and stage < Stage.OVERDUE:
        due.stamp += 1
        schedule(shop, opens + stage * third, Kind.SERVICE_CLOCK, due.number, due.stamp)


@kernel
def _set_stage(shop: Shop, aircraft: Aircraft, due: Due, stage: int) -> None:
    aircraft.critical_services += int(stage >= Stage.CRITICAL) - int(due.stage >= Stage.CRITICAL)
    aircraft.overdue_services += int(stage == Stage.OVERDUE) - int(due.stage == Stage.OVERDUE)
    due.stage = stage
    aircraft.reranked = True
    flag_aircraft(shop, aircraft)
    note(shop, Happening.SERVICE_STAGE, aircraft.number, due.service, stage)


@kernel
def hear_clock(shop: Shop, due: Due) -> None:
    """A calendar service reaches its next stage, or an idle aircraft needs its daily inspection."""
    aircraft, service = shop.fleet[due.aircraft], shop.services[due.service]
    if service.basis == Basis.DAYS:
        _update_stage(shop, aircraft, due)
    elif aircraft.pool > Pool.TURNAROUND:
        schedule(shop, shop.now + service.interval, Kind.SERVICE_CLOCK, due.number, due.stamp)
    elif not due.under_way:
        _begin(shop, aircraft, due)


@kernel
def count_sortie(shop: Shop, aircraft: Aircraft) -> None:
    """After a sortie: the turnaround inspection, and whatever the use has brought due."""
    for number in range(shop.service_count):
        due, basis = _due(shop, aircraft, number), shop.services[number].basis
        if basis == Basis.TURNAROUND:
            _begin(shop, aircraft, due)
        elif basis < Basis.DAYS:
            _update_stage(shop, aircraft, due)


@kernel
def renew_inspections(shop: Shop, aircraft: Aircraft) -> None:
    """Begin each flight inspection that has lapsed."""
    for number in range(shop.first_inspection, shop.service_count):
        due = _due(shop, aircraft, number)
        if due.at <= shop.now and not due.under_way:
            _begin(shop, aircraft, due)


@kernel
def void_inspections(shop: Shop, aircraft: Aircraft) -> None:
    """A repaired aircraft is inspected again before it flies."""
    for number in range(shop.first_inspection, shop.service_count):
        _due(shop, aircraft, number).at = shop.now


@kernel
def _begin(shop: Shop, aircraft: Aircraft, due: Due) -> None:
    service = shop.services[due.service]
    due.under_way, due.next_task = True, service.first_task
    due.rounds += 1
    aircraft.inspections += service.basis >= Basis.DAILY
    _begin_segment(shop, aircraft, due)


@kernel
def _begin_segment(shop: Shop, aircraft: Aircraft, due: Due) -> None:
    """Open one job for each work centre that has a part in the next segment."""
    service, segment = shop.services[due.service], shop.tasks[due.next_task].segment
    key = branch(branch(aircraft.key, Draw.SERVICES.value), due.rounds)
    while due.next_task < service.end_task and has_room(shop):
        task = shop.tasks[due.next_task]
        if task.segment != segment:
            break
        job = open_job(shop, aircraft, due.number, task.centre, branch(key, due.next_task))
        job.work = (Work.INSPECTION if service.basis >= Basis.DAILY else Work.SERVICE).value
        job.crew, job.signed_off = task.crew, True
        due.next_task += 1
        due.open_tasks += 1
        ask_for_people(shop, job, Step.WORK, draw(shop, task.hours, job.key, Draw.HOURS))


@kernel
def finish_task(shop: Shop, job: Job) -> None:
    aircraft, due = shop.fleet[job.aircraft], shop.dues[job.subject]
    shop.tallies[job.aircraft].jobs[job.work] += 1
    close_job(shop, job)
    due.open_tasks -= 1
    if due.open_tasks > 0:
        return
    if due.next_task < shop.services[due.service].end_task:
        _begin_segment(shop, aircraft, due)
    else:
        _finish(shop, aircraft, due)


@kernel
def _finish(shop: Shop, aircraft: Aircraft, due: Due) -> None:
    service = shop.services[due.service]
    due.under_way = False
    due.stamp += 1
    if service.basis >= Basis.DAILY:
        due.at = shop.now + _INSPECTION_LIFE
        aircraft.inspections -= 1
        aircraft.inspected = True
        if service.basis == Basis.DAILY:
            schedule(shop, shop.now + service.interval, Kind.SERVICE_CLOCK, due.number, due.stamp)
        return
    shop.tallies[aircraft.number].services += 1
    aircraft.locked_services -= due.locked
    due.locked = False
    due.at = _reading(shop, aircraft, service) + service.interval
    _set_stage(shop, aircraft, due, Stage.NOT_DUE.value)
    _update_stage(shop, aircraft, due)
