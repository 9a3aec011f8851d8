"""Missions and sorties: called, launched, deferred or scrubbed; flown, and landed."""

import math

from ..terms import NONE, Happening, Pool
from .agenda import Kind, schedule
from .chance import Draw, branch, draw
from .faults import suffer_faults
from .layout import kernel
from .ledger import book_flight, note
from .pools import move
from .records import MAX_CALLS, Aircraft, Call, Shop
from .services import count_sortie, renew_inspections

_GRACE = 1e-6
"""A mission is scrubbed this long after its time, so that all else at that instant comes first."""


@kernel
def plan_mission(shop: Shop, number: int, day: int) -> None:
    """Set the call for the first day, from this one, on which the mission runs."""
    mission = shop.missions[number]
    day = max(day, mission.first_day)
    while not (mission.weekdays >> (day % 7)) & 1:
        day += 1
    if day <= mission.last_day:
        hour = 24 * day + mission.start - shop.policy.preparation_hours
        schedule(shop, max(hour, shop.now), Kind.MISSION_CALLED, number, day)


@kernel
def call_mission(shop: Shop, number: int, day: int) -> None:
    """The time has come to prepare aircraft for it."""
    mission = shop.missions[number]
    start = 24 * day + mission.start
    call = _add_call(shop, number, mission.per_day, mission.aircraft, start + mission.scrub)
    call.start = start
    call.key = branch(branch(branch(shop.key, Draw.MISSIONS.value), number), day)
    if start > shop.now:
        schedule(shop, start, Kind.MISSION_DUE, number, 0)
    plan_mission(shop, number, day + 1)


@kernel
def _add_call(shop: Shop, mission: int, count: int, aircraft: int, scrub: float) -> Call:
    shop.full |= shop.call_count == MAX_CALLS
    shop.call_count = min(shop.call_count + 1, MAX_CALLS)
    call = shop.calls[shop.call_count - 1]
    call.mission, call.left, call.aircraft = mission, count, aircraft
    call.start, call.scrub = shop.now, scrub
    call.is_relief = call.deferred = False
    shop.wanted += count * aircraft
    shop.duty_changed = True
    return call


@kernel
def launch_missions(shop: Shop) -> None:
    """Launch what is due, oldest call first, while there are certified aircraft."""
    for number in range(shop.call_count):
        call = shop.calls[number]
        if call.start > shop.now or (call.is_relief and call.scrub <= shop.now):
            continue
        while call.left > 0 and shop.in_pool[Pool.CERTIFIED.value] >= call.aircraft:
            _launch(shop, call)
    _drop_empty_calls(shop)


@kernel
def defer_missions(shop: Shop) -> None:
    """When nothing more can be launched, whatever is due waits until its scrub time."""
    for number in range(shop.call_count):
        call = shop.calls[number]
        if call.start <= shop.now and not call.deferred:
            call.deferred = True
            schedule(shop, call.scrub + _GRACE, Kind.SCRUB, call.mission, 0)
            if not call.is_relief:
                note(shop, Happening.MISSION_DEFERRED, NONE, call.mission, call.left)


@kernel
def scrub_missions(shop: Shop) -> None:
    for number in range(shop.call_count):
        call = shop.calls[number]
        if call.scrub < shop.now:
            if not call.is_relief:
                shop.mission_tally.deferred += call.left
                shop.mission_tally.scrubbed += call.left
                note(shop, Happening.MISSION_SCRUBBED, NONE, call.mission, call.left)
            shop.wanted -= call.left * call.aircraft
            call.left = 0
            shop.duty_changed = True
    _drop_empty_calls(shop)


@kernel
def _drop_empty_calls(shop: Shop) -> None:
    kept = 0
    for number in range(shop.call_count):
        if shop.calls[number].left > 0:
            if kept < number:
                shop.calls[kept] = shop.calls[number]
            kept += 1
    shop.call_count = kept


@kernel
def _launch(shop: Shop, call: Call) -> None:
    ends = call.scrub
    if not call.is_relief:
        hours = shop.missions[call.mission].hours
        ends = shop.now + draw(shop, hours, branch(call.key, call.left), Draw.HOURS)
        shop.mission_tally.flown += 1
        shop.mission_tally.deferred += shop.now > call.start
        note(shop, Happening.MISSION_FLOWN, NONE, call.mission, 1)
    call.left -= 1
    shop.wanted -= call.aircraft
    for _ in range(call.aircraft):
        aircraft = shop.fleet[pick_certified(shop, 1.0)]
        move(shop, aircraft, Pool.FLYING)
        aircraft.mission, aircraft.sortie_ends = call.mission, ends
        aircraft.flying_since = shop.now
        shop.tallies[aircraft.number].sorties += 1
        _fly_on(shop, aircraft)


@kernel
def pick_certified(shop: Shop, sign: float) -> int:
    """The certified aircraft with the fewest hours, or with a sign of -1 the most."""
    best, least = NONE, math.inf
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        if aircraft.pool == Pool.CERTIFIED and sign * aircraft.hours < least:
            best, least = number, sign * aircraft.hours
    return best


@kernel
def recheck_certified(shop: Shop) -> None:
    """Send back any aircraft whose inspections lapsed while it waited."""
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        if aircraft.pool == Pool.CERTIFIED:
            renew_inspections(shop, aircraft)
            if aircraft.inspections > 0:
                move(shop, aircraft, Pool.TURNAROUND)


@kernel
def _fly_on(shop: Shop, aircraft: Aircraft) -> None:
    hour = aircraft.sortie_ends
    if shop.policy.breakdowns_end_sorties:
        hour = min(hour, shop.now + max(aircraft.next_fault - aircraft.hours, _GRACE))
    schedule(shop, hour, Kind.SORTIE_CHECK, aircraft.number, 0)


@kernel
def check_sortie(shop: Shop, aircraft: Aircraft) -> None:
    """The sortie is over, or something has just failed on it."""
    book_flight(shop, aircraft)
    critical = suffer_faults(shop, aircraft)
    if shop.now < aircraft.sortie_ends:
        if not critical:
            _fly_on(shop, aircraft)
            return
        _add_call(shop, aircraft.mission, 1, 1, aircraft.sortie_ends).is_relief = True
        aircraft.inspected = True
        shop.tallies[aircraft.number].breakdowns += 1
        note(shop, Happening.BROKE_DOWN, aircraft.number, aircraft.mission, 0)
    aircraft.sorties += 1
    move(shop, aircraft, Pool.TURNAROUND)
    count_sortie(shop, aircraft)
