"""Where does the unit stand this morning?"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...workbook import days
from ...workbook.phrases import some
from ...workbook.problems import Problem
from .. import words
from ..counts.status import Status, in_state
from ..counts.totals import Total, current, totals_by_type
from ..findings import Field, Findings, ResultTable, Section, Value
from ..study import Study
from .period import Period
from .standing import Standing, standings

_MOST_DOWN = 25
_NUMBERS = [Field(name, 0) for name in ("NMCS", "NMCM")]


def status_findings(study: Study) -> Findings:
    """Raises DataError if there are neither counts nor any vehicles known to be down."""
    study.refuse_if_strict()
    fleets = standings(study)
    if not fleets:
        study.each_fleet()
    counted = {id(it.subject): it for it in fleets if it.subject}
    statuses = [Status(it.subject) for it in fleets if it.subject]
    totals = [
        (total, [counted[id(it.subject)] for it in total.parts])
        for total in totals_by_type(statuses)
        if len(total.parts) > 1
    ]
    data = {
        "fleets": [it.data() for it in fleets],
        "totals": [_total_data(*it) for it in totals],
    }
    lines = [(it.name, own) for it, own in zip(fleets, data["fleets"], strict=True)]
    lines += [(it[0].name, own) for it, own in zip(totals, data["totals"], strict=True)]
    sentences = [headline(fleets), *_changes(fleets)]
    sections = [Section("Status", sentences, [_slants(lines)] if statuses else [])]
    if any(it.down for it in fleets):
        sections.append(Section("Down", holding_parts(fleets), down_tables(fleets)))
    if statuses:
        sections.append(_period_section(fleets, lines))
    return study.findings("Status", sections, data, mismatches(fleets), sections)


def _total_data(total: Total, parts: Sequence[Standing]) -> dict[str, Any]:
    splits = [it.split for it in parts if it.split]
    period = Period.together([it.period for it in parts if it.period])
    nmcs, nmcm = map(sum, zip(*splits, strict=True)) if len(splits) == len(parts) else (None, None)
    return {
        "unit": total.unit or None,
        "equipment": total.equipment or None,
        "units": [it.unit for it in parts],
        "on_hand": total.on_hand,
        "mc": total.mc,
        "nmcs": nmcs,
        "nmcm": nmcm,
        "goal": period and period.goal,
        "period": period and period.data(),
    }


def headline(fleets: Sequence[Standing]) -> str:
    """All the fleets together. One that has only a list of those down is in no rate."""
    statuses = current([Status(it.subject) for it in fleets if it.subject])
    own = [it for it in fleets if any(it.subject is each.subject for each in statuses)] or fleets
    when = f"On {days.label(max(it.today for it in own))}"
    down, splits = sum(it.nmc for it in own), [it.split for it in own if it.split]
    split = ""
    if down and len(splits) == len(own):
        nmcs, nmcm = map(sum, zip(*splits, strict=True))
        split = f": {nmcs:,} NMCS and {nmcm:,} NMCM"
    if not statuses:
        return (
            f"{when}, {words.plural(down, 'vehicle')} {'is' if down == 1 else 'are'} down{split}."
        )
    mc, on_hand = (sum(getattr(it.subject, name) for it in statuses) for name in ("mc", "on_hand"))
    subjects = [it.subject for it in statuses]
    rate = words.rate(mc / on_hand, *{it.goal for it in subjects})
    said = f"{when}, {mc:,} of {on_hand:,} {in_state(subjects, mc)} ({rate})."
    if down and any(it.unsaid_sheets for it in subjects):
        said += f" The other {down:,} may be down{split}."
    elif down:
        said += f" {down:,} {'is' if down == 1 else 'are'} down{split}."
    if late := [it.subject.fleet.name for it in statuses if it.age]:
        said += f" That takes an earlier count for {some(late, 3)}."
    counted = {it.name for it in own}
    if others := [it.name for it in fleets if it.name not in counted]:
        said += f" It leaves out {some(others, 3)}, for want of a current count."
    return said


def _changes(fleets: Sequence[Standing]) -> list[str]:
    """A sentence for each day on which any current fleet last reported before."""
    by_day: dict[int, list[Standing]] = {}
    for it in fleets:
        if it.previous is not None and not (it.subject and it.subject.last_day < it.today):
            by_day.setdefault(it.previous, []).append(it)
    sentences = []
    for day, own in sorted(by_day.items(), reverse=True):
        named = [it.moves for it in own if it.moves]
        down, up = ([serial for moves in named for serial in moves[side]] for side in (0, 1))
        told = [f"{some(down, 8)} went down"] if down else []
        told += [f"{some(up, 8)} came back"] if up else []
        told += filter(None, map(_unexplained_move, own))
        if told or any(it.moves or it.before for it in own):
            said = "; ".join(told[:8]) + ("; and more" if len(told) > 8 else "")
            nothing = "nothing has changed" if len(named) == len(own) else "no count has changed"
            sentences.append(f"Since {days.label(day, year=False)}, {said or nothing}.")
    return sentences


def _unexplained_move(fleet: Standing) -> str:
    """A change in the slant that the vehicles named do not account for."""
    if not fleet.subject or not fleet.before:
        return ""
    (mc, on_hand), (went, came) = fleet.before, fleet.moves or ([], [])
    if (mc - len(went) + len(came), on_hand) == (fleet.subject.mc, fleet.subject.on_hand):
        return ""
    name = fleet.name if fleet.unit or fleet.equipment else "the count"
    return f"{name} went from {mc}/{on_hand} to {Status(fleet.subject).slant}"


def _slants(lines: Sequence[tuple[str, dict[str, Any]]]) -> ResultTable:
    rows: list[list[Value]] = []
    for name, it in lines:
        if it["on_hand"]:
            slant, rate = f"{it['mc']}/{it['on_hand']}", it["mc"] / it["on_hand"]
            rows.append([name, slant, rate, it["nmcs"], it["nmcm"]])
    fields = [Field("Fleet"), Field("Slant"), Field("Rate", 1, percent=True), *_NUMBERS]
    return _less_empty(ResultTable("", fields, rows))


def _less_empty(table: ResultTable) -> ResultTable:
    """Without the columns that the data gives nothing for."""
    kept = [
        at
        for at, _ in enumerate(table.fields)
        if any(it[at] not in (None, "") for it in table.rows)
    ]
    rows = [[row[at] for at in kept] for row in table.rows]
    return ResultTable(table.title, [table.fields[at] for at in kept], rows, detail=table.detail)


def holding_parts(fleets: Sequence[Standing]) -> list[str]:
    """The part that the most vehicles wait for, if more than one does."""
    waiting: dict[str, dict[str, None]] = {}
    names: Counter[tuple[str, str]] = Counter()
    for vehicle in (vehicle for it in fleets for vehicle in it.down if vehicle.state != "NMCM"):
        for part in vehicle.parts:
            waiting.setdefault(part.stock_number, {})[f"{vehicle.jobs[0]} {vehicle.serial}"] = None
            names[part.stock_number, part.item] += 1
    most = max(map(len, waiting.values()), default=0)
    sentences = []
    for number in [it for it, own in waiting.items() if len(own) == most > 1][:2]:
        item = next(item for (own, item), _ in names.most_common() if own == number)
        name = f"{item} ({number})" if item and item != number else number
        serials = some([it.partition(" ")[2] for it in waiting[number]], 8)
        sentences.append(f"{most:,} vehicles wait for {name}: {serials}.")
    return sentences


def down_tables(fleets: Sequence[Standing], most: int = _MOST_DOWN) -> list[ResultTable]:
    """The longest down first. If they are many, the whole list follows as detail."""
    listed = sorted(((it, own) for it in fleets for own in it.down), key=lambda it: it[1].since)
    rows: list[list[Value]] = [
        [
            own.serial,
            it.name if len(fleets) > 1 else "",
            f"{it.today - own.since}+" if own.at_least else it.today - own.since,
            own.state,
            own.fault,
            "; ".join(part.item or part.stock_number for part in own.parts),
            *(day and days.as_value(day) for day in (own.last_ship_date, own.expected)),
        ]
        for it, own in listed
    ]
    fields = [Field("Serial"), Field("Fleet"), Field("Days", 0)]
    fields += map(Field, ("Status", "Fault", "Parts on order", "ESD", "ECD"))
    if len(rows) <= most:
        return [_less_empty(ResultTable("", fields, rows))]
    first = ResultTable(f"The {most} longest of {len(rows):,}", fields, rows[:most])
    return [_less_empty(it) for it in (first, ResultTable("All", fields, rows, detail=True))]


def _period_section(
    fleets: Sequence[Standing], lines: Sequence[tuple[str, dict[str, Any]]]
) -> Section:
    periods = [it.period for it in fleets if it.period]
    spans = {days.span_label(it.first, it.last) for it in periods}
    sentences = [
        "These are vehicle-days so far. Bank time runs out on the day shown if today's count holds."
    ]
    if late := [it for it in periods if it.daily.index[0] > it.first]:
        start = days.label(max(int(it.daily.index[0]) for it in late), year=False)
        sentences.append(f"Days before a fleet's first count, as late as {start}, are not in them.")
    keys = ("possible_days", "available_days", "nmcs_days", "nmcm_days", "rate", "bank_days_left")
    rows = [
        [name, *(it["period"][key] for key in keys), _running_out(it["period"])]
        for name, it in lines
        if it["period"]
    ]
    fields = [Field("Fleet"), Field("Possible", 0), Field("Available", 0), *_NUMBERS]
    fields += [Field("Rate", 1, percent=True), Field("Bank left", 0), Field("Runs out")]
    heading = f"Period, {spans.pop()}" if len(spans) == 1 else "Each fleet's period"
    return Section(heading, sentences, [_less_empty(ResultTable("", fields, rows))])


def _running_out(period: dict[str, Any]) -> str:
    if (day := period["bank_runs_out"]) is None:
        return "it lasts"
    label = days.label(day if isinstance(day, int) else day.toordinal(), year=False)
    return f"ran out {label}" if period["bank_days_left"] < 0 else label


def mismatches(fleets: Sequence[Standing]) -> list[Problem]:
    problems = []
    for it in fleets:
        if it.subject and it.orders and it.unlisted:
            doubt = (
                f"The count has {it.nmc:,} down, but the list of those down has {len(it.down):,}."
            )
            remedy = "Bring the two into line."
            problems.append(
                Problem(
                    "warning",
                    f"{it.name}: {doubt}",
                    remedy,
                    doubt=doubt,
                    fleet=it.name,
                    kind="list-differs-from-count",
                )
            )
    return problems
