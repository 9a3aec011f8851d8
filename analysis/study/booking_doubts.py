"""What was made of the orders whose work has not begun, and what only the user can say of them."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ...workbook.phrases import plural, some
from ...workbook.problems import Problem
from ...workbook.reading.renames import how_to_map
from ...workbook.tables.words import PLANNED_TYPES
from .bookings import starts_far_ahead
from .jobs import is_running
from .maintenance import MaintenanceRecord

_ASKED = "Are {} down now, though the work on their orders does not start for over a week?"
_TAKEN = "The count takes {} to be {}, with work on order that does not start for over a week."
_MANY = 0.1
"""If over this share of a fleet, and more than one item, may or may not be down, that is asked."""


def booking_problems(record: MaintenanceRecord) -> Iterator[Problem]:
    """A note of the planned work that is not counted, and a doubt where its Type is not known."""
    orders = record.orders
    if record.now is None or not (orders["booked"].any() or orders["due"].notna().any()):
        return
    is_planned = orders["Type"].isin(PLANNED_TYPES)
    if len(waiting := orders[orders["booked"] & is_planned]):
        fault = (
            f"The work has not begun on {plural(len(waiting), 'planned order')} "
            f"({some(_serials(waiting), 3)}). Until it does, such an order keeps nothing down."
        )
        remedy = "If an item is down already, say Yes for its order in a Deadlined column."
        problem = record.rows.problem(
            "warning", waiting.iloc[0], "Opened", fault, remedy, kind="work-not-begun"
        )
        yield replace(problem, count=len(waiting))
    keeps_down = orders["Deadlined"] & is_running(orders)
    ahead = starts_far_ahead(orders, record.now) & ~is_planned & (keeps_down | orders["booked"])
    unclear = orders[ahead & ~orders["item"].isin(orders["item"][keeps_down & ~ahead])]
    for fleet, own in record.by_fleet(unclear):
        for booked, rows in own.groupby("booked"):
            serials = _serials(rows)
            asks = not booked and len(serials) > max(1, _MANY * len(fleet.service))
            items = f"{plural(len(serials), 'item')} ({some(serials, 3)})"
            doubt = (
                _ASKED.format(items) if asks else _TAKEN.format(items, "up" if booked else "down")
            )
            first = rows.iloc[0]
            problem = record.rows.problem(
                "warning", first, "Opened", doubt, _remedy(record, first), kind="work-starts-later"
            )
            problem = replace(problem, doubt=doubt, fleet=fleet.name, moves=len(serials))
            yield replace(problem, severity="error", asks=True, moves=0) if asks else problem


def _serials(rows: pd.DataFrame) -> list[str]:
    return rows["Serial"].drop_duplicates().astype(str).tolist()


def _remedy(record: MaintenanceRecord, row: "pd.Series[int]") -> str:
    sheet = record.rows.sheets[row["sheet"]]
    remedy = "Add a Deadlined column that says Yes or No for each order."
    if "Type" in sheet.layout.positions and (word := sheet.text(row["row"], "Type")):
        remedy += f' Or if "{word}" is planned work, {how_to_map(word, "Scheduled", "Type")}.'
    return remedy
