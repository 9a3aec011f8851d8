"""The calendar half of the plan: services to move past the key day, and field days to give up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...calc.forecast.schedule import Schedule, Service
from ..forecast.outlook import Outlook
from .decisions import STRUCK, Decisions, service_name
from .steps import LIKELY, Odds, Step
from .supply import SURE
from .vehicles import Case

_WORTH_MOVING = 0.4
_WORTH_TRAINING = Odds(mean=1, p_goal=0.05, plan_on=0)
"""Either gain is enough to offer field days for."""
_MOST_OF_IT = 0.8


def calendar_steps(case: Case, outlook: Outlook, decisions: Decisions) -> Iterator[Step]:
    """`outlook` has the parts steps in it already."""

    def odds(schedule: Schedule) -> Odds:
        return Odds.of(outlook.given(schedule).key_pmf, case)

    schedule, now = outlook.schedule, Odds.of(outlook.key_pmf, case)
    for (start, *_), group in _movable(case, schedule, decisions):
        first = min(it.first for it in group)
        moved = (
            replace(it, first=it.first + start - first, last=it.last + start - first)
            if it in group
            else it
            for it in schedule.services
        )
        trial = replace(schedule, services=tuple(moved))
        if now.p_goal <= SURE and (after := odds(trial)).mean - now.mean >= _WORTH_MOVING:
            schedule, now = trial, after
            decide_by = max(min(first, start) - 1, case.standing.today)
            yield Step("move_service", start, decide_by, {case: now}, services=tuple(group))
    given = decisions.on("leave_field", case.standing)
    planned = sorted(day for day in schedule.field_days if day > case.standing.today)
    # An exercise that is left before the key day is not taken up again after it.
    last = case.key_day
    while last in schedule.field_days and last + 1 in schedule.field_days:
        last += 1
    planned = [day for day in planned if day <= last]
    if not planned or given == STRUCK or now.p_goal >= LIKELY:
        return

    def keeping(count: int) -> Odds:
        return odds(replace(schedule, field_days=schedule.field_days - set(planned[count:])))

    best = keeping(0)
    by_chance = best.p_goal - now.p_goal >= _WORTH_TRAINING.p_goal
    if not by_chance and best.mean - now.mean < _WORTH_TRAINING.mean:
        return
    at = int(by_chance)
    enough = now[at] + _MOST_OF_IT * (best[at] - now[at])
    kept, too_many = 0, len(planned)
    while too_many - kept > 1:
        middle = (kept + too_many) // 2
        fits = (found := keeping(middle))[at] >= enough or found.p_goal >= LIKELY
        kept, too_many = (middle, too_many) if fits else (kept, middle)
    kept = sum(day <= given for day in planned) if given else kept
    if kept < len(planned):
        day, cost = planned[kept] - 1, len(planned) - kept
        end = planned[kept - 1] if kept else day
        yield Step("leave_field", end, day, {case: keeping(kept)}, costs=cost, planned=len(planned))


def _movable(
    case: Case, schedule: Schedule, decisions: Decisions
) -> list[tuple[tuple[int, int, str], list[Service]]]:
    """Those not yet begun, by their new start, their end and their name. The largest come first."""
    groups = defaultdict(list)
    for it in schedule.services:
        if case.standing.today < it.first <= case.key_day <= 2 * it.last - it.first + 2:
            name = service_name(it.name, it.last)
            given = decisions.on("move_service", case.standing, f"{name} {it.serial} alone", name)
            if given != STRUCK:
                start = max(given, case.standing.today + 1) if given else case.key_day + 1
                groups[start, it.last, it.name].append(it)
    return sorted(groups.items(), key=lambda it: (-sum(each.count for each in it[1]), -it[0][1]))
