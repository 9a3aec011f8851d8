"""What is said about a list of spares."""

import math

import pandas as pd

from ...workbook.phrases import some
from ...workbook.problems import Problem
from ..quality.completeness import rate_caveat
from ..study import Study
from ..words import Noun, figure, goal, plural, rough
from .parts import FILL_RATE, part_name, plain_rows, share, unseen_sentence
from .spares import Spares

_MOST_OF_THE_GAIN = 0.75


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def _names(parts: pd.DataFrame, most: int = 3) -> str:
    return some([part_name(row) for row in plain_rows(parts[["item", "stock_number"]])], most)


def headline(spares: Spares) -> str:
    chosen, days, bought = spares.chosen, spares.goal.days, spares.bought
    if spares.by_budget and not spares.priced:
        return "No part in demand has a price, so the budget cannot be shared out."
    met = f"{share(chosen.fill_rate)} of the demand for known parts"
    met += f" over {plural(days, 'day')} with no resupply" if days else " at once"
    if bought.empty:
        if spares.by_budget:
            reason = "The budget buys nothing that helps"
        elif spares.priced and len(spares.unpriced):
            reason = "No priced part need be bought"
        else:
            reason = "Nothing need be bought"
        return f"{reason}. The shelf meets {met}."
    what = plural(int(bought["buy"].sum()), "spare")
    what += "" if chosen.cost is None else f" for {money(chosen.cost)}"
    return f"Buy {what} to meet {met}."


def effect_sentences(spares: Spares) -> list[str]:
    """What the list gains, and what it cannot cover."""
    before, chosen, days = spares.before, spares.chosen, spares.goal.days
    said = []
    # What is on the shelf of a part with no known demand can only help.
    at_least = "at least " if spares.unseen_share and spares.unknown["on_shelf"].any() else ""
    if gains := not spares.bought.empty:
        alone = f"meets {share(before.fill_rate)}" if before.fill_rate else "meets none of it"
        what = "Orders left unfilled by the end" if days else "Orders awaited on an average day"
        said.append(
            f"The shelf alone {alone}. {what} fall from {rough(before.backorders)} to "
            f"{rough(chosen.backorders)}."
        )
    if (unseen := spares.unseen_share) is not None and spares.listed.orders:
        overall = f" Counting those, {at_least}{share(chosen.fill_rate * (1 - unseen))} is met."
        said.append(
            unseen_sentence(unseen, spares.listed.orders.span) + (overall if unseen >= 0.01 else "")
        )
    if chosen.vehicles_ready is not None and before.vehicles_ready is not None:
        now, then = (f"{it:,.0f}" for it in (before.vehicles_ready, chosen.vehicles_ready))
        said.append(
            f"{'At the end' if days else 'On an average day'}, {at_least or 'about '}{then} of "
            f"{plural(spares.listed.vehicles or 0, 'vehicle')} would lack no part"
            + (f", against {now} with the shelf alone." if gains and now != then else ".")
        )
    return said


def choice_sentences(spares: Spares) -> list[str]:
    """What decided the list, and how far from the best it could be."""
    budget, fill_rate, priced = spares.goal.budget, spares.goal.fill_rate, spares.priced
    if not priced:
        wanted = goal(fill_rate or FILL_RATE)
        sized = f"With no prices, each part is sized to meet {wanted} of its own demand."
        return [] if spares.by_budget else [sized]
    lots = ", with bulk goods bought in lots" if spares.in_lots else ""
    if not spares.by_budget:
        of = "" if spares.unpriced.empty else " of the demand for the priced parts"
        least = f"No cheaper list meets {goal(fill_rate or FILL_RATE)}{of}{lots}."
        if spares.gap:
            most = money(math.ceil(100 * spares.gap) / 100)
            least = f"The search was cut short, but a cheaper list could save at most {most}."
        return [] if spares.bought.empty else [least]
    said = [f"No list within the budget of {money(budget or 0)} leaves fewer backorders{lots}."]
    if spares.gap:
        said = [
            f"The search was cut short, but no list within the budget of {money(budget or 0)} "
            f"leaves fewer backorders by more than {figure(1.005 * spares.gap)}."
        ]
    if fill_rate and spares.cost_of_fill:
        said.append(f"Meeting {goal(fill_rate)} would take {money(spares.cost_of_fill)}.")
    ample = [it.cost or 0 for it in spares.curve if it.fill_rate >= 0.99]
    if ample and 1.2 * ample[0] < priced.cost and not fill_rate:
        said.append(f"Spending only {money(ample[0])} would still meet 99%.")
    return said


