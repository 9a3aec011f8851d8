"""The action plan for all the fleets, priced by the forecast that the chart shows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...calc.forecast.schedule import AwaitedPart
from ...calc.plan.choice import Choice, choose
from ...calc.plan.sequence import Move, in_order
from ...workbook.problems import NoAnswerError, Problem
from ..counts.status import Status
from ..forecast.outlook import Outlook, look_ahead
from ..forecast.withholding import WithheldError, withholding
from ..status.findings import mismatches
from ..status.standing import standings
from ..study import Study
from ..study.awaited import awaited_parts
from ..study.frames import rows_of
from .calendar import calendar_steps
from .decisions import Decisions
from .steps import Odds, Step
from .supply import SURE, Supply
from .vehicles import Case, Vehicle, is_pacing


@dataclass
class Plan:
    """`cases` have the pacing fleets first. `odds` are those after all the steps.

    With the steps taken, a vehicle's parts come on its `arrivals`, and a donor has `given` others.
    `drawn` has each part that a vehicle takes from the shelf.
    The choice of parts is `proven` if no better one exists.
    """

    study: Study
    cases: list[Case]
    supply: Supply
    most: int
    problems: list[Problem]
    steps: list[Step] = field(default_factory=list)
    odds: dict[Case, Odds] = field(default_factory=dict)
    arrivals: dict[Vehicle, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    given: dict[Vehicle, list[AwaitedPart]] = field(default_factory=lambda: defaultdict(list))
    drawn: list[tuple[Vehicle, str]] = field(default_factory=list)
    proven: bool = True

    @property
    def vehicles(self) -> list[Vehicle]:
        return [it for case in self.cases for it in case.vehicles]

    def baseline(self, case: Case) -> Odds | None:
        return Odds.of(case.outlook.key_pmf, case) if case.outlook else None

    def steps_of(self, case: Case) -> list[Step]:
        return [it for it in self.steps if case in it.after]


def make_plan(
    study: Study,
    most: int | None = None,
    exchange: bool = True,
    outlooks: Mapping[str, Outlook | None] | None = None,
    withheld: Sequence[Problem] = (),
) -> Plan:
    """`most` and `exchange` override the Unit sheet. `outlooks` are made if not given.

    A fleet whose forecast is `withheld`, or comes to be, is planned for with no odds.
    """
    study.refuse_if_strict()
    faults = {it.fleet: it for it in withheld}
    if outlooks is None:
        outlooks = _outlooks(study, faults)
    while True:
        try:
            return _plan(study, most, exchange, outlooks, faults)
        except WithheldError as error:
            faults[error.problem.fleet] = error.problem


def _outlooks(study: Study, faults: dict[str, Problem]) -> dict[str, Outlook]:
    """By name, each that the fleet's record can bear. Any that is withheld is added to `faults`."""
    outlooks = {}
    for subject in study.subjects:
        try:
            outlook = look_ahead(Status(subject), 1)
            _ = outlook.key_pmf
            outlooks[subject.fleet.name] = outlook
        except WithheldError as error:
            faults[subject.fleet.name] = error.problem
        except NoAnswerError:
            continue
    return outlooks


def _plan(
    study: Study,
    most: int | None,
    exchange: bool,
    outlooks: Mapping[str, Outlook | None],
    faults: Mapping[str, Problem],
) -> Plan:
    cases = []
    for it in standings(study):
        fault = faults.get(it.name) if it.subject else None
        outlook = outlooks.get(it.name) if it.subject and not fault else None
        cases.append(Case(it, outlook, is_pacing(it), fault))
    cases.sort(key=lambda it: not it.pacing)
    listed = any(it.standing.down for it in cases)
    lines, problems = awaited_parts(study.record) if listed else ({}, [])
    for case in cases:
        case.list_vehicles(lines)
    decisions = Decisions(study, [it.standing for it in cases])
    if most is None:
        most = max((it.standing.settings.most_expedited for it in cases if it.vehicles), default=0)
    problems += decisions.problems + _unfollowed(cases) + list(faults.values())
    plan = Plan(study, cases, Supply(study, cases, decisions), most, problems)
    if lines:
        _add_parts(plan, _choice(plan, lines, exchange))
    for case in cases:
        if outlook := case.outlook:
            plan.odds.setdefault(case, Odds.of(outlook.key_pmf, case))
            if outlook.schedule.services or outlook.schedule.field_days:
                for step in calendar_steps(case, _with_parts(plan, case, outlook), decisions):
                    plan.steps.append(step)
                    plan.odds[case] = step.after[case] or plan.odds[case]
    return plan


def _unfollowed(cases: Sequence[Case]) -> list[Problem]:
    """Freeing a vehicle that the count does not have down cannot raise the count."""
    odd = [it for it in cases if it.model and any(v.row is None and v.lines for v in it.vehicles)]
    return mismatches([it.standing for it in odd])


