"""What is doubtful in the Parts table."""

from typing import Any

import pandas as pd

from ...workbook.problems import Problem
from ...workbook.record_links import codes
from ...workbook.records import Records
from ..words import series

_MOST_RELEVANCE = 10


def name_counts(parts: pd.DataFrame) -> pd.DataFrame:
    """How often each stock number bears each name, commonest first."""
    named = parts[codes(parts["Item"]) > 0]
    counts = named.groupby(["Stock Number", "Item"], observed=True).size().reset_index(name="rows")
    counts = counts.astype({"Stock Number": object, "Item": object})
    return counts.sort_values(["rows", "Item"], ascending=[False, True])


def usual_names(parts: pd.DataFrame) -> "pd.Series[Any]":
    return name_counts(parts).drop_duplicates("Stock Number").set_index("Stock Number")["Item"]


def names_by_number(records: Records) -> dict[str, list[str]]:
    """The stock numbers that go by several names, and those names, commonest first.

    Names that differ only in case are one.
    """
    counts = name_counts(records.parts)
    counts = counts[counts.duplicated("Stock Number", keep=False)]
    found: dict[str, dict[str, str]] = {}
    for number, name in zip(counts["Stock Number"], counts["Item"], strict=True):
        found.setdefault(number, {}).setdefault(name.casefold(), name)
    return {number: list(names.values()) for number, names in found.items() if len(names) > 1}


def _many_names(records: Records) -> list[Problem]:
    names, parts = names_by_number(records), records.parts
    rows = parts[parts["Stock Number"].isin(list(names))]
    second = rows["Stock Number"].astype(object).map({it: own[1] for it, own in names.items()})
    rows = rows[rows["Item"].astype(object) == second].drop_duplicates("Stock Number")

    def fault(row: Any) -> str:
        own = names[row["Stock Number"]]
        quoted = [f'"{name}"' for name in own[:4]] + ["others"] * (len(own) > 4)
        return (
            f"Stock number {row['Stock Number']} has {len(own)} names: {series(quoted)}. "
            "They are counted together, under the first."
        )

    return records.warnings(
        rows, "Item", fault, "Use one name, or correct the stock number.", kind="several-part-names"
    )


def _relevance(records: Records) -> list[Problem]:
    parts = records.parts
    highest = parts.groupby("Stock Number", observed=True)["Relevance"].transform("max")
    lower = parts.assign(highest=highest)[parts["Relevance"] < highest]
    return records.warnings(
        lower.drop_duplicates("Stock Number"),
        "Relevance",
        lambda row: f"Elsewhere this part's relevance is {row['highest']:g}, which is used.",
        "Give each stock number one relevance.",
        kind="relevance-differs",
    ) + records.warnings(
        parts[parts["Relevance"] > _MOST_RELEVANCE].drop_duplicates("Stock Number"),
        "Relevance",
        lambda row: f"Relevance is {row['Relevance']:g}, and is used as it is.",
        f"The usual scale runs from 0 to {_MOST_RELEVANCE}.",
        kind="relevance-too-high",
    )


def part_warnings(records: Records) -> list[Problem]:
    parts, orders = records.parts, records.orders
    if parts.empty:
        return []
    numbered = parts[codes(parts["Work Order"]) > 0]
    unknown = numbered[numbered["order"] < 0] if codes(orders["Work Order"]).any() else parts[:0]
    closed = parts["order"].isin(orders.index[orders["Closed"].notna()])
    return [
        *_many_names(records),
        *_relevance(records),
        *records.warnings(
            numbered[numbered.duplicated([it for it in numbered if it != "row"])],
            "Stock Number",
            lambda row: f"This repeats a line of work order {row['Work Order']}, and both count.",
            "If the part was ordered once, delete the repeat.",
            kind="repeated-part",
        ),
        *records.warnings(
            unknown.drop_duplicates(["Unit", "Work Order"]),
            "Work Order",
            lambda row: (
                f"Work order {row['Work Order']} matches no one job in Work Orders, so this part "
                "is traced to no item."
            ),
            "Add the order, correct its number, or give the part's Unit.",
            kind="part-without-order",
        ),
        *records.warnings(
            parts[closed & parts["Received"].isna() & parts["dated"]],
            "Received",
            lambda row: (
                f"Work order {row['Work Order']} is closed, but this part counts as awaited."
            ),
            "Fill in Received, or delete the row if it was cancelled.",
            kind="part-never-came",
        ),
    ]
