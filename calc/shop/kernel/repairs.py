"""A corrective job, step by step: assessment, facility, part, work, sign-off and error check."""

from ..terms import NONE, Cause, State, Step, Work
from .agenda import Kind, schedule
from .chance import Draw, branch, happens
from .faults import remedy, size_up, write_up
from .jobs import ask_for_people, close_job, has_room, open_job, set_state
from .layout import kernel
from .records import Aircraft, Job, Shop
from .services import void_inspections
from .supply import begin_work, get_part


@kernel
def reveal_faults(shop: Shop, aircraft: Aircraft) -> None:
    """An inspection finds every hidden fault."""
    at = aircraft.first_job
    while aircraft.hidden > 0 and at != NONE:
        job = shop.jobs[at]
        if job.state == State.HIDDEN:
            aircraft.hidden -= 1
            _begin(shop, job)
        at = job.sibling


@kernel
def _begin(shop: Shop, job: Job) -> None:
    job.step = Step.ASSESS.value
    if shop.policy.assessment_hours > 0:
        ask_for_people(shop, job, Step.ASSESS, shop.policy.assessment_hours)
    else:
        _get_facility(shop, job)


@kernel
def _get_facility(shop: Shop, job: Job) -> None:
    if job.facility_wait == 0:
        get_part(shop, job)
        return
    set_state(shop, job, State.FACILITY)
    job.wait_ends = shop.now + job.facility_wait
    if job.work == Work.REPAIR_IN_PLACE:
        # Its parts are ordered at once. A removal learns what it needs only in the facility.
        job.parts_wait = max(job.parts_wait - job.facility_wait, 0.0)
    job.facility_wait = 0.0
    schedule(shop, job.wait_ends, Kind.WAIT_OVER, job.number, job.stamp)


@kernel
def end_wait(shop: Shop, job: Job) -> None:
    if job.state == State.PARTS:
        begin_work(shop, job)
    elif job.work == Work.REMOVE_AND_REPLACE and shop.policy.assessment_hours > 0:
        ask_for_people(shop, job, Step.ORDER_PART, shop.policy.assessment_hours)
    else:
        get_part(shop, job)


@kernel
def finish_step(shop: Shop, job: Job) -> None:
    if job.step < Step.WORK:
        _get_facility(shop, job)
    elif job.step == Step.WORK and not job.signed_off and shop.policy.inspection_share > 0:
        ask_for_people(shop, job, Step.SIGN_OFF, job.hours * shop.policy.inspection_share)
    else:
        _finish(shop, job)


@kernel
def _finish(shop: Shop, job: Job) -> None:
    aircraft = shop.fleet[job.aircraft]
    shop.tallies[job.aircraft].jobs[job.work] += 1
    if job.work == Work.TROUBLESHOOT:
        _follow_up(shop, aircraft, job)
    elif job.work != Work.NO_DEFECT:
        _check_for_error(shop, aircraft, job)
    close_job(shop, job)
    void_inspections(shop, aircraft)
    shop.duty_changed |= job.critical


@kernel
def _follow_up(shop: Shop, aircraft: Aircraft, job: Job) -> None:
    """Troubleshooting ends by opening the repair that it found to be needed."""
    if has_room(shop):
        key = branch(job.key, Draw.SEQUEL.value)
        repair = open_job(shop, aircraft, job.subject, job.home, key)
        repair.critical = job.critical
        size_up(shop, repair, remedy(shop.components[job.subject], key))
        _begin(shop, repair)


@kernel
def _check_for_error(shop: Shop, aircraft: Aircraft, job: Job) -> None:
    """A botched repair or a bad part leaves the fault in place, unseen."""
    component = shop.components[job.subject]
    new_part = job.work != Work.REPAIR_IN_PLACE
    if happens(component.rework_chance, job.key, Draw.REWORK):
        cause = Cause.REWORK
    elif new_part and happens(component.bad_part_chance, job.key, Draw.BAD_PART):
        cause = Cause.BAD_PART
    else:
        return
    if has_room(shop):
        key = branch(job.key, Draw.SEQUEL.value)
        write_up(shop, aircraft, job.subject, cause.value, job.critical, key)