def _choice(plan: Plan, lines: Mapping[int, list[AwaitedPart]], exchange: bool) -> Choice:
    jobs, vehicles = plan.study.record.jobs, plan.vehicles
    minor = jobs[jobs["is_open"] & ~jobs["Deadlined"]]
    lacking: dict[str, list[str]] = defaultdict(list)
    for job, (serial,) in zip(minor.index, rows_of(minor, "Serial"), strict=True):
        lacking[serial] += [it.key for it in lines.get(job, ())]
    candidates = [plan.supply.candidate(it, exchange, lacking[it.serial]) for it in vehicles]
    return choose(candidates, plan.supply.limits(vehicles, plan.most))


def _add_parts(plan: Plan, choice: Choice) -> None:
    """Steps at the end are dropped if the goal is all but sure without them."""
    moves, plan.proven = in_order(choice.freed), choice.proven
    _carry_out(plan, moves, choice)
    sure: set[Case] = set()
    needed = 0
    for number, step in enumerate(plan.steps, 1):
        needed = number if step.after.keys() - sure else needed
        sure |= {
            case for case, odds in step.after.items() if odds and odds.p_goal > SURE and step.frees
        }
    if needed < len(moves):
        _carry_out(plan, moves[:needed], choice)


def _carry_out(plan: Plan, moves: Sequence[Move], choice: Choice) -> None:
    vehicles, supply = plan.vehicles, plan.supply
    sources = {
        it.vehicle: {"shelf": it.drawn, "expedite": it.expedited, "exchange": tuple(it.taken)}
        for it in choice.freed
    }
    for state in (plan.steps, plan.arrivals, plan.given, plan.drawn, plan.odds):
        state.clear()
    changes: dict[Case, list[tuple[Step, dict[int, float]]]] = defaultdict(list)
    for move in moves:
        serves = tuple(vehicles[at] for at in move.serves)
        # An expedited stock number comes for all that wait for it, freed by it or not.
        reached = range(len(vehicles)) if move.kind == "expedite" else move.serves
        touched, dates = [], []
        for at in reached:
            it = vehicles[at]
            for key in (key for key in move.parts if key in it.lacks and "" not in it.lacks):
                day = supply.arrival(it, move.kind, key)
                if move.donor is not None:
                    day = max(day, supply.arrival(vehicles[move.donor], move.kind, key))
                gets = key in sources[at][move.kind] if at in move.serves else False
                plan.drawn += [(it, key)] if gets and move.kind == "shelf" else []
                if gets or (move.kind == "expedite" and supply.can_hurry(it, day)):
                    plan.arrivals[it][key] = min(day, plan.arrivals[it].get(key, day))
                    touched.append(it)
                    dates += [(day, _slack(it, day))] if gets else []
        own = {line.key: line for it in serves for line in it.lines if line.key in move.parts}
        step = Step(
            move.kind,
            max(day for day, _ in dates),
            serves[0].case.standing.today + max(min(slack for _, slack in dates), 0),
            dict.fromkeys(it.case for it in serves),
            tuple(own[key] for key in move.parts),
            serves,
            tuple(vehicles[at] for at in move.frees),
        )
        if move.donor is not None:
            donor = step.donor = vehicles[move.donor]
            before = donor.chance(plan.arrivals[donor], plan.given[donor])
            # The donor takes over the order for each part that it gives.
            plan.given[donor] += step.lines
            step.donor_chances = before, donor.chance(plan.arrivals[donor], plan.given[donor])
            touched.append(donor)
        plan.steps.append(step)
        for case in dict.fromkeys([*step.after, *(it.case for it in touched)]):
            rows = {it.row: it for it in touched if it.case is case and it.row is not None}
            down = {
                row: 1 - it.chance(plan.arrivals[it], plan.given[it]) for row, it in rows.items()
            }
            changes[case].append((step, down))
    for case, own_changes in changes.items():
        if case.model and case.outlook:
            ahead = case.key_day - case.outlook.subject.last_day
            with withholding(case.standing.name, "plan's forecast"):
                pmfs = case.model.on_day_with(
                    ahead, case.outlook.plan, [it for _, it in own_changes]
                )
            for (step, _), pmf in zip(own_changes, pmfs, strict=True):
                plan.odds[case] = Odds.of(pmf, case)
                step.after |= {case: plan.odds[case]} if case in step.after else {}


def _slack(vehicle: Vehicle, arrival: int) -> int:
    """The days that a step could be put off, and still leave time for the repair."""
    fitting = vehicle.case.work.fitting_days if vehicle.case.work else 0
    return vehicle.case.key_day - arrival - max(fitting, vehicle.repair_days)


def _with_parts(plan: Plan, case: Case, outlook: Outlook) -> Outlook:
    changed = [
        it for it in case.vehicles if it.row is not None and (plan.arrivals[it] or plan.given[it])
    ]
    if not changed:
        return outlook
    serials = {it.serial for it in changed}
    jobs = [job for job in outlook.schedule.jobs if job.serial not in serials]
    jobs += [job for it in changed for job in it.jobs_with(plan.arrivals[it], plan.given[it])]
    return outlook.given(replace(outlook.schedule, jobs=tuple(jobs)))
