"""The lives of major assemblies, each followed by its own serial from one vehicle to the next."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...workbook import days
from ...workbook.moments import in_days
from ...workbook.no_fault import result_says
from ...workbook.problems import Problem
from ...workbook.reading.text import fold
from ...workbook.record_links import codes
from .maintenance import MaintenanceRecord

REMOVED, INSTALLED = "Serial Removed", "Serial Installed"
FAILED, TAKEN_OUT, IN_USE, LOST = "failed", "taken out", "in use", "not followed"
_NO_SERIAL = ("", "na", "none", "nil", "nsn", "unk", "unknown", "tbd")
_FOR_ANOTHER = re.compile(r"cannibal|\bcann\b|controlled (exchange|substitution)|donor")
_KEY = ["kind_key", "serial_key"]


class Assemblies(NamedTuple):
    """`lives` has a row for each installation, and for each removal whose installation is unknown.

    `assembly` numbers each `kind` and `serial`. A life in the vehicle `item`, which is named by
    Unit, Equipment and Serial, runs from `installed`, which may be NaN, `until` its `outcome`.
    """

    lives: pd.DataFrame
    problems: list[Problem]


def assemblies_of(record: MaintenanceRecord) -> Assemblies | None:
    """None if no row names an assembly. One comes out as its job opens and goes in as it closes."""
    if not any(
        codes(it[name]).any()
        for it in (record.orders, record.parts)
        for name in (REMOVED, INSTALLED)
    ):
        return None
    moves, problems = _moves(record)
    if moves.empty:
        return Assemblies(moves, problems)
    after = moves.groupby("assembly")[["column", "item", "when", "failed"]].shift(-1)
    goes_in = moves["column"] == INSTALLED
    comes_out = goes_in & (after["column"] == REMOVED) & (after["item"] == moves["item"])
    # One that moves on unrecorded, while its vehicle is still watched, ended at a time unknown.
    strayed = goes_in & ~comes_out & (after["when"] < moves["stop"])
    in_use = goes_in & ~comes_out & ~strayed & (moves["stop"] >= record.today)
    failed = after["failed"].eq(True).where(goes_in, moves["failed"]) & (comes_out | ~goes_in)
    lives = moves.assign(
        installed=moves["when"].where(goes_in),
        until=np.where(goes_in, np.fmin(after["when"], moves["stop"]), moves["when"]),
        outcome=np.select(
            [failed, comes_out | ~goes_in, in_use], [FAILED, TAKEN_OUT, IN_USE], LOST
        ),
    )
    problems += _strays(record, moves, strayed)
    return Assemblies(lives[~comes_out.shift(fill_value=False)], problems)


def _moves(record: MaintenanceRecord) -> tuple[pd.DataFrame, list[Problem]]:
    """Each removal and installation once, in order of assembly and time."""
    found = pd.concat(
        [
            _named(rows, kind, column)
            for rows, kind in ((record.parts, "Item"), (record.orders, "Component"))
            for column in (REMOVED, INSTALLED)
        ],
        ignore_index=True,
    )
    jobs = record.jobs[record.jobs["spell"] >= 0]
    problems = [
        problem
        for column, rows in found[found["job"] < 0].groupby("column")
        for problem in record.rows.warnings(
            rows,
            str(column),
            lambda row: f"Assembly {row['serial']} has no work order, so its vehicle is unknown.",
            "Give the row a Work Order that is in Work Orders.",
            kind="assembly-without-order",
        )
    ]
    # A swap that is written on both the part and its order is one swap.
    found = found[found["job"].isin(jobs.index)].reset_index(drop=True)
    on_part = found["of_part"].groupby([found[it] for it in ("job", "column", "serial_key")])
    found = found[found["of_part"] | ~on_part.transform("any")]
    own = jobs.loc[found["job"]].set_axis(found.index)
    goes_in = found["column"] == INSTALLED
    stop = record.service["stop"].to_numpy()[own["spell"]]
    found = found.assign(
        **{name: own[name] for name in ("item", "Unit", "Equipment", "Serial")},
        when=np.minimum(np.where(goes_in, in_days(own["Closed"]), in_days(own["Opened"])), stop),
        stop=stop,
        opened=in_days(own["Opened"]),
        failed=(own["Type"] == "Corrective") & ~result_says(own["Result"], _FOR_ANOTHER),
    )
    found = _one_kind_each(found[found["when"].notna()])
    found = found.drop_duplicates(["job", "column", *_KEY])
    return _in_order(found.assign(assembly=found.groupby(_KEY).ngroup())), problems


def _named(rows: pd.DataFrame, kind: str, column: str) -> pd.DataFrame:
    """The rows that give a serial under this column. A part with no name goes by its number."""
    rows = rows[codes(rows[column]) > 0]
    names, of_part = rows[kind].astype(object), "Stock Number" in rows
    if of_part:
        number = rows["Stock Number"].astype(object)
        names = names.mask(names == "").groupby(number).transform("first").astype(object)
        names = names.where(names.notna(), number)
    found = rows[["job", "sheet", "row"]].assign(
        kind=names, serial=rows[column].astype(object), column=column, of_part=of_part
    )
    found = found.assign(kind_key=found["kind"].map(fold), serial_key=found["serial"].map(fold))
    return found[~found["serial_key"].isin(_NO_SERIAL)]


def _one_kind_each(moves: pd.DataFrame) -> pd.DataFrame:
    """A row that does not say what the assembly is takes the only kind that its serial has."""
    named = moves["kind_key"].mask(moves["kind_key"] == "").groupby(moves["serial_key"])
    told = (moves["kind_key"] == "") & (named.transform("nunique") == 1)
    moves = moves.assign(kind_key=moves["kind_key"].mask(told, named.transform("first")))
    kind = moves["kind"].groupby(moves["kind_key"]).transform("max").replace("", "Assembly")
    return moves.assign(kind=kind, serial=moves.groupby(_KEY)["serial"].transform("first"))


def _in_order(moves: pd.DataFrame) -> pd.DataFrame:
    """Dates alone do not order the moves of one day, but an assembly goes in and out by turns."""
    moves = moves.sort_values(["assembly", "when", "opened"], ignore_index=True)
    tied = moves[moves.duplicated(["assembly", "when"], keep=False)]
    order, assembly = np.arange(len(moves)), moves["assembly"].to_numpy()
    goes_in, item = (moves["column"] == INSTALLED).to_numpy(), moves["item"].to_numpy()
    for _, day in tied.groupby(["assembly", "when"]):
        left = list(day.index)
        for place in day.index:
            last = order[place - 1]
            fitted = place > 0 and assembly[last] == assembly[place] and goes_in[last]
            fitting = [at for at in left if not goes_in[at] and item[at] == item[last]]
            if not fitted:
                # One that is not known to be in a vehicle comes out of one before it can go in.
                known = place > 0 and assembly[last] == assembly[place]
                fitting = [at for at in left if goes_in[at] == known]
            order[place] = (fitting or left)[0]
            left.remove(order[place])
    return moves.iloc[order].reset_index(drop=True)


def _strays(
    record: MaintenanceRecord, moves: pd.DataFrame, strayed: "pd.Series[bool]"
) -> list[Problem]:
    later = moves.assign(last=moves["Serial"].shift())[strayed.shift(fill_value=False)]
    return [
        problem
        for column, rows in later.groupby("column")
        for problem in record.rows.warnings(
            rows,
            str(column),
            lambda row: (
                f"{row['kind']} {row['serial']} was last installed in {row['last']}, and is not "
                f"shown to have come out of it before {days.label(int(row['when']))}. That life "
                "is not counted as a failure."
            ),
            "Add the removal, or correct the serial.",
            kind="assembly-in-two-places",
        )
    ]
