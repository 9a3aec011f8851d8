"""What one job is, and how its order's lines and its parts come together."""

import numpy as np
import pandas as pd

from ...calc.arrays import Floats, Ints
from ...workbook import record_links as links
from ...workbook.moments import DAY, seconds
from ...workbook.record_links import codes, group_numbers

_LABELS = ("Trade", "Mission", "Component", "Fault", "Result")


def is_running(orders: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each order or job is known to be still open."""
    return orders["Closed"].isna() & orders["end_known"]


def job_of_each(orders: pd.DataFrame) -> Ints:
    """For each line, the index of its job's leading line.

    One item's lines under one number are a job. So are lines with no number that differ in trade
    and tell of the same work. The leading line is the one that kept the item down to the last.
    """
    number, leader = codes(orders["Work Order"]), orders.index.to_numpy(copy=True)
    shared = np.flatnonzero((np.bincount(number)[number] > 1) & (number > 0))
    _lead(leader, shared, links.jobs(orders.iloc[shared]), orders)
    bare = np.flatnonzero((number == 0) & (codes(orders["Trade"]) > 0))
    if len(bare):
        lines = orders.iloc[bare]
        work = group_numbers(
            lines["item"].to_numpy(),
            *(seconds(lines[name]) for name in ("Opened", "Closed")),
            *(codes(lines[name]) for name in ("Type", "Component", "Fault")),
        )
        turn = pd.Series(work).groupby([work, codes(lines["Trade"])]).cumcount().to_numpy()
        _lead(leader, bare, group_numbers(work, turn), orders)
    return leader


def _lead(leader: Ints, rows: Ints, job: links.Ints, orders: pd.DataFrame) -> None:
    lines = orders.iloc[rows]
    hours, corrective = lines["Man Hours"].fillna(0), lines["Type"] == "Corrective"
    order = np.lexsort((-rows, hours, seconds(lines["Closed"]), corrective, lines["Deadlined"]))
    last = np.zeros(job.max(initial=0) + 1, np.int64)
    last[job[order]] = lines.index[order]
    leader[rows] = last[job]


def whole_jobs(orders: pd.DataFrame) -> pd.DataFrame:
    """A row for each job, on the index of its leading line.

    It spans the lines that kept the item down, if any did. Its labour is that of all its lines,
    and it found no fault only if no line with a Result found one.
    """
    leads = orders["job"].to_numpy() == orders.index
    if leads.all():
        return orders
    lines = orders[orders["job"].isin(orders["job"][~leads])]
    by_job = lines.groupby("job")
    spanned = lines[lines["Deadlined"] == by_job["Deadlined"].transform("any")]
    span, running = spanned.groupby("job"), is_running(spanned)
    found = (lines["Result"] != "") & ~lines["no_fault"]
    merged = {
        "Opened": span["Opened"].min(),
        "Closed": span["Closed"].max(skipna=False),
        "until": span["until"].max(),
        "end_known": span["end_known"].all() | running.groupby(spanned["job"]).any(),
        "Man Hours": by_job["Man Hours"].sum(min_count=1),
        "no_fault": by_job["no_fault"].any() & ~found.groupby(lines["job"]).any(),
        "spell": by_job["spell"].min(),
        "closes": span["closes"].all(),
    }
    for name in _LABELS:
        given = lines[codes(lines[name]) > 0]
        given = given.iloc[np.argsort(given["job"] == given.index, kind="stable")]
        merged[name] = given.drop_duplicates("job", keep="last").set_index("job")[name]
    jobs = orders[leads].copy()
    for name, values in merged.items():
        jobs.loc[values.index, name] = values
    return jobs


def waits_for_parts(jobs: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """The time that each part kept its job waiting, on the index of `parts`.

    It runs from `start`, when the part was ordered or the job opened, to `stop`, when the part
    came or the job was last seen open. It is `awaited` if the job is open and the part yet to come.
    """
    parts = parts[(parts["job"] >= 0) & parts["dated"]]
    own = jobs[["item", "Deadlined", "Opened", "until", "is_open"]].loc[parts["job"]]
    own = own.set_axis(parts.index)
    start = np.maximum(parts["Ordered"], own["Opened"])
    stop = np.minimum(parts["Received"].fillna(own["until"]), own["until"])
    return own[["item", "Deadlined"]].assign(
        job=parts["job"],
        start=start,
        stop=np.maximum(start, stop),
        awaited=own["is_open"] & parts["Received"].isna(),
    )


def days_to_next(jobs: pd.DataFrame, like: links.Ints, now: pd.Timestamp | None) -> Floats:
    """From each job's closing to the opening of the next with its number in `like`.

    It is infinite where none has followed by `now`, and NaN where the job has not closed.
    """
    if jobs.empty or now is None:
        return np.zeros(0)
    start, second = jobs["Opened"].min(), pd.Timedelta(seconds=1)
    opened, closed = (((jobs[it] - start) / second).to_numpy() for it in ("Opened", "Closed"))
    span = (now - start) / second
    # Each group of like jobs has a stretch of one long time line to itself.
    offset = like * (3 * span + 10)
    line = np.append(np.sort(offset + opened), np.inf)
    following = line[np.searchsorted(line, offset + np.fmax(closed, opened + 1))] - offset
    return (np.where(following <= span, following, np.inf) - closed) / DAY
