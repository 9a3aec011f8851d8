"""A fleet's jobs and their parts: which are open, and when each open one should end."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Ints
from .schedule import AwaitedPart, Job
from .slips import COMPLETION, SHIPPING, Slip
from .waits import DAYS, Lengths, Waits, followed_by

_USUAL_SUPPLY, _USUAL_FITTING = 15, 1.5
"""The median days expected for a part to come, and for the repair after it, before any is seen."""
_USUAL_JOB = 7


def _last_of(curves: Iterable[Floats]) -> Floats:
    """The curve of the longest of some independent waits."""
    return reduce(lambda one, other: 1 - (1 - one) * (1 - other), curves)


@dataclass(frozen=True, eq=False)
class Work:
    """The jobs and parts as known on `today`. Each part is of the row `job` of `jobs`.

    A part is `followed` if its coming would have been recorded.
    """

    today: int
    jobs: Waits
    serial: NDArray[Any]
    deadlined: Flags
    scheduled: Flags
    parts: Waits
    job: Ints
    stock_number: NDArray[Any]
    followed: Flags

    def as_known_on(self, day: int) -> "Work":
        jobs, parts = self.jobs.as_known_on(day), self.parts.as_known_on(day)
        return replace(self, today=day, jobs=jobs, parts=parts)

    @cached_property
    def _ordered(self) -> Flags:
        return self.parts.start <= self.today

    @cached_property
    def _parts_came(self) -> Floats:
        """For each job, when its last part came. It is not finite if it had none, or lacks one."""
        came, rows = np.full(len(self.serial), -np.inf), self._ordered
        np.maximum.at(
            came, self.job[rows], np.where(self.parts.ended, self.parts.stop, np.inf)[rows]
        )
        return came

    @cached_property
    def open_jobs(self) -> tuple[Job, ...]:
        """Those that keep a vehicle down."""
        jobs, parts = self.jobs, self.parts
        awaited = self._ordered & np.isinf(parts.stop) & (self.followed | ~np.isnan(parts.due))
        lists: dict[int, list[AwaitedPart]] = {}
        for row in np.flatnonzero(awaited).tolist():
            part = AwaitedPart(self.stock_number[row], int(parts.start[row]), parts.promise(row))
            lists.setdefault(int(self.job[row]), []).append(part)
        rows = np.flatnonzero(self.deadlined & (jobs.start <= self.today) & np.isinf(jobs.stop))
        return tuple(
            Job(
                self.serial[row],
                int(jobs.start[row]),
                jobs.promise(row),
                tuple(lists.get(row, ())),
                int(came) if np.isfinite(came := self._parts_came[row]) else None,
                bool(self.scheduled[row]),
            )
            for row in rows.tolist()
        )

    @cached_property
    def completion(self) -> Slip:
        return Slip.fit(self.jobs, self.today, COMPLETION)

    @cached_property
    def shipping(self) -> Slip:
        # With no record of its coming, a part shows nothing of how good its date was.
        stop = np.where(self.followed, self.parts.stop, -np.inf)
        return Slip.fit(replace(self.parts, stop=stop), self.today, SHIPPING)

    @cached_property
    def _supply(self) -> Lengths:
        return self._lengths(self.parts, self._ordered & self.followed, _USUAL_SUPPLY)

    @cached_property
    def _fitting(self) -> Lengths:
        rows = self.deadlined & (self._parts_came <= self.jobs.stop) & np.isfinite(self._parts_came)
        return self._lengths(replace(self.jobs, start=self._parts_came), rows, _USUAL_FITTING)

    def _lengths(self, waits: Waits, rows: Flags, usual: float) -> Lengths:
        """Where none has ended, the list is of open work, which shows only the longest waits."""
        rows = rows & waits.ended[rows].any()
        days = np.minimum(waits.stop[rows], self.today) - waits.start[rows]
        return Lengths.fit(days.clip(0), waits.ended[rows], usual)

    def screened(self, jobs: Sequence[Job], usual: Mapping[str, Floats]) -> Slip:
        """The slip of completion dates, having seen these. `usual` has each vehicle's curve."""
        bare = [(usual[it.serial], it.promise) for it in jobs if it.promise and not it.parts]
        return self.completion.screened(bare, self.today)

    def vehicle_curve(self, jobs: Sequence[Job], usual: Floats, slip: Slip) -> Floats:
        """When the last of a vehicle's jobs ends. `usual` is its curve if nothing were known.

        That also holds it back while it has a job of which nothing is known.
        """
        told = [self._job_curve(job, usual, slip) for job in jobs if job.tells_of_return]
        if not told:
            return usual
        curve = _last_of(told)
        return np.maximum(curve, usual) if len(told) < len(jobs) else curve

    def _job_curve(self, job: Job, usual: Floats, slip: Slip) -> Floats:
        unhurried = tuple([it.coming_by(None) for it in job.parts])
        if job.parts:
            usual = self._after_parts(unhurried)
        elif job.parts_came is not None:
            usual = self._fitting.curve(self.today - job.parts_came)
        curve, ships = usual, [part.promise.due for part in job.parts if part.promise]
        # A completion date that comes before a ship date is out of date.
        if job.promise and job.promise.due >= max(ships, default=job.promise.due):
            curve = slip.weigh(usual, job.promise, job.opened, self.today)
        if unhurried == job.parts:
            return curve
        return np.minimum.accumulate(curve * self._after_parts(job.parts) / (usual + 1e-300))

    def usual_curve(self, opened: int) -> Floats:
        """For a job of which only its age is known, where no model of the fleet says better."""
        return self._repairs.curve(self.today - opened)

    @cached_property
    def _repairs(self) -> Lengths:
        return self._lengths(self.jobs, self.deadlined, _USUAL_JOB)

    @cached_property
    def fitting_days(self) -> int:
        """Within which nine repairs in ten end, once the parts are in."""
        return int(DAYS[np.argmax(self._fitting.curve(0) <= 0.1)])

    def _part_curve(self, part: AwaitedPart) -> Floats:
        if (lot := (part.ordered, part.promise)) not in self._lots:
            curve = self._supply.curve(self.today - part.ordered)
            if part.promise:
                curve = self.shipping.weigh(curve, part.promise, part.ordered, self.today)
            self._lots[lot] = curve
        curve = self._lots[lot]
        return curve if part.in_hand_by is None else curve * (part.in_hand_by - self.today > DAYS)

    def _after_parts(self, parts: tuple[AwaitedPart, ...]) -> Floats:
        """A job waits for its last part, and then for the repair.

        Parts that were ordered on one day and have one date are taken to come together.
        """
        if parts not in self._curves:
            lots: dict[object, Floats] = {}
            for part in parts:
                lot = part.ordered, part.promise
                curve = self._part_curve(part)
                lots[lot] = np.maximum(lots[lot], curve) if lot in lots else curve
            waiting = _last_of(lots.values())
            self._curves[parts] = self._then_fitting(waiting)
        return self._curves[parts]

    @cached_property
    def _then_fitting(self) -> Callable[[Floats], Floats]:
        return followed_by(self._fitting.curve(0))

    @cached_property
    def _lots(self) -> dict[object, Floats]:
        return {}

    @cached_property
    def _curves(self) -> dict[tuple[AwaitedPart, ...], Floats]:
        """A run of what-ifs leaves most jobs as they were."""
        return {}
