"""A job's life: opened, offered to its work centre, moved from state to state, and closed."""

from ..terms import (
    MAX_JOBS,
    NONE,
    Happening,
    Order,
    Pool,
    Rank,
    Stage,
    State,
    Step,
    Work,
)
from .agenda import flag_aircraft, flag_centre
from .layout import Key, kernel
from .ledger import book_job, note_job
from .records import Aircraft, Job, Shop


@kernel
def has_room(shop: Shop) -> bool:
    """Whether another job can be opened. If not, the run ends."""
    if shop.first_free_job == NONE and shop.jobs_used == MAX_JOBS:
        shop.full = True
    return not shop.full


@kernel
def open_job(shop: Shop, aircraft: Aircraft, subject: int, centre: int, key: Key) -> Job:
    """A hidden job on a component or a due service. The caller has checked `has_room`."""
    if shop.first_free_job == NONE:
        job = shop.jobs[shop.jobs_used]
        job.number = shop.jobs_used
        shop.jobs_used += 1
    else:
        job = shop.jobs[shop.first_free_job]
        shop.first_free_job = job.sibling
    shop.jobs_opened += 1
    job.serial, job.aircraft, job.subject, job.key = shop.jobs_opened, aircraft.number, subject, key
    job.centre, job.home, job.state, job.since = centre, centre, State.HIDDEN.value, shop.now
    job.critical = job.signed_off = False
    job.sibling, aircraft.first_job = aircraft.first_job, job.number
    return job


@kernel
def close_job(shop: Shop, job: Job) -> None:
    set_state(shop, job, State.CLOSED)
    aircraft = shop.fleet[job.aircraft]
    if aircraft.first_job == job.number:
        aircraft.first_job = job.sibling
    else:
        previous = shop.jobs[aircraft.first_job]
        while previous.sibling != job.number:
            previous = shop.jobs[previous.sibling]
        previous.sibling = job.sibling
    job.sibling, shop.first_free_job = shop.first_free_job, job.number


@kernel
def set_state(shop: Shop, job: Job, state: State) -> None:
    """Every change of state passes here, to keep the books, queues and counts in step."""
    book_job(shop, job)
    aircraft, centre = shop.fleet[job.aircraft], shop.centres[job.centre]
    _count(aircraft, job, -1)
    if job.state == State.QUEUED:
        centre.first_queued = unlink(shop, job, centre.first_queued)
    elif job.state == State.WORKING:
        centre.first_working = unlink(shop, job, centre.first_working)
        centre.free.inspectors += job.people.inspectors
        centre.free.seniors += job.people.seniors
        centre.free.juniors += job.people.juniors
        flag_centre(shop, centre)
    job.state = state.value
    job.stamp += 1
    if state == State.QUEUED:
        centre.first_queued = link(shop, job, centre.first_queued)
        flag_centre(shop, centre)
    elif state == State.WORKING:
        centre.first_working = link(shop, job, centre.first_working)
    _count(aircraft, job, 1)
    flag_aircraft(shop, aircraft)
    if shop.tracing:
        note_job(shop, Happening.JOB, job, job.state)


@kernel
def _count(aircraft: Aircraft, job: Job, change: int) -> None:
    if job.state == State.WORKING and job.work != Work.INSPECTION:
        aircraft.working += change
        aircraft.servicing += change * (job.work == Work.SERVICE)
    if job.work < Work.SERVICE and job.state != State.HIDDEN and job.state != State.CLOSED:
        aircraft.faults += change
        aircraft.faults_in[job.state] += change
        aircraft.grounding += change * job.critical
        aircraft.grounding_in[job.state] += change * job.critical


@kernel
def link(shop: Shop, job: Job, first: int) -> int:
    """Put the job at the head of a list, and return the new head."""
    job.before, job.after = NONE, first
    if first != NONE:
        shop.jobs[first].before = job.number
    return job.number


@kernel
def unlink(shop: Shop, job: Job, first: int) -> int:
    """Take the job out of a list, and return the new head."""
    if job.after != NONE:
        shop.jobs[job.after].before = job.before
    if job.before == NONE:
        return job.after
    shop.jobs[job.before].after = job.after
    return first


@kernel
def ask_for_people(shop: Shop, job: Job, step: Step, hours: float) -> None:
    """Begin a step. The job joins a queue as soon as its aircraft can be worked on."""
    set_state(shop, job, State.HELD)
    job.step, job.left = step.value, hours
    place(shop, shop.fleet[job.aircraft], job)


@kernel
def place(shop: Shop, aircraft: Aircraft, job: Job) -> None:
    """Hold or queue a job that needs people, as its aircraft's pool now requires."""
    rank = _rank(shop, aircraft, job)
    off_duty = aircraft.pool < Pool.TURNAROUND and (rank != Rank.EARLY_SERVICE or aircraft.in_shop)
    if not off_duty and job.work != Work.INSPECTION:
        if job.state != State.HELD:
            set_state(shop, job, State.HELD)
        return
    job.rank = rank.value
    if job.state == State.WORKING:
        return
    on_deck = rank == Rank.PRIORITY_REPAIR and aircraft.on_deck and job.step != Step.SIGN_OFF
    centre = shop.centres[shop.policy.priority_centre if on_deck else job.home]
    if job.state == State.QUEUED and job.centre != centre.number:
        set_state(shop, job, State.HELD)
    if job.state == State.HELD:
        job.centre = centre.number
        set_state(shop, job, State.QUEUED)
    if rank <= Rank.PRIORITY_REPAIR:
        centre.urgent = True
        flag_centre(shop, centre)


@kernel
def place_all(shop: Shop, aircraft: Aircraft) -> None:
    at = aircraft.first_job
    while at != NONE:
        job = shop.jobs[at]
        if State.HELD <= job.state <= State.WORKING:
            place(shop, aircraft, job)
        at = job.sibling


@kernel
def _rank(shop: Shop, aircraft: Aircraft, job: Job) -> Rank:
    if job.work == Work.INSPECTION:
        return Rank.FLIGHT_INSPECTION if aircraft.pool == Pool.TURNAROUND else Rank.IDLE_INSPECTION
    if job.work == Work.SERVICE:
        due = shop.dues[job.subject]
        if due.stage == Stage.OVERDUE:
            return Rank.OVERDUE_SERVICE
        if due.stage == Stage.CRITICAL or due.locked:
            return Rank.CRITICAL_SERVICE
        return Rank.NOMINAL_SERVICE if due.stage == Stage.NOMINAL else Rank.EARLY_SERVICE
    if job.critical and aircraft.pool == Pool.PRIORITY_REPAIR:
        return Rank.PRIORITY_REPAIR
    if job.critical and shop.policy.job_order == Order.DEADLINING:
        return Rank.GROUNDING_REPAIR
    return Rank.REPAIR