def assumption(spares: Spares) -> str:
    if spares.goal.days:
        return "Take what is on the shelf too. For twice the usual use, plan for twice the days."
    return "Each issue is taken to be reordered at once."


def omissions(study: Study, spares: Spares) -> list[Problem]:
    """The parts that the list leaves out, by name, and the other doubts about it."""
    problems = []
    if len(unpriced := spares.unpriced) and (spares.priced or spares.by_budget):
        has, are = ("has", "is") if len(unpriced) == 1 else ("have", "are")
        doubt = f"{_names(unpriced)} {has} no price, and {are} not bought."
        problems.append(
            Problem(
                "warning",
                doubt,
                "Give each a Price in the Stock table.",
                doubt=doubt,
                kind="unpriced-parts",
            )
        )
    unknown = spares.unknown
    for column, left in (
        ("Demand a Year", unknown[unknown["demand_a_year"].isna()]),
        ("Lead Days", unknown[unknown["demand_a_year"].notna()]),
    ):
        if len(left):
            fault = f"There is no {column} for {_names(left)}, so none is bought."
            # Where orders are on record, the share of demand not yet seen allows for these.
            allowed_for = column == "Demand a Year" and spares.unseen_share is not None
            remedy = f"Fill in {column} in the Stock table."
            problems.append(
                Problem(
                    "warning",
                    fault,
                    remedy,
                    doubt="" if allowed_for else fault,
                    kind="parts-left-out",
                )
            )
    orders = spares.listed.orders
    if orders and (caveat := rate_caveat(study)):
        problems.append(
            Problem(
                "warning",
                caveat,
                "Take the list as the least that is needed.",
                doubt=caveat,
                kind="orders-missing",
            )
        )
    if orders and orders.mean_wait is None and spares.listed.demand.days_spread.any():
        doubt = "Too few orders have come to show the mean wait well, so the quantities are rough."
        problems.append(
            Problem(
                "warning",
                doubt,
                "Fill in Lead Days in the Stock table.",
                doubt=doubt,
                kind="rough-lead-times",
            )
        )
    return [*problems, *spares.listed.problems]


def curve_sentence(spares: Spares, in_vehicles: bool) -> str:
    """What the first money buys, which is most of what any would."""
    first, last = spares.curve[0], spares.curve[-1]
    enough = first.backorders - _MOST_OF_THE_GAIN * (first.backorders - last.backorders)
    point = next(it for it in spares.curve if it.backorders <= enough)
    cost = point.cost or 0
    spent = f"The first {money(round(cost, 2 - math.floor(math.log10(cost))))}"
    if in_vehicles and (gain := (point.vehicles_ready or 0) - (first.vehicles_ready or 0)) >= 0.05:
        return f"{spent} keeps {Noun('vehicle').count(gain, 'more')} from lacking a part."
    return f"{spent} cuts backorders from {rough(first.backorders)} to {rough(point.backorders)}."


def risk_sentence(spares: Spares) -> str:
    """The part that the list leaves most exposed, where one stands out."""
    worst = spares.parts.nlargest(1, "backorders")
    left = float(worst["backorders"].sum())
    if spares.parts["backorders"].count() < 3 or left < max(0.1, spares.chosen.backorders / 4):
        return ""
    return f"{_names(worst)} will be short most often."
