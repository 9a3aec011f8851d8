"""The kinds of thing that the shop tells apart, and how many of each it has room for."""

from enum import IntEnum

NONE = -1

MAX_AIRCRAFT = 1_000
MAX_COMPONENTS = 500
MAX_CENTRES = 50
MAX_SHIFTS = 300
MAX_MISSIONS = 1_000
MAX_SERVICES = 50
MAX_TASKS = 2_000
MAX_KNOTS = 50_000
MAX_JOBS = 60_000
MAX_TRACE = 100_000
MOST_FAULTS = 100
"""An aircraft that carries this many open faults is grounded, however slight each one is."""


class Family(IntEnum):
    FIXED = 0
    EXPONENTIAL = 1
    WEIBULL = 2
    LOGNORMAL = 3
    GAMMA = 4
    TRIANGULAR = 5
    TABLE = 6


class Pool(IntEnum):
    """Where an aircraft is. Those from TURNAROUND on are on flight duty."""

    FULLY_CAPABLE = 0
    READY_MAINTENANCE = 1
    GROUNDED = 2
    PRIORITY_REPAIR = 3
    TURNAROUND = 4
    CERTIFIED = 5
    FLYING = 6


class Status(IntEnum):
    """What an aircraft reports. The first three are operationally ready."""

    FMC = 0
    PMC_MAINTENANCE = 1
    PMC_SUPPLY = 2
    NMC_SCHEDULED = 3
    NMC_UNSCHEDULED = 4
    NMC_SUPPLY = 5


class Cause(IntEnum):
    """Why a fault was written up."""

    DEFECT = 0
    FALSE_REMOVAL = 1
    NO_DEFECT = 2
    REWORK = 3
    BAD_PART = 4


class Work(IntEnum):
    """The kinds of job. All but the last two are corrective."""

    TROUBLESHOOT = 0
    REPAIR_IN_PLACE = 1
    REMOVE_AND_REPLACE = 2
    NO_DEFECT = 3
    CANNIBALISATION = 4
    SERVICE = 5
    INSPECTION = 6


class Step(IntEnum):
    """What a job next needs people for."""

    ASSESS = 0
    ORDER_PART = 1
    WORK = 2
    SIGN_OFF = 3


class State(IntEnum):
    """A job is HIDDEN until an inspection finds it, and HELD while its aircraft is not free."""

    HIDDEN = 0
    HELD = 1
    QUEUED = 2
    WORKING = 3
    FACILITY = 4
    PARTS = 5
    CLOSED = 6


class Spent(IntEnum):
    """Where the hours of corrective jobs go."""

    WAIT_PEOPLE = 0
    WAIT_FACILITY = 1
    WAIT_PARTS = 2
    WAIT_INSPECTOR = 3
    WAIT_AIRCRAFT = 4
    WORK = 5
    SIGN_OFF = 6


class Rank(IntEnum):
    """Who gets people first. The first two take them off other work."""

    FLIGHT_INSPECTION = 0
    PRIORITY_REPAIR = 1
    IDLE_INSPECTION = 2
    OVERDUE_SERVICE = 3
    CRITICAL_SERVICE = 4
    GROUNDING_REPAIR = 5
    REPAIR = 6
    NOMINAL_SERVICE = 7
    EARLY_SERVICE = 8


class Order(IntEnum):
    """Which of the repairs in a queue goes first."""

    SHORTEST = 0
    OLDEST = 1
    DEADLINING = 2


class Basis(IntEnum):
    """What brings planned maintenance due. The last two are flight inspections."""

    HOURS = 0
    PHASED = 1
    SORTIES = 2
    DAYS = 3
    DAILY = 4
    TURNAROUND = 5


class Stage(IntEnum):
    """The thirds of a service's tolerance, and either side of it."""

    NOT_DUE = 0
    EARLY = 1
    NOMINAL = 2
    CRITICAL = 3
    OVERDUE = 4


class Happening(IntEnum):
    """What a line of the trace records."""

    MOVED = 0
    FAULT = 1
    JOB = 2
    SERVICE_STAGE = 3
    BROKE_DOWN = 4
    CANNIBALISED = 5
    MISSION_FLOWN = 6
    MISSION_DEFERRED = 7
    MISSION_SCRUBBED = 8
