"""The run itself: start the shop, then take events in order and let the shop settle after each."""

from ..terms import NONE, Pool, Work
from .agenda import Kind, drop_first, schedule
from .chance import Draw, branch
from .crews import assign_people, hand_over
from .duty import schedule_duty
from .faults import wind_clocks
from .layout import kernel
from .ledger import close_books
from .missions import call_mission, check_sortie, defer_missions, plan_mission, scrub_missions
from .pools import review
from .records import Shop
from .repairs import end_wait, finish_step
from .services import finish_task, hear_clock, stagger_services
from .supply import cannibalise, receive_spare

_MOST_EVENTS = 30_000_000
"""For one call. More than this means that jobs take no time and never end."""


@kernel
def start(shop: Shop) -> None:
    """Every aircraft is sound and every shelf is full. The caller has cleared the last run."""
    shop.first_free_job = NONE
    shop.in_pool[Pool.FULLY_CAPABLE.value] = shop.fleet_size
    for number in range(shop.centre_count):
        centre = shop.centres[number]
        centre.number, centre.first_queued, centre.first_working = number, NONE, NONE
    for number in range(shop.component_count):
        component = shop.components[number]
        component.on_shelf, component.first_backorder = component.spares, NONE
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        aircraft.number, aircraft.first_job = number, NONE
        aircraft.key = branch(branch(shop.key, Draw.FLEET.value), number)
        wind_clocks(shop, aircraft)
        stagger_services(shop, aircraft)
    for number in range(shop.mission_count):
        plan_mission(shop, number, 0)
    schedule(shop, 0.0, Kind.HANDOVER, 0, 0)


@kernel
def advance(shop: Shop, until: float) -> None:
    """Run up to this hour and close the books. `shop.full` says if it had to stop short."""
    if shop.event_count == 0:
        start(shop)
    first = shop.events[0]
    for _ in range(_MOST_EVENTS):
        if shop.full:
            return
        if first.hour >= until:
            shop.now = until
            close_books(shop)
            return
        shop.now, kind, subject, stamp = first.hour, first.kind, first.subject, first.stamp
        drop_first(shop)
        _handle(shop, kind, subject, stamp)
        # The next handover is always waiting, so there is a first event.
        if first.hour > shop.now:
            _settle(shop)
    shop.full = True


@kernel
def _handle(shop: Shop, kind: int, subject: int, stamp: int) -> None:
    if kind == Kind.STEP_DONE or kind == Kind.WAIT_OVER:
        job = shop.jobs[subject]
        if job.stamp != stamp:
            return
        if kind == Kind.WAIT_OVER:
            end_wait(shop, job)
        elif job.work < Work.SERVICE:
            finish_step(shop, job)
        else:
            finish_task(shop, job)
    elif kind == Kind.SORTIE_CHECK:
        check_sortie(shop, shop.fleet[subject])
    elif kind == Kind.HANDOVER:
        hand_over(shop, subject, stamp)
    elif kind == Kind.MISSION_CALLED:
        call_mission(shop, subject, stamp)
    elif kind == Kind.MISSION_DUE:
        shop.duty_changed = True
    elif kind == Kind.SCRUB:
        scrub_missions(shop)
    elif kind == Kind.RESUPPLY:
        receive_spare(shop, subject)
    elif shop.dues[subject].stamp == stamp:
        hear_clock(shop, shop.dues[subject])


@kernel
def _settle(shop: Shop) -> None:
    """Follow through all that this instant changed: aircraft first, then duty, then people."""
    while not shop.full:
        if shop.changed_aircraft_count > 0:
            shop.changed_aircraft_count -= 1
            aircraft = shop.fleet[shop.changed_aircraft[shop.changed_aircraft_count]]
            review(shop, aircraft)
            aircraft.changed = False
        elif shop.parts_changed and shop.policy.cannibalise:
            shop.parts_changed = False
            cannibalise(shop)
        elif shop.duty_changed:
            shop.duty_changed = False
            schedule_duty(shop)
            if not shop.duty_changed:
                defer_missions(shop)
        elif shop.changed_centre_count > 0:
            shop.changed_centre_count -= 1
            centre = shop.centres[shop.changed_centres[shop.changed_centre_count]]
            assign_people(shop, centre)
            centre.changed = False
        else:
            return
