"""Parts: AMES's drawn delays, finite spares with resupply, and cannibalisation."""

import math

from ..terms import NONE, Happening, Pool, State, Step, Work
from .agenda import Kind, schedule
from .chance import Draw, branch, draw
from .faults import size_up
from .jobs import ask_for_people, has_room, link, open_job, set_state, unlink
from .layout import kernel
from .ledger import note_job
from .records import Aircraft, Job, Shop

_REMOVAL_SHARE = 0.5
"""Taking a part off a donor, and later fitting its replacement, each take this much of a job."""


@kernel
def begin_work(shop: Shop, job: Job) -> None:
    if job.state == State.PARTS and job.critical:
        shop.parts_changed = shop.duty_changed = True
    kept_back = 0.0 if job.signed_off else shop.policy.inspection_share
    ask_for_people(shop, job, Step.WORK, job.hours * (1 - kept_back))


@kernel
def get_part(shop: Shop, job: Job) -> None:
    """Go to work if the part is at hand, and otherwise wait for it."""
    component = shop.components[job.subject]
    arrives = shop.now + job.parts_wait
    job.parts_wait = 0.0
    if job.work == Work.REMOVE_AND_REPLACE and component.spares != NONE:
        # Each issue from stock orders one more, which goes to whoever then needs it most.
        lead_time = draw(shop, component.resupply_hours, job.key, Draw.PARTS_HOURS)
        schedule(shop, shop.now + lead_time, Kind.RESUPPLY, job.subject, 0)
        if component.on_shelf > 0:
            component.on_shelf -= 1
        else:
            arrives = math.inf
    if arrives > shop.now:
        _await_part(shop, job, arrives)
        shop.parts_changed |= job.critical
    else:
        begin_work(shop, job)


@kernel
def _await_part(shop: Shop, job: Job, arrives: float) -> None:
    """A job with no date of its own is on the component's list of backorders."""
    set_state(shop, job, State.PARTS)
    job.step, job.wait_ends = Step.ORDER_PART.value, arrives
    if arrives < math.inf:
        schedule(shop, arrives, Kind.WAIT_OVER, job.number, job.stamp)
    else:
        component = shop.components[job.subject]
        component.first_backorder = link(shop, job, component.first_backorder)


@kernel
def receive_spare(shop: Shop, subject: int) -> None:
    """It fills the oldest critical backorder, or else the oldest, or else goes on the shelf."""
    component = shop.components[subject]
    if component.first_backorder == NONE:
        component.on_shelf += 1
        return
    chosen = job = shop.jobs[component.first_backorder]
    while job.after != NONE:
        job = shop.jobs[job.after]
        if job.critical or not chosen.critical:
            chosen = job
    component.first_backorder = unlink(shop, chosen, component.first_backorder)
    begin_work(shop, chosen)


@kernel
def cannibalise(shop: Shop) -> None:
    """Free each aircraft that lacks just one part, at the cost of one that is waiting anyway."""
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        if aircraft.grounding_in[State.PARTS.value] != 1:
            continue
        job = shop.jobs[aircraft.first_job]
        while not (job.critical and job.state == State.PARTS):
            job = shop.jobs[job.sibling]
        removable = job.work == Work.REMOVE_AND_REPLACE or job.work == Work.CANNIBALISATION
        if removable and _waits_long(shop, job):
            donor = _find_donor(shop, job)
            if donor != NONE and has_room(shop):
                _take_part(shop, job, shop.fleet[donor])


@kernel
def _waits_long(shop: Shop, job: Job) -> bool:
    return job.wait_ends - shop.now > shop.policy.cannibalise_after_hours


@kernel
def _find_donor(shop: Shop, needy: Job) -> int:
    """Of the aircraft that can spare the part, the one that already lacks the most."""
    best, most_missing = NONE, 0
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        missing = aircraft.grounding_in[State.PARTS.value]
        if missing > most_missing and _can_spare(shop, aircraft, needy.subject):
            best, most_missing = number, missing
    return best


@kernel
def _can_spare(shop: Shop, aircraft: Aircraft, subject: int) -> bool:
    """It must have a long wait of its own ahead, and no open job on that component."""
    waits_long = False
    at = aircraft.first_job
    while at != NONE:
        job = shop.jobs[at]
        if job.work < Work.SERVICE and job.subject == subject:
            return False
        waits_long |= job.critical and job.state == State.PARTS and _waits_long(shop, job)
        at = job.sibling
    return waits_long and aircraft.pool == Pool.GROUNDED


@kernel
def _take_part(shop: Shop, job: Job, donor: Aircraft) -> None:
    """The donor inherits the wait, and the needy job grows by the work of removal."""
    hole = open_job(shop, donor, job.subject, job.home, branch(job.key, Draw.DONOR.value))
    hole.critical = True
    size_up(shop, hole, Work.CANNIBALISATION)
    hole.facility_wait = 0.0
    hole.hours *= _REMOVAL_SHARE
    job.hours += hole.hours
    note_job(shop, Happening.CANNIBALISED, job, donor.number)
    if job.wait_ends == math.inf:
        component = shop.components[job.subject]
        component.first_backorder = unlink(shop, job, component.first_backorder)
    _await_part(shop, hole, job.wait_ends)
    begin_work(shop, job)
