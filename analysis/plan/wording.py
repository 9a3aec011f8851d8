"""The plan in a commander's words."""

from ...workbook import days
from ...workbook.phrases import as_clause, plural, series, some
from .. import words
from ..study.awaited import full_name
from .plan import Plan
from .steps import LIKELY, Odds, Step
from .supply import SURE
from .vehicles import Case, Vehicle


def day(when: int) -> str:
    return days.label(when, year=False)


def _named(vehicle: Vehicle, case: Case) -> str:
    unit = vehicle.case.standing.unit
    return f"{vehicle.serial} ({unit})" if vehicle.case is not case and unit else vehicle.serial


def order(step: Step, case: Case) -> str:
    """What to do, with no full stop."""
    parts = some(list(map(full_name, step.lines)), 4)
    if step.kind == "shelf":
        return f"Draw {parts} from the shelf"
    if step.donor:
        to = step.serves[0].serial
        return f"With the commander's leave, move {parts} from {_named(step.donor, case)} to {to}"
    if step.services:
        first = step.services[0]
        when = days.span_label(first.first, first.last, year=False)
        name = f'"{first.name}"' if first.name else "the service"
        return f"Move {name} ({when}) to start on {day(step.day)}"
    if step.kind == "leave_field":
        cost = plural(step.planned, "training day")
        if step.costs < step.planned:
            return (
                f"Leave the field at the end of {day(step.day)}, giving up {step.costs} of {cost}"
            )
        every = "all " if step.costs > 1 else ""
        return f"Stay out of the field from {day(step.day + 1)}, giving up {every}{cost}"
    return f"Expedite {parts}"


def frees(step: Step, case: Case, most: int = 6) -> str:
    """Whom it frees, with any in a service that are not named."""
    unnamed = sum(it.count for it in step.services if not it.serial)
    return some([*step.serials(case), *([plural(unnamed, "vehicle")] if unnamed else [])], most)


def donor_sentence(step: Step) -> str:
    if not step.donor:
        return ""
    before, after = map(words.chance, step.donor_chances)
    parts = "that part" if len(step.lines) == 1 else "those parts"
    said = f"{step.donor.serial} stays down, and waits for {parts} too"
    if before == after or not step.donor.case.outlook:
        return f"{said}."
    return f"{said}: its chance of being back in time falls from {before} to {after}."


def _unlikely(odds: Odds) -> bool:
    """A chance that is printed as 50% is not."""
    return round(20 * odds.p_goal) < 10


def _rise(before: Odds | None, after: Odds | None) -> str:
    if not before or not after:
        return ""
    was, now = words.chance(before.p_goal), words.chance(after.p_goal)
    if after.p_goal > before.p_goal and was != now and now != "5%":
        return f"the chance rises from {was} to {now}"
    gain = after.mean - before.mean
    return f"about {words.rough(gain)} more can be expected up" if gain >= 0.05 else ""


def _opening(plan: Plan, case: Case) -> list[Step]:
    """The steps up to the first that does some good by itself."""
    steps = plan.steps_of(case)
    return steps[: 1 + next((at for at, it in enumerate(steps) if it.frees or not it.lines), 0)]


def first_step(plan: Plan, case: Case) -> tuple[str, str]:
    """What to do first, and what comes of it. They make one sentence. The fleet must have steps."""
    steps, when = _opening(plan, case), day(case.key_day)
    orders = [order(it, case) for it in steps[:3]] + ["more"] * (len(steps) > 3)
    lead = ", and ".join([orders[0], *(as_clause(it) for it in orders[1:])])
    last, freed = steps[-1], frees(steps[-1], case)
    if last.services:
        freed = f"{freed} can be up on {when}"
    elif freed:
        freed = f"{freed} should be back by {when}"
    results = ", and ".join(filter(None, [freed, _rise(plan.baseline(case), last.after[case])]))
    return (f"{lead}:", f"{results}.") if results else (f"{lead}.", "")


