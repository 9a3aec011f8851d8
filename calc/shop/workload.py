"""A rough count of the events in a run, to share out the work and to refuse what is too much."""

from .scenario import Mission, Scenario
from .terms import Basis


def steps(scenario: Scenario) -> float:
    """As if every mission that the fleet has hours for were flown."""
    days, by = scenario.days + scenario.warm_up_days, scenario.multipliers
    asked = [_sorties(mission, days) for mission in scenario.missions]
    lengths = [mission.hours.mean * by.mission_hours for mission in scenario.missions]
    hours = sum(count * length for count, length in zip(asked, lengths, strict=True))
    share = min(1.0, 24 * days * scenario.fleet / hours) if hours else 1.0
    sorties, hours = sum(asked) * share, hours * share
    rate = by.failures * sum(it.repair_rate for it in scenario.components)
    squawks = (it.between_no_defects for it in scenario.components)
    rate += by.no_defect * sum(1 / gap.mean for gap in squawks if gap)
    total = sorties * (3 + scenario.fleet / 30) + hours * rate * 4
    for service in scenario.services:
        readings = {
            Basis.DAYS: days * scenario.fleet,
            Basis.DAILY: days * scenario.fleet + sorties * service.interval / 2,
            Basis.TURNAROUND: sorties * service.interval * 2,
            Basis.SORTIES: sorties,
        }
        total += readings.get(service.basis, hours) / service.interval * len(service.tasks)
    calls = sum(_sorties(it, days) / it.items / it.per_day for it in scenario.missions)
    books = scenario.fleet * (len(scenario.components) / 4 + days / 30)
    return total + 2 * calls + books + days * (len(scenario.shifts) + 1) + 200


def _sorties(mission: Mission, days: int) -> float:
    span = min(mission.last_day or days, days) - (mission.first_day or 1) + 1
    return max(span, 0) * len(mission.weekdays) / 7 * mission.per_day * mission.items
