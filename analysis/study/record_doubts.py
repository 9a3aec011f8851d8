"""What had to be assumed to read the maintenance record, said so that it can be put right."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from ...workbook import days
from ...workbook.audience import option
from ...workbook.moments import days_between, in_days
from ...workbook.phrases import plural, some
from ...workbook.problems import Problem
from ...workbook.serials import bare, may_be_one
from .booking_doubts import booking_problems
from .jobs import is_running
from .maintenance import CARRIED_OVER, UNLISTED, FleetRecord, MaintenanceRecord

_MEND_DATES = "Correct this date, or the dates in Fleet."
_QUIET_DAYS = 7
_USUALLY_OPEN = 5
_FEW_ORDERS, _SOME_OF_A_FLEET, _LARGE_SHARE = 5, 0.1, 0.3
_FORGOTTEN_DAYS, _LATER_JOBS = 30, 2
"""An order open so long, while its item broke and was mended so often, may only be unclosed."""


def record_problems(record: MaintenanceRecord) -> list[Problem]:
    """Those that bear on every answer. A doubt about who is down names its `fleet`."""
    if record.now is None:
        return []
    return [
        *_mostly_unmatched(record),
        *_unplaced(record),
        *_undated(record),
        *_contradicted(record),
        *_forgotten(record),
        *booking_problems(record),
        *_carried_over(record),
        *_come_and_gone(record),
        *_alike_serials(record),
        *_undated_parts(record),
        *(problem for fleet in record.fleets for problem in _of_fleet(record, fleet)),
    ]


def _serials(rows: pd.DataFrame) -> str:
    return some(rows["Serial"].drop_duplicates().astype(str).tolist(), 3)


def _by_fleet(record: MaintenanceRecord, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """A fleet whose orders show no downtime at all has one message that says so."""
    return ((it.name, own) for it, own in record.by_fleet(rows) if it.downtime != "unknown")


def _mostly_unmatched(record: MaintenanceRecord) -> Iterator[Problem]:
    """If Fleet lacks most of the vehicles that are down, it has them under other numbers."""
    orders = record.orders
    if not (orders["spell"] == UNLISTED).any():
        return
    down = orders[orders["Deadlined"] & is_running(orders)]
    lacking = down[down["spell"] == UNLISTED]
    count, every = lacking["item"].nunique(), down["item"].nunique()
    if count >= max(_FEW_ORDERS, _SOME_OF_A_FLEET * len(record.service)) and 2 * count > every:
        fault = f"Fleet lacks {count:,} of the {every:,} that are down ({_serials(lacking)})."
        remedy = (
            "If they are, name each vehicle the same way in both tables, and add any that Fleet "
            "lacks. If they are not, delete their rows."
        )
        problem = record.rows.problem(
            "error", lacking.iloc[0], "Serial", fault, remedy, kind="down-but-not-on-fleet"
        )
        yield replace(problem, doubt="Are those this unit's vehicles?", asks=True)


def _unplaced(record: MaintenanceRecord) -> Iterator[Problem]:
    unlisted = record.orders[record.orders["spell"] == UNLISTED]
    for rows, fault, remedy in (
        (unlisted, "is not in Fleet under this Unit and Equipment", "Correct them, or add it."),
        (record.unplaced, "was not in service at the time", _MEND_DATES),
    ):
        down = rows[rows["Deadlined"] & is_running(rows)]
        doubt = f"Fleet does not have {_serials(down)} in service, so the count leaves out "
        yield from record.rows.warnings(
            rows,
            "Serial",
            lambda row, fault=fault: (  # type: ignore[misc]
                f'"{row["Serial"]}" {fault}, so this order does not count as a failure or against '
                "availability."
            ),
            remedy,
            doubt=f"{doubt}{plural(len(down), 'open order')}." if len(down) else "",
            kind="order-outside-fleet",
            moves=down["item"].nunique(),
        )


def _undated(record: MaintenanceRecord) -> Iterator[Problem]:
    orders = record.orders[~record.orders["end_known"] & ~record.orders["afterwards"]]
    for name, own in _by_fleet(record, orders):
        finished = own["Status"] == "Closed"
        for rows, why, effect in (
            (own[finished], "marked as finished with no Closed date", "counted as mended"),
            (own[~finished], "without a Closed date that can be read", "not counted as down"),
        ):
            down = rows[rows["Deadlined"]]
            verb = "is" if len(down) == 1 else "are"
            doubt = f"{plural(len(down), 'order')} ({_serials(down)}) {verb} {why}, and {effect}."
            yield from record.rows.warnings(
                rows,
                "Closed",
                lambda row, why=why, effect=effect: (  # type: ignore[misc]
                    f"This order for {row['Serial']} is {why}. It is {effect}, is in no repair "
                    "time, and in past counts is given the usual length."
                ),
                "Give the date on which it closed.",
                doubt=doubt if len(down) else "",
                fleet=name,
                kind="end-unknown",
                moves=down["item"].nunique(),
            )


def _contradicted(record: MaintenanceRecord) -> Iterator[Problem]:
    orders = record.orders
    rows = orders[(orders["Status"] == "Open") & orders["Closed"].notna() & orders["Deadlined"]]
    for name, own in _by_fleet(record, rows):
        yield from record.rows.warnings(
            own,
            "Status",
            lambda row: f"This order for {row['Serial']} is marked open, but has a Closed date.",
            "The date is used. If it is only a plan, move it to Expected.",
            doubt=f"Status says open for {plural(len(own), 'order')} with a Closed date "
            f"({_serials(own)}). The count goes by the date.",
            fleet=name,
            kind="open-but-closed",
            moves=own["item"].nunique(),
        )


def _forgotten(record: MaintenanceRecord) -> Iterator[Problem]:
    jobs = record.jobs
    old = jobs[jobs["is_open"] & jobs["Deadlined"] & ~jobs["closes"]]
    old = old[days_between(old["Opened"], record.now) > _FORGOTTEN_DAYS]
    others = jobs[jobs["item"].isin(old["item"])]
    others = others[others["Closed"].notna() & others["Deadlined"]]
    others = others[others["Type"] == "Corrective"]
    both = old[["job", "item", "Opened"]].merge(others[["item", "Opened"]], on="item")
    later = both["job"][both["Opened_y"] > both["Opened_x"]].value_counts()
    for name, own in _by_fleet(record, old[old["job"].isin(later.index[later >= _LATER_JOBS])]):
        yield from record.rows.warnings(
            own,
            "Closed",
            lambda row: (
                f"This order keeps {row['Serial']} down, though it has broken and been mended "
                "more than once since the order opened."
            ),
            "If it is finished, close it. If it does not stop the item, set Deadlined to No.",
            doubt=f"{plural(own['item'].nunique(), 'item')} counted as down ({_serials(own)}) may "
            "not be: an old order is still open, while later ones were opened and closed.",
            fleet=name,
            kind="order-left-open",
            moves=own["item"].nunique(),
        )


def _carried_over(record: MaintenanceRecord) -> Iterator[Problem]:
    jobs = record.jobs[record.jobs["spell"] == CARRIED_OVER]
    # It is no surprise that a first report has some vehicles down already.
    jobs = jobs[~jobs["sheet"].isin(record.rows.worked_out)]
    for fleet, own in record.by_fleet(jobs):
        earlier = in_days(own["Opened"]) < np.floor(fleet.start)
        yield from record.rows.warnings(
            own[~earlier],
            "Opened",
            lambda row: (
                f"Fleet has {row['Serial']} out of service on "
                f"{days.label(row['Opened'].toordinal())}, so this is not counted as a failure."
            ),
            _MEND_DATES,
            kind="out-of-service-then",
        )
        if earlier.any():
            fault = (
                f"{fleet.name}: {plural(int(earlier.sum()), 'order')} opened before the record "
                f"begins, on {days.label(int(fleet.start))}. Such an order counts as downtime from "
                "then on, but not as a failure or a repair time."
            )
            remedy = f"If the record is older, give its first day as {option('since')}."
            yield record.rows.problem(
                "warning", own[earlier].iloc[0], "Opened", fault, remedy, kind="carried-over"
            )


def _come_and_gone(record: MaintenanceRecord) -> Iterator[Problem]:
    service = record.service
    for fleet, own in record.by_fleet(service[service["came_late"]]):
        fault = (
            f"{fleet.name}: the orders of {plural(len(own), 'item')} ({_serials(own)}) begin too "
            "late for chance. Each is taken to have joined shortly before its first order."
        )
        yield Problem(
            "warning",
            fault,
            "Give each its In Service date on a Fleet sheet.",
            kind="joined-late",
            fleet=fleet.name,
        )
    for fleet, own in record.by_fleet(service[service["went_early"]]):
        doubt = (
            f"On Hand may be {len(own):,} too high: the orders of {_serials(own)} stop too early "
            "for chance, as if on leaving the fleet."
        )
        fault = f"{fleet.name}: {doubt} The time since is not taken as free of failures."
        remedy = "List every serial on a Fleet sheet, with any Out of Service date."
        yield Problem("warning", fault, remedy, doubt=doubt, fleet=fleet.name, kind="left-early")


def _alike_serials(record: MaintenanceRecord) -> Iterator[Problem]:
    """With no Fleet to go by, A01 may be A1, and 111 may be 1-11."""
    unlisted = record.service[~record.service["listed"].astype(bool)]
    unlisted = unlisted.assign(bare=[bare(it) for it in unlisted["Serial"].array.tolist()])
    for fleet, own in record.by_fleet(unlisted[unlisted.duplicated(["fleet", "bare"], keep=False)]):
        families = (it["Serial"].array.tolist() for _, it in own.groupby("bare"))
        pairs = [pair for it in families for pair in combinations(it, 2) if may_be_one(*pair)]
        if pairs:
            named = some([f'"{one}" may be "{other}"' for one, other in pairs], 3)
            doubt = f"On Hand may be {len(pairs):,} too high: {named}."
            remedy = "Spell each item one way, or list every serial on a Fleet sheet."
            yield Problem(
                "warning",
                f"{fleet.name}: {doubt}",
                remedy,
                doubt=doubt,
                fleet=fleet.name,
                kind="serials-alike",
            )


def _undated_parts(record: MaintenanceRecord) -> Iterator[Problem]:
    parts = record.rows.parts
    # A deadline log seldom says when the parts of a finished job came, and is not expected to.
    typed = ~parts["sheet"].isin(record.rows.worked_out)
    if len(unknown := parts[~parts["dated"] & typed]):
        fault = (
            f"There is no Received date to read for {plural(len(unknown), 'part')}. Whether they "
            "have come is not known, so they count as demand but are in no supply time."
        )
        remedy = "Give each a Received date, or a blank in that column while it is awaited."
        problem = record.rows.problem(
            "warning", unknown.iloc[0], "Received", fault, remedy, kind="no-received-date"
        )
        yield replace(problem, count=len(unknown))


def _has_only_finished(record: MaintenanceRecord, fleet: FleetRecord) -> bool:
    """Whether none is open now, where so many are as a rule that this would seldom happen."""
    columns = ["Opened", "Closed", "Deadlined", "closes", "afterwards"]
    orders = record.orders.loc[fleet.orders, columns]
    orders = orders[~orders["afterwards"]]
    if not len(orders) or not orders["closes"].all() or orders["Closed"].isna().any():
        return False
    down = orders[orders["Deadlined"]]
    days_open = (in_days(down["Closed"]) - np.maximum(in_days(down["Opened"]), fleet.start)).sum()
    return bool(days_open > _USUALLY_OPEN * max(record.today - fleet.start, 1))


def _may_lack_orders(record: MaintenanceRecord, fleet: FleetRecord) -> bool:
    """Whether a fleet that has none was more likely left out of the export than never broken.

    In a battalion, many a small fleet has no order for months.
    """
    if (record.orders["spell"] == UNLISTED).any() or not all(it.listed for it in record.fleets):
        return True
    ordered = [it for it in record.fleets if len(it.orders)]
    held = sum(len(it.service) for it in ordered)
    expected = len(record.orders) * len(fleet.service) / max(held, 1)
    is_unit_missing = all(it.unit != fleet.unit for it in ordered)
    is_large = len(fleet.service) > _LARGE_SHARE * len(record.service)
    return expected > _FEW_ORDERS and (
        is_unit_missing or is_large or 2 * held < len(record.service)
    )


def _of_fleet(record: MaintenanceRecord, fleet: FleetRecord) -> Iterator[Problem]:
    def doubted(kind: str, fault: str, remedy: str) -> Problem:
        doubt = fault[0].upper() + fault[1:]
        return Problem(
            "warning", f"{fleet.name}: {fault}", remedy, doubt=doubt, fleet=fleet.name, kind=kind
        )

    assert record.now is not None
    if fleet.downtime == "unknown":
        yield doubted(
            "no-closed-dates",
            "the orders have no Closed dates, so they cannot show who is down or for how long.",
            "Export them with the date on which each closed. If they have it under another "
            "header, map that to Closed.",
        )
    elif fleet.downtime == "now only" and not record.rows.from_reports:
        yield doubted(
            "few-closed-dates",
            "few orders or none have a Closed date, so they show who is down now but not before.",
            "Export the finished orders too, each with its Closed date.",
        )
    if fleet.mismatched:
        yield doubted(
            "fleet-mismatched",
            "most orders name serials that Fleet does not have, so Fleet is not used, and On Hand "
            "counts only the items that have had an order.",
            "Use the same kind of number in both tables.",
        )
    held = np.isnan(record.service["left"].to_numpy()[fleet.service]).any()
    if record.rows.from_reports:
        return
    if held and _has_only_finished(record, fleet):
        yield doubted(
            "all-closed",
            "every order is closed, though several are usually open. If the export holds only "
            "finished orders, more are down than this shows.",
            "Export the open orders too.",
        )
    if held and len(record.rows.orders) and not len(fleet.orders):
        problem = doubted(
            "no-orders",
            "no work order names any of its items, so all of them are taken to be up.",
            "Add its orders, or check that they spell its Unit, Equipment and serials alike.",
        )
        yield problem if _may_lack_orders(record, fleet) else replace(problem, doubt="")
    elif held and fleet.end < record.now.toordinal() - _QUIET_DAYS:
        yield doubted(
            "orders-stop",
            f"no order has opened since {days.label(int(fleet.end))}, which is unusual for it. "
            "If later ones are missing, more are down than this shows.",
            f"Add the orders since, or give that date as {option('as_of')}.",
        )
