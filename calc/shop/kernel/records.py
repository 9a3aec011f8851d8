"""Everything the shop knows, as named records of a fixed size.

Records refer to one another by number, with NONE for none. The tables are sized for the largest
scenario so that one compiled kernel serves all; the system commits no memory to unused rows.
"""

from typing import Annotated

from .. import terms
from ..terms import Cause, Pool, Spent, State, Status, Work
from .layout import Key

MAX_SOURCES = 3 * terms.MAX_COMPONENTS
MAX_EVENTS = 200_000
MAX_CALLS = 20_000


class Time:
    """A distribution, times `scale`. A table's knots run from `first_knot` to `last_knot`."""

    family: int
    scale: float
    form: float
    offset: float
    first_knot: int
    last_knot: int


class Knot:
    chance: float
    hours: float


class Component:
    centre: int
    criticality: float
    mean_crew: float
    mean_hours: float
    troubleshoot_share: float
    replace_share: float
    facility_chance: float
    repair_parts_chance: float
    replace_parts_chance: float
    rework_chance: float
    bad_part_chance: float
    spares: int
    job_hours: Time
    facility_hours: Time
    repair_parts_hours: Time
    replace_parts_hours: Time
    resupply_hours: Time
    on_shelf: int
    first_backorder: int


class Source:
    """One way in which operating brings a write-up against a component."""

    component: int
    cause: int
    gap: Time


class Mission:
    start: float
    scrub: float
    hours: Time
    aircraft: int
    per_day: int
    weekdays: int
    first_day: int
    last_day: int


class Call:
    """Missions of one kind that still want aircraft. A relief takes over a sortie until `scrub`."""

    mission: int
    left: int
    aircraft: int
    start: float
    scrub: float
    is_relief: bool
    deferred: bool
    key: Key


class Service:
    basis: int
    interval: float
    tolerance: float
    first_task: int
    end_task: int


class Task:
    segment: int
    centre: int
    crew: int
    hours: Time


class Due:
    """One service on one aircraft. An inspection is good until `at`; any other is due then."""

    number: int
    aircraft: int
    service: int
    at: float
    stage: int
    under_way: bool
    locked: bool
    next_task: int
    open_tasks: int
    rounds: int
    stamp: int


class People:
    inspectors: int
    seniors: int
    juniors: int


class Handover:
    """From this hour of the week, these people are at this centre."""

    hour: float
    centre: int
    people: People


class CentreTally:
    scheduled_man_hours: float
    unscheduled_man_hours: float
    manned_hours: float
    queued_hours: float


class Centre:
    number: int
    strength: int
    free: People
    first_queued: int
    first_working: int
    changed: bool
    urgent: bool
    since: float


class Job:
    """`left` is the hours that the present step still takes with its whole `crew`.

    It belongs to its `home` centre, but is at `centre`, and joins the queue of `bound_for`.
    `before` and `after` link it in that centre's lists, and `sibling` in its aircraft's.
    """

    number: int
    serial: int
    aircraft: int
    sibling: int
    before: int
    after: int
    work: int
    subject: int
    step: int
    state: int
    rank: int
    centre: int
    home: int
    bound_for: int
    crew: int
    stamp: int
    critical: bool
    signed_off: bool
    key: Key
    people: People
    since: float
    left: float
    pace: float
    hours: float
    facility_wait: float
    parts_wait: float
    wait_ends: float


class Tally:
    """One aircraft's running totals."""

    status_hours: Annotated[list[float], len(Status)]
    nmc_awaiting_hours: float
    pmc_awaiting_hours: float
    operating_hours: float
    sorties: float
    breakdowns: float
    scheduled_man_hours: float
    unscheduled_man_hours: float
    services: float
    faults: Annotated[list[float], len(Cause)]
    jobs: Annotated[list[float], len(Work)]
    job_hours: Annotated[list[float], len(Spent)]


class MissionTally:
    flown: float
    deferred: float
    scrubbed: float


class Aircraft:
    """`faults_in` and `grounding_in` count all its known faults, and the critical, by State."""

    number: int
    pool: int
    hours: float
    working: int
    faults: int
    grounding: int
    faults_in: Annotated[list[int], len(State)]
    grounding_in: Annotated[list[int], len(State)]
    first_job: int
    hidden: int
    inspections: int
    servicing: int
    critical_services: int
    overdue_services: int
    locked_services: int
    sorties: int
    next_fault: float
    sortie_ends: float
    flying_since: float
    mission: int
    status: int
    since: float
    awaiting: bool
    inspected: bool
    on_deck: bool
    in_shop: bool
    changed: bool
    reranked: bool
    key: Key


class Event:
    """It is void if its subject's stamp has changed since it was set."""

    hour: float
    kind: int
    subject: int
    stamp: int


class Entry:
    """A line of the trace."""

    hour: float
    happening: int
    aircraft: int
    job: int
    work: int
    subject: int
    detail: int
    step: int
    centre: int
    critical: bool
    seniors: int
    inspectors: int
    juniors: int


class Policy:
    preparation_hours: float
    assessment_hours: float
    inspection_share: float
    priority_hours: float
    priority_centre: int
    job_order: int
    cannibalise: bool
    cannibalise_after_hours: float
    breakdowns_end_sorties: bool


class Shop:
    # The scenario.
    policy: Policy
    fleet_size: int
    component_count: int
    source_count: int
    centre_count: int
    handover_count: int
    mission_count: int
    service_count: int
    first_inspection: int
    tracing: bool
    traced_aircraft: int
    traced_job: int

    # The run. From `now` to `mission_tally` is cleared before each one.
    key: Key
    now: float
    full: bool
    duty_changed: bool
    parts_changed: bool
    wanted: int
    in_pool: Annotated[list[int], len(Pool)]
    event_count: int
    call_count: int
    trace_count: int
    jobs_opened: int
    jobs_used: int
    first_free_job: int
    changed_aircraft_count: int
    changed_centre_count: int
    mission_tally: MissionTally

    changed_centres: Annotated[list[int], terms.MAX_CENTRES]
    changed_aircraft: Annotated[list[int], terms.MAX_AIRCRAFT]
    centres: Annotated[list[Centre], terms.MAX_CENTRES]
    centre_tallies: Annotated[list[CentreTally], terms.MAX_CENTRES]
    services: Annotated[list[Service], terms.MAX_SERVICES]
    tasks: Annotated[list[Task], terms.MAX_TASKS]
    missions: Annotated[list[Mission], terms.MAX_MISSIONS]
    handovers: Annotated[list[Handover], 14 * terms.MAX_SHIFTS + terms.MAX_CENTRES]
    components: Annotated[list[Component], terms.MAX_COMPONENTS]
    sources: Annotated[list[Source], MAX_SOURCES]
    fleet: Annotated[list[Aircraft], terms.MAX_AIRCRAFT]
    tallies: Annotated[list[Tally], terms.MAX_AIRCRAFT]
    knots: Annotated[list[Knot], terms.MAX_KNOTS]
    calls: Annotated[list[Call], MAX_CALLS]
    dues: Annotated[list[Due], terms.MAX_AIRCRAFT * terms.MAX_SERVICES]
    events: Annotated[list[Event], MAX_EVENTS]
    jobs: Annotated[list[Job], terms.MAX_JOBS]
    trace: Annotated[list[Entry], terms.MAX_TRACE]
    # For each aircraft and source: the operating hour of its next write-up, and that one's key.
    fault_hours: Annotated[list[float], terms.MAX_AIRCRAFT * MAX_SOURCES]
    fault_keys: Annotated[list[Key], terms.MAX_AIRCRAFT * MAX_SOURCES]