def sequel(plan: Plan, case: Case) -> str:
    """What the first step does to a donor, what the others add, and what to plan on."""
    steps, opening, odds = plan.steps_of(case), _opening(plan, case), plan.odds.get(case)
    said, rest = [donor_sentence(opening[-1])], steps[len(opening) :]
    if rest:
        freed = [serial for it in rest for serial in it.serials(case)]
        terms = ["controlled exchange"] if any(it.donor for it in rest) else []
        terms += [f"giving up {plural(it.costs, 'training day')}" for it in rest if it.costs]
        gains = [f"free{'s' * (len(rest) == 1)} {some(freed, 4)}"] if freed else []
        first = opening[-1].after[case]
        if odds and (not first or words.chance(first.p_goal) != words.chance(odds.p_goal)):
            gains.append(f"take{'s' * (len(rest) == 1)} the chance to {words.chance(odds.p_goal)}")
        terms_text = f", with {series(terms)}," if terms else ""
        gained = series(gains) or f"add{'s' * (len(rest) == 1)} to the count"
        count = "One more step" if len(rest) == 1 else f"Another {len(rest):,} steps"
        said.append(f"{count}{terms_text} {gained}.")
    if odds and case.outlook and _unlikely(odds):
        said.append(
            f"Even so, the goal of {case.outlook.subject.needed:,} is unlikely: "
            f"plan on {odds.plan_on:,}."
        )
    elif odds and round(20 * odds.p_goal) < 20 * LIKELY:
        said.append(f"Plan on {odds.plan_on:,}.")
    return " ".join(filter(None, said))


def no_steps(plan: Plan, case: Case) -> tuple[str, str]:
    """The number to plan on, and why there is nothing to do."""
    odds, when = plan.odds.get(case), day(case.key_day)
    if odds and odds.p_goal > SURE:
        return "No action is needed.", f"The chance of the goal on {when} is over 95%."
    reason = (
        unlock(case) or "No part, service or field day that the plan may change would add to it."
    )
    if not odds or not case.outlook:
        return f"No step is found that brings a vehicle back by {when}.", unlock(case)
    subject = case.outlook.subject
    lead = f"Plan on {subject.noun.count(odds.plan_on)} for {when}"
    return lead + (
        f": the goal of {subject.needed:,} is unlikely." if _unlikely(odds) else "."
    ), reason


def unlock(case: Case) -> str:
    """Which table would let the plan name parts."""
    fleet = case.standing
    if not fleet.orders and fleet.is_split_by_calendar:
        return "To plan with the faults that are listed, give the counts dates, not day numbers."
    if not fleet.orders and fleet.subject and not fleet.unlisted:
        state = "Those down are in services" if fleet.nmc else "Nothing is down"
        return f"{state}, so there is no part to chase."
    if not fleet.orders and fleet.has_list_beside:
        return f"The list of those down lacks {plural(fleet.unlisted, 'vehicle')} of this fleet."
    if not fleet.orders:
        return (
            "Counts alone cannot say which part to chase. "
            "A Deadline Report, or Work Orders with Parts, would."
        )
    if (
        case.vehicles
        and not any(it.lines for it in case.vehicles)
        and not (case.work and len(case.work.job))
    ):
        return (
            "The record names no part. "
            "Parts, or a Deadline Report with stock numbers, would say what to chase."
        )
    return ""


def why_no_odds(case: Case) -> str:
    if case.outlook:
        return ""
    if case.withheld:
        return case.withheld.doubt
    if case.standing.subject:
        return "The chance of the goal cannot be given until there are two weeks of reports."
    if case.standing.is_split_by_calendar:
        return "The chance of the goal cannot be given until the counts have dates."
    return (
        "With no count on hand, the chance of the goal cannot be given. Daily counts would give it."
    )


def assumptions(plan: Plan) -> list[str]:
    kinds, said = {it.kind for it in plan.steps}, []
    if waits := {
        case.standing.settings.expedite_days
        for it in plan.steps
        if it.kind == "expedite"
        for case in it.after
    }:
        said.append(
            f"An expedited part is taken to arrive within {plural(max(waits), 'day')}, unless it "
            f"was given a date. At most {plural(plan.most, 'stock number')} may be chased."
        )
    if kinds:
        said.append(
            "Each figure is with that step and all before it, decided today. Decide by is the "
            "last day that still leaves time."
        )
    if not plan.proven:
        said.append("With so many vehicles, the choice of parts is not proven to be the best.")
    if plan.supply.decisions:
        said.append("The plan follows what has been struck out or dated under Decision.")
    return said
