"""The books: hours by status, by wait and by work centre, and the trace."""

from ..terms import MAX_TRACE, MOST_FAULTS, NONE, Happening, Pool, Spent, State, Status, Step, Work
from .layout import kernel
from .records import Aircraft, Centre, Job, Shop


@kernel
def is_grounded(aircraft: Aircraft) -> bool:
    stops = aircraft.grounding + aircraft.overdue_services + aircraft.locked_services
    return stops > 0 or aircraft.faults >= MOST_FAULTS


@kernel
def restate(shop: Shop, aircraft: Aircraft) -> None:
    """Book the hours since the aircraft was last looked at, and find its status now."""
    tally, hours = shop.tallies[aircraft.number], shop.now - aircraft.since
    tally.status_hours[aircraft.status] += hours
    if aircraft.awaiting and aircraft.status >= Status.NMC_SCHEDULED:
        tally.nmc_awaiting_hours += hours
    elif aircraft.awaiting:
        tally.pmc_awaiting_hours += hours
    aircraft.since = shop.now

    grounded = is_grounded(aircraft) and aircraft.pool != Pool.FLYING
    critical = grounded and aircraft.grounding > 0
    faults = aircraft.grounding_in if critical else aircraft.faults_in
    only_parts = faults[State.PARTS.value] == (aircraft.grounding if critical else aircraft.faults)
    serviced = aircraft.overdue_services + aircraft.locked_services > 0
    waiting = faults[State.QUEUED.value] + faults[State.FACILITY.value] > 0
    aircraft.awaiting = waiting and faults[State.WORKING.value] == 0
    if not grounded and aircraft.faults == 0:
        status = Status.FMC
    elif not grounded:
        status = Status.PMC_SUPPLY if only_parts else Status.PMC_MAINTENANCE
    elif serviced and (only_parts or not critical):
        status, aircraft.awaiting = Status.NMC_SCHEDULED, aircraft.servicing == 0
    else:
        status = Status.NMC_SUPPLY if only_parts else Status.NMC_UNSCHEDULED
    aircraft.status = status.value


@kernel
def book_job(shop: Shop, job: Job) -> None:
    """Book the hours that a job has spent in its present state."""
    hours = shop.now - job.since
    if hours == 0:
        return
    job.since = shop.now
    tally, centre = shop.tallies[job.aircraft], shop.centre_tallies[job.centre]
    corrective = job.work < Work.SERVICE
    if job.state == State.WORKING:
        job.left -= hours * job.pace
        man_hours = hours * (job.people.inspectors + job.people.seniors + job.people.juniors)
        if corrective:
            tally.unscheduled_man_hours += man_hours
            centre.unscheduled_man_hours += man_hours
        else:
            tally.scheduled_man_hours += man_hours
            centre.scheduled_man_hours += man_hours
    elif job.state == State.QUEUED:
        centre.queued_hours += hours
    if corrective and job.state != State.HIDDEN:
        tally.job_hours[_spent_on(job).value] += hours


@kernel
def _spent_on(job: Job) -> Spent:
    if job.state == State.WORKING:
        return Spent.SIGN_OFF if job.step == Step.SIGN_OFF else Spent.WORK
    if job.state == State.QUEUED:
        return Spent.WAIT_INSPECTOR if job.step == Step.SIGN_OFF else Spent.WAIT_PEOPLE
    if job.state == State.PARTS:
        return Spent.WAIT_PARTS
    return Spent.WAIT_FACILITY if job.state == State.FACILITY else Spent.WAIT_AIRCRAFT


@kernel
def book_centre(shop: Shop, centre: Centre) -> None:
    shop.centre_tallies[centre.number].manned_hours += (shop.now - centre.since) * centre.strength
    centre.since = shop.now


@kernel
def book_flight(shop: Shop, aircraft: Aircraft) -> None:
    hours = shop.now - aircraft.flying_since
    aircraft.hours += hours
    shop.tallies[aircraft.number].operating_hours += hours
    aircraft.flying_since = shop.now


@kernel
def close_books(shop: Shop) -> None:
    """Bring every total up to the present, for a report."""
    for number in range(shop.fleet_size):
        aircraft = shop.fleet[number]
        restate(shop, aircraft)
        if aircraft.pool == Pool.FLYING:
            book_flight(shop, aircraft)
        at = aircraft.first_job
        while at != NONE:
            book_job(shop, shop.jobs[at])
            at = shop.jobs[at].sibling
    for number in range(shop.centre_count):
        book_centre(shop, shop.centres[number])


@kernel
def note(shop: Shop, happening: Happening, aircraft: int, subject: int, detail: int) -> None:
    if shop.tracing and _takes_entry(shop, aircraft, NONE):
        entry = shop.trace[shop.trace_count - 1]
        entry.hour, entry.happening, entry.aircraft = shop.now, happening.value, aircraft
        entry.job, entry.subject, entry.detail = NONE, subject, detail


@kernel
def note_job(shop: Shop, happening: Happening, job: Job, detail: int) -> None:
    if shop.tracing and _takes_entry(shop, job.aircraft, job.serial):
        entry = shop.trace[shop.trace_count - 1]
        entry.hour, entry.happening, entry.aircraft = shop.now, happening.value, job.aircraft
        entry.job, entry.work, entry.subject = job.serial, job.work, job.subject
        entry.detail, entry.step, entry.centre = detail, job.step, job.centre
        entry.critical = job.critical
        entry.seniors = job.people.seniors
        entry.inspectors, entry.juniors = job.people.inspectors, job.people.juniors


@kernel
def _takes_entry(shop: Shop, aircraft: int, job: int) -> bool:
    """Whether the trace wants this line and has room. If so, the room is taken."""
    wanted = shop.traced_aircraft == NONE or shop.traced_aircraft == aircraft
    wanted = wanted and (shop.traced_job == NONE or shop.traced_job == job)
    if not wanted or shop.trace_count == MAX_TRACE:
        return False
    shop.trace_count += 1
    return True
