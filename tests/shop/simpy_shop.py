"""A reduced squadron, twice: in SimPy, sharing no code with the kernel, and as a Scenario.

It has two-ship missions that are called, deferred and scrubbed; turnaround inspections by one line
crew; 100 components whose failures all ground the aircraft; parts delays; work centres that take
the shortest job first and close at night; and botched repairs, found at the next inspection.
"""

import random

import simpy

from readiness.calc import shop
from readiness.calc.shop.terms import Spent, Work

FLEET, COMPONENTS, CENTRES, MECHANICS, OPENS, CLOSES = 12, 100, 4, 2, 6, 18
LAUNCHES, SECTION, SORTIE_HOURS, CALL_HOURS, SCRUB_HOURS = (7, 8, 9, 13), 2, 2.0, 1.7, 1.4
MTBAD, JOB_HOURS, PARTS_CHANCE, PARTS_HOURS, REWORK, TURNAROUND_HOURS = 100, 3, 0.04, 240, 0.1, 0.31


def scenario(days):
    centres = [f"Centre {number}" for number in range(CENTRES)]
    components = (
        shop.Component(
            name=f"Component {number}",
            centre=centres[number % CENTRES],
            between_faults=shop.Time.exponential(MTBAD),
            errors_included=False,
            job_hours=shop.Time.exponential(JOB_HOURS),
            repair_parts_chance=PARTS_CHANCE,
            repair_parts_hours=shop.Time.exponential(PARTS_HOURS),
            type2_rate=REWORK,
        )
        for number in range(COMPONENTS)
    )
    sortie, check = shop.Time.fixed(SORTIE_HOURS), shop.Time.fixed(TURNAROUND_HOURS)
    day = {"start": OPENS, "hours": CLOSES - OPENS, "seniors": MECHANICS}
    tasks = (shop.Task(centre="Line", hours=check),)
    return shop.Scenario(
        fleet=FLEET,
        days=days,
        components=tuple(components),
        missions=tuple(
            shop.Mission(name="Patrol", start=hour, hours=sortie, items=SECTION, scrub=SCRUB_HOURS)
            for hour in LAUNCHES
        ),
        shifts=(
            *(shop.Shift(centre=it, **day) for it in centres),
            shop.Shift(centre="Line", juniors=1),
        ),
        services=(shop.Service(name="Turnaround", basis=shop.Basis.TURNAROUND, tasks=tasks),),
        policy=shop.Policy(
            preparation_hours=CALL_HOURS, assessment_hours=0, inspection_share=0, priority_hours=0
        ),
    )


def kernel_runs(days, count):
    """The same measures as `run` gives, from the product."""
    runs = []
    for seed in range(count):
        outcome = shop.simulate(scenario(days), shop.Runs(1, seed))
        hours = outcome.by_item.job_hours.sum(axis=0)
        runs.append(
            {
                "or_rate": outcome.or_rate.mean,
                "flown": outcome.missions.flown.sum(),
                "deferred": outcome.missions.deferred.sum(),
                "repairs": outcome.by_item.jobs[:, Work.REPAIR_IN_PLACE].sum(),
                "queued_hours": hours[Spent.WAIT_PEOPLE],
                "repair_hours": hours[Spent.WORK],
            }
        )
    return runs


def run(days, seed):
    squadron = Squadron(seed)
    squadron.env.run(24 * days)
    down = sum(24 * days - it.down_since for it in squadron.fleet if it.down_since is not None)
    return {
        "or_rate": 1 - (squadron.down_hours + down) / (24 * days * FLEET),
        "flown": squadron.flown,
        "deferred": squadron.deferred,
        "repairs": squadron.repairs,
        "queued_hours": squadron.queued_hours,
        "repair_hours": squadron.repair_hours,
    }


class Aircraft:
    def __init__(self, draws):
        self.hours = self.inspected_until = 0.0
        self.fails_at = [draws.expovariate(1 / MTBAD) for _ in range(COMPONENTS)]
        self.unseen = []
        self.down_since = None


