"""The work centres: shifts, the crew rules, who is served first, and interruption."""

import math

from ..terms import NONE, Basis, Order, Rank, State, Step, Work
from .agenda import Kind, flag_centre, schedule
from .jobs import requeue, set_state
from .layout import kernel
from .ledger import book_centre
from .records import Centre, Job, Shop

WEEK = 168.0
_HEAD_START = 1e-9
"""Work that ends just as its shift does, or as its mission is due, is finished in time."""


@kernel
def hand_over(shop: Shop, number: int, week: int) -> None:
    """A shift ends or begins: every job at the centre stops, and people are assigned afresh."""
    handover = shop.handovers[number]
    centre, people = shop.centres[handover.centre], handover.people
    while centre.first_working != NONE:
        requeue(shop, shop.jobs[centre.first_working])
    book_centre(shop, centre)
    centre.free.inspectors = people.inspectors
    centre.free.seniors = people.seniors
    centre.free.juniors = people.juniors
    centre.strength = people.inspectors + people.seniors + people.juniors
    flag_centre(shop, centre)
    number += 1
    if number == shop.handover_count:
        number, week = 0, week + 1
    schedule(shop, week * WEEK + shop.handovers[number].hour, Kind.HANDOVER, number, week)


@kernel
def assign_people(shop: Shop, centre: Centre) -> None:
    """Start jobs in order of rank. One that lacks its crew lets the next go ahead."""
    while centre.first_queued != NONE and (centre.urgent or _free(centre) > 0):
        number = _next_job(shop, centre)
        if number == NONE:
            break
        job = shop.jobs[number]
        if centre.urgent and job.rank > Rank.PRIORITY_REPAIR:
            centre.urgent = False
        if _has_crew(centre, job):
            _start(shop, centre, job)
        elif centre.urgent:
            centre.urgent = _make_way(shop, centre, job)
    centre.urgent = False


@kernel
def _next_job(shop: Shop, centre: Centre) -> int:
    """The first in turn of those with a crew; or of all, while urgent work may take one."""
    best, best_rank, best_turn = NONE, Rank.EARLY_SERVICE.value, math.inf
    oldest_first = shop.policy.job_order == Order.OLDEST
    at = centre.first_queued
    while at != NONE:
        job = shop.jobs[at]
        turn = float(job.serial) if oldest_first else job.left
        ahead = job.rank < best_rank or (job.rank == best_rank and turn <= best_turn)
        if ahead and (centre.urgent or _has_crew(centre, job)):
            best, best_rank, best_turn = at, job.rank, turn
        at = job.after
    return best


@kernel
def _free(centre: Centre) -> int:
    return centre.free.inspectors + centre.free.seniors + centre.free.juniors


@kernel
def _full_crew(job: Job) -> int:
    return job.crew if job.step == Step.WORK else 1


@kernel
def _has_crew(centre: Centre, job: Job) -> bool:
    """A repair needs a senior or an inspector. A shift too small for a job puts everyone on it."""
    if job.step == Step.SIGN_OFF:
        return centre.free.inspectors > 0
    if job.work < Work.SERVICE and centre.free.inspectors + centre.free.seniors == 0:
        return False
    return 0 < min(_full_crew(job), centre.strength) <= _free(centre)


@kernel
def _start(shop: Shop, centre: Centre, job: Job) -> None:
    size = min(_full_crew(job), centre.strength)
    _pick_crew(centre, job, size)
    set_state(shop, job, State.WORKING)
    job.pace = size / _full_crew(job)
    if job.people.inspectors > 0 and job.step == Step.WORK and not job.signed_off:
        # With an inspector on the crew, the time kept for sign-off is simply part of the work.
        job.signed_off = True
        job.left += shop.policy.inspection_share * job.hours
    ends = shop.now + max(job.left / job.pace - _HEAD_START, 0.0)
    schedule(shop, ends, Kind.STEP_DONE, job.number, job.stamp)
    if job.work == Work.SERVICE:
        _lock_if_phased(shop, job)


@kernel
def _pick_crew(centre: Centre, job: Job, size: int) -> None:
    """One qualified lead if the job needs one, and then juniors before seniors."""
    free, crew = centre.free, job.people
    leads = 1 if job.work < Work.SERVICE else 0
    crew.juniors = min(size - leads, free.juniors)
    crew.seniors = 0 if job.step == Step.SIGN_OFF else min(size - crew.juniors, free.seniors)
    crew.inspectors = size - crew.juniors - crew.seniors
    free.juniors -= crew.juniors
    free.seniors -= crew.seniors
    free.inspectors -= crew.inspectors


@kernel
def _lock_if_phased(shop: Shop, job: Job) -> None:
    """Once a phased inspection has begun, its aircraft stays down until it is finished."""
    due = shop.dues[job.subject]
    if shop.services[due.service].basis == Basis.PHASED and not due.locked:
        due.locked = True
        aircraft = shop.fleet[job.aircraft]
        aircraft.locked_services += 1
        aircraft.reranked = True


@kernel
def _make_way(shop: Shop, centre: Centre, urgent: Job) -> bool:
    """Stop the least pressing job that has people whom the urgent one can use, if there is one."""
    worst, worst_rank = NONE, urgent.rank
    at = centre.first_working
    while at != NONE:
        job = shop.jobs[at]
        locked = job.work == Work.SERVICE and shop.dues[job.subject].locked
        useful = urgent.step != Step.SIGN_OFF or job.people.inspectors > 0
        if job.rank > worst_rank and useful and not locked:
            worst, worst_rank = at, job.rank
        at = job.after
    if worst != NONE:
        requeue(shop, shop.jobs[worst])
    return worst != NONE
