"""How do the units and equipment types stand, what changed this week, and who has not reported?"""

from collections import defaultdict

from ...workbook import days
from .. import words
from ..findings import Field, Page, Plot, ResultTable, Section
from .contents import Contents, FleetBrief

_MOVERS = 8


def change_pages(briefing: Contents) -> list[Page]:
    fleets = briefing.fleets
    groups = [_roll_up(fleets, "unit"), _roll_up(fleets, "equipment")]
    panels = [*filter(None, groups), _movers(briefing), _reporting(briefing)]
    notable = any(groups) or bool(briefing.unreported) or any(it.status.age for it in fleets)
    lede = "Every total leaves out those with no usable report." if briefing.unreported else ""
    words_above = briefing.title, _headline(fleets), lede
    return [Page("changes", "Units and changes", *words_above, panels, notable=notable)]


def _headline(fleets: list[FleetBrief]) -> str:
    moves = [move for fleet in fleets if (move := fleet.status.weekly_move) is not None]
    if not moves:
        return "No fleet has both a current count and one from last week to compare."
    rose, fell, net = sum(move > 0 for move in moves), sum(move < 0 for move in moves), sum(moves)
    if not rose and not fell:
        return "No fleet's count has changed since last week."
    outcome = (
        f"{abs(net):,} {'more' if net > 0 else 'fewer'} {_state(fleets)}"
        if net
        else "no net change"
    )
    return f"Since last week {words.plural(rose, 'fleet')} rose and {fell:,} fell, for {outcome}."


def _state(fleets: list[FleetBrief]) -> str:
    return " or ".join(sorted({it.subject.state for it in fleets}))


def _roll_up(fleets: list[FleetBrief], by: str) -> Section | None:
    """Worst first. There is none where it would only repeat page one."""
    groups = defaultdict(list)
    for fleet in fleets:
        groups[getattr(fleet.subject.fleet, by) or "Not named"].append(fleet)
    if len(groups) in (1, len(fleets)):
        return None
    rows = []
    for name, members in groups.items():
        mc = sum(fleet.subject.mc for fleet in members)
        on_hand = sum(fleet.subject.on_hand for fleet in members)
        short = sum(fleet.status.spare < 0 for fleet in members)
        moves = [move for fleet in members if (move := fleet.status.weekly_move) is not None]
        late = "†" if any(fleet.status.age for fleet in members) else ""
        rate = words.rate(mc / on_hand, *(fleet.subject.goal for fleet in members))
        change = words.move(sum(moves)) if moves else "–"
        row = name, f"{mc}/{on_hand}{late}", rate, f"{short} of {len(members)}", change
        rows.append((mc / on_hand, row))
    headers = by.capitalize(), "Slant", "Rate", "Fleets below goal", "Since last week"
    table = ResultTable(f"By {by}", [Field(it) for it in headers], [row for _, row in sorted(rows)])
    return Section(table.title, tables=[table])


def _movers(briefing: Contents) -> Section:
    fleets = briefing.fleets
    moves = [(it.name_within(briefing.title), it.status.weekly_move or 0) for it in fleets]
    largest = sorted(filter(lambda pair: pair[1], moves), key=lambda pair: -abs(pair[1]))[:_MOVERS]
    sentences = []
    if unknown := sum(fleet.status.weekly_move is None for fleet in fleets):
        sentences.append(
            f"{words.plural(unknown, 'fleet')} cannot be compared: a report is missing, or On "
            "Hand changed."
        )
    if not largest:
        return Section("Since last week", sentences or ["Every count is as it was."])
    title = f"The largest change is {largest[0][0]}, {words.move(largest[0][1])}."
    plot = Plot(title, f"Change in the number {_state(fleets)}", (1,), "bars")
    rows = sorted(largest, key=lambda pair: pair[1])
    table = ResultTable("Largest changes", [Field("Fleet"), Field("Change", 0)], rows, plot)
    return Section("Since last week", sentences, [table])


def _reporting(briefing: Contents) -> Section:
    late = sorted((it for it in briefing.fleets if it.status.age), key=lambda it: -it.status.age)
    rows: list[tuple[str, str, int | None]] = [
        (name, "none usable", None) for name in briefing.unreported
    ]
    rows += [(it.name, days.label(it.subject.last_day), it.status.age) for it in late]
    if not rows:
        return Section("Reports", [f"Every fleet has a count for {briefing.as_of}."])
    fields = [Field("Fleet"), Field("Last report"), Field("Days late", 0)]
    table = ResultTable("Who has not reported", fields, rows)
    carried = ["† A late fleet counts in the totals as it last reported."] if late else []
    return Section(table.title, carried, [table])