class Squadron:
    def __init__(self, seed):
        self.env, self.draws = simpy.Environment(), random.Random(seed)
        self.fleet = [Aircraft(self.draws) for _ in range(FLEET)]
        self.idle, self.certified, self.inspecting = list(self.fleet), [], 0
        self.called, self.due = 0, []
        self.centres = [simpy.PriorityResource(self.env, MECHANICS) for _ in range(CENTRES)]
        self.line = simpy.Resource(self.env)
        self.flown = self.deferred = self.repairs = 0
        self.down_hours = self.queued_hours = self.repair_hours = 0.0
        for hour in LAUNCHES:
            self.env.process(self.daily(hour))
        self.env.process(self.nights())

    def daily(self, hour):
        yield self.env.timeout(hour - CALL_HOURS)
        while True:
            self.env.process(self.mission())
            yield self.env.timeout(24)

    def mission(self):
        self.called += SECTION
        self.schedule_duty()
        yield self.env.timeout(CALL_HOURS)
        launched = self.env.event()
        self.due.append(launched)
        self.schedule_duty()
        if not launched.triggered:
            self.deferred += 1
            yield launched | self.env.timeout(SCRUB_HOURS)
        if not launched.triggered:
            self.due.remove(launched)
            self.called -= SECTION
            self.schedule_duty()

    def schedule_duty(self):
        for aircraft in [it for it in self.certified if it.inspected_until <= self.env.now]:
            self.certified.remove(aircraft)
            self.send_for_inspection(aircraft)
        self.certified.sort(key=lambda aircraft: aircraft.hours)
        while self.due and len(self.certified) >= SECTION:
            self.due.pop(0).succeed()
            self.flown += 1
            self.called -= SECTION
            for _ in range(SECTION):
                self.env.process(self.sortie(self.certified.pop(0)))
        while len(self.certified) > self.called:
            self.idle.append(self.certified.pop())
        while self.idle and len(self.certified) + self.inspecting < self.called:
            aircraft = min(self.idle, key=lambda aircraft: aircraft.hours)
            self.idle.remove(aircraft)
            self.send_for_inspection(aircraft)

    def send_for_inspection(self, aircraft):
        self.inspecting += 1
        self.env.process(self.turnaround(aircraft))

    def sortie(self, aircraft):
        yield self.env.timeout(SORTIE_HOURS)
        aircraft.hours += SORTIE_HOURS
        for component, hour in enumerate(aircraft.fails_at):
            while hour <= aircraft.hours:
                aircraft.unseen.append(component)
                hour = aircraft.fails_at[component] = hour + self.draws.expovariate(1 / MTBAD)
        aircraft.inspected_until = 0
        self.send_for_inspection(aircraft)

    def turnaround(self, aircraft):
        if aircraft.inspected_until <= self.env.now:
            with self.line.request() as crew:
                yield crew
                yield self.env.timeout(TURNAROUND_HOURS)
            aircraft.inspected_until = self.env.now + 24
        self.inspecting -= 1
        faults, aircraft.unseen = aircraft.unseen, []
        if faults:
            self.schedule_duty()
            aircraft.down_since = self.env.now
            yield self.env.all_of([self.env.process(self.repair(aircraft, it)) for it in faults])
            self.down_hours += self.env.now - aircraft.down_since
            aircraft.down_since, aircraft.inspected_until = None, 0
        (self.idle if faults else self.certified).append(aircraft)
        self.schedule_duty()

    def repair(self, aircraft, component):
        if self.draws.random() < PARTS_CHANCE:
            yield self.env.timeout(self.draws.expovariate(1 / PARTS_HOURS))
        left = self.draws.expovariate(1 / JOB_HOURS)
        while left > 0:
            asked = self.env.now
            with self.centres[component % CENTRES].request(priority=left) as mechanic:
                yield mechanic
                self.queued_hours += self.env.now - asked
                hours = min(left, max(CLOSES - self.env.now % 24, 0) + 1e-9)
                yield self.env.timeout(hours)
            left -= hours
            self.repair_hours += hours
        self.repairs += 1
        if self.draws.random() < REWORK:
            aircraft.unseen.append(component)

    def nights(self):
        """The night takes every mechanic, ahead of any job."""
        closed = 0
        while True:
            holds = [it.request(priority=-1) for it in self.centres for _ in range(MECHANICS)]
            yield self.env.timeout(OPENS if closed == 0 else 24 - CLOSES + OPENS)
            for hold in holds:
                hold.resource.release(hold)
            closed += 1
            yield self.env.timeout(CLOSES - OPENS)
