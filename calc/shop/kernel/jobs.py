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
        job.centre, centre = job.bound_for, shop.centres[job.bound_for]
        centre.first_queued = link(shop, job, centre.first_queued)
        flag_centre(shop, centre)
    elif state == State.WORKING:
        centre.first_working = link(shop, job, centre.first_working)
    _count(aircraft, job, 1)
    if job.work != Work.INSPECTION or state == State.CLOSED:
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
    book_job(shop, job)
    job.step, job.left = step.value, hours
    requeue(shop, job)


@kernel
def requeue(shop: Shop, job: Job) -> None:
    """Let go of any crew, keeping the work done so far, and wait for people again."""
    aircraft = shop.fleet[job.aircraft]
    job.rank = _rank(shop, aircraft, job).value
    if not _is_workable(aircraft, job):
        set_state(shop, job, State.HELD)
        return
    job.bound_for = _centre_for(shop, aircraft, job)
    set_state(shop, job, State.QUEUED)
    shop.centres[job.centre].urgent |= job.rank <= Rank.PRIORITY_REPAIR


@kernel
def rerank(shop: Shop, aircraft: Aircraft) -> None:
    """Hold, queue or promote an aircraft's jobs, as its pool now requires."""
    at = aircraft.first_job
    while at != NONE:
        job = shop.jobs[at]
        at = job.sibling
        if not State.HELD <= job.state <= State.WORKING:
            continue
        before, job.rank = job.rank, _rank(shop, aircraft, job).value
        moved = job.state == State.QUEUED and job.rank != before
        if moved or _is_workable(aircraft, job) == (job.state == State.HELD):
            requeue(shop, job)


@kernel
def _is_workable(aircraft: Aircraft, job: Job) -> bool:
    """Only inspections go on during flight duty. An early service waits for some other work."""
    if job.work == Work.INSPECTION:
        return True
    return aircraft.pool < Pool.TURNAROUND and (job.rank != Rank.EARLY_SERVICE or aircraft.in_shop)


@kernel
def _centre_for(shop: Shop, aircraft: Aircraft, job: Job) -> int:
    on_deck = job.rank == Rank.PRIORITY_REPAIR and aircraft.on_deck and job.step != Step.SIGN_OFF
    return shop.policy.priority_centre if on_deck else job.home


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
