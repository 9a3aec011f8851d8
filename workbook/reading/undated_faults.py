"""When a vehicle went down, where its deadline report does not say."""

from collections.abc import Sequence

import pandas as pd

from ..tables.words import UP
from .deadline_days import lists_every_vehicle
from .rows import Sheet

_VEHICLE = ["Unit", "Equipment", "Serial"]


def with_undated_faults(
    sheets: Sequence[Sheet],
    rows: pd.DataFrame,
    reports: pd.DataFrame,
    last_count: pd.Timestamp | None,
) -> pd.DataFrame:
    """Fill in the Deadline Date of each row that has a vehicle down and lacks one.

    It is the date that another row gives for the same run of reports, or else the day of the run's
    first report. The vehicle may have gone down `earlier` if no report before that would list it.
    """
    rows = rows.assign(earlier=False)
    undated = rows["Deadline Date"].isna() & rows["Days Down"].isna() & ~rows["Status"].isin(UP)
    if not undated.any():
        return rows
    down = rows[rows["down"] & rows["seen"].notna()].sort_values("seen", kind="stable")
    by_vehicle = down.groupby(_VEHICLE)
    vehicle = by_vehicle.ngroup()
    follows = down["seen"].eq(by_vehicle["seen"].shift()) | down["seen"].eq(
        by_vehicle["next"].shift()
    )
    run = [vehicle, (~follows).groupby(vehicle).cumsum()]
    given = down["Deadline Date"].groupby(run).ffill().groupby(run).bfill()
    first = down["seen"].groupby(run).transform("min")
    if last_count:
        # The latest date in an undated list may be long past.
        first = first.where(down["is_dated"] | first.ge(last_count), last_count)
    rows.loc[down.index, "Deadline Date"] = given.fillna(first)
    earlier = given.isna() & (down["is_log"] | first.le(_first_reports(rows, reports)[down.index]))
    rows.loc[down.index, "earlier"] = earlier | (given.isna() & ~down["is_dated"])
    _tell(sheets, rows.assign(from_report=rows.index.isin(down.index[given.isna()]))[undated])
    return rows


def _first_reports(rows: pd.DataFrame, reports: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """For each row, the day of the first report that would have listed its vehicle."""
    is_board = lists_every_vehicle(rows, "sheet")
    listed = rows.groupby(_VEHICLE)["seen"].transform("min")
    several_a_day = reports["day"].duplicated().any()
    began = rows.groupby("Unit")["seen"].transform("min") if several_a_day else reports["day"].min()
    return listed.where(is_board, began)


def _tell(sheets: Sequence[Sheet], undated: pd.DataFrame) -> None:
    for at in undated["sheet"].unique():
        sheet, own = sheets[at], undated[undated["sheet"] == at]
        sheet.report_rows(
            "error",
            own["row"][own["down"] & own["seen"].isna()].to_numpy(),
            "Serial",
            lambda _: "Nothing says on which day this vehicle was down.",
            "Put the list's date in its title, or add a Date Down column.",
            kind="undated-fault",
        )
        sheet.report_rows(
            "warning",
            own["row"][~own["down"]].to_numpy(),
            "Serial",
            lambda _: "This fault is mended and has no Deadline Date, so it is left out.",
            "To count its days, give the date on which the vehicle went down.",
            kind="undated-mended-fault",
        )
        if sheet.filled("Deadline Date").any():
            sheet.report_rows(
                "warning",
                own["row"][own["from_report"]].to_numpy(),
                "Deadline Date",
                lambda _: "Deadline Date is blank, so the days down run from the first report.",
                "Fill it in.",
                kind="no-deadline-date",
            )
