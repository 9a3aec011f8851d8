"""Each fleet and each deadlined vehicle as the plan sees them, and what a part would change."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...calc.arrays import Floats
from ...calc.forecast.forecaster import BlendedForecaster
from ...calc.forecast.open_work import Work
from ...calc.forecast.schedule import AwaitedPart, Job
from ...calc.forecast.waits import DAYS
from ...workbook.problems import Problem
from ...workbook.reading.text import fold
from ...workbook.services_table import Calendar
from ..forecast.outlook import Outlook, key_day_after
from ..status.standing import Standing
from ..study.down_list import DownVehicle
from ..study.shop_record import NOON, Sources

_YEARS_OFF = 730


@dataclass(eq=False)
class Case:
    """One fleet. Where it has no `outlook`, its vehicles still have their promised dates.

    If that is for a fault of ours, `withheld` says so.
    """

    standing: Standing
    outlook: Outlook | None
    pacing: bool
    withheld: Problem | None = None
    vehicles: list["Vehicle"] = field(default_factory=list)

    @cached_property
    def key_day(self) -> int:
        it = self.standing
        return key_day_after(it.today, it.settings, it.study.options.key_date)[0]

    @property
    def model(self) -> BlendedForecaster | None:
        return self.outlook.fitted.blended if self.outlook else None

    @cached_property
    def work(self) -> Work | None:
        it = self.standing
        own = it.subject.shop_record.work if it.subject else None
        return own or Sources(it.study.record, it.orders, Calendar()).work(it.today, NOON)

    def list_vehicles(self, lines: Mapping[int, list[AwaitedPart]]) -> None:
        jobs = defaultdict(list)
        for job in self.work.open_jobs if self.standing.down and self.work else ():
            jobs[job.serial].append(job)
        rows = {it: row for row, it in enumerate(self.model.ground.serials)} if self.model else {}
        for it in self.standing.down:
            own = [line for job in it.jobs for line in lines.get(job, ())]
            held = jobs[it.serial] or [Job(it.serial, it.since)]
            self.vehicles.append(Vehicle(self, it, own, held, rows.get(it.serial)))


def is_pacing(fleet: Standing) -> bool:
    given = [it.pacing for it in (fleet.settings, *fleet.study.tables.settings)]
    named = (it for text in given for it in (text, *re.split(r"[,;\n]| and ", text)))
    return fold(fleet.equipment).removesuffix("s") in {
        fold(it).removesuffix("s") for it in named if it
    }


@dataclass(eq=False)
class Vehicle:
    """`row` is its place among those that the forecast follows, if it is one of them."""

    case: Case
    down: DownVehicle
    lines: list[AwaitedPart]
    jobs: list[Job]
    row: int | None
    _curves: dict[object, Floats] = field(default_factory=dict)

    @property
    def serial(self) -> str:
        return self.down.serial

    @cached_property
    def lacks(self) -> dict[str, float]:
        quantities: dict[str, float] = defaultdict(float)
        for it in self.lines:
            quantities[it.key] += it.needed
        return dict(quantities)

    @cached_property
    def repair_days(self) -> int:
        """Those that its completion date leaves after its last ship date, if all have dates."""
        dues = [it.due for it in self.lines if it.due]
        dated = dues and len(dues) == len(self.lines) and self.down.expected
        return (
            max((self.down.expected or 0) - max(*dues, self.case.standing.today), 0) if dated else 0
        )

    def jobs_with(
        self, arrivals: Mapping[str, int], given: Sequence[AwaitedPart] = ()
    ) -> list[Job]:
        """If parts came on these days, and it had `given` others away."""
        jobs = list(self.jobs)
        if arrivals:
            dates = {it.stock_number: arrivals.get(it.key) for it in self.lines}
            for at, job in enumerate(jobs):
                parts = (it.coming_by(dates.get(it.stock_number)) for it in job.parts)
                jobs[at] = replace(job, parts=tuple(parts))
            known = {part.stock_number for job in jobs for part in job.parts}
            more = [
                it.coming_by(dates[it.stock_number])
                for it in self.lines
                if it.stock_number not in known
            ]
            jobs[0] = replace(jobs[0], parts=(*jobs[0].parts, *more)) if more else jobs[0]
        return [*jobs, Job(self.serial, self.down.since, parts=tuple(given))] if given else jobs

    def curve(self, arrivals: Mapping[str, int], given: Sequence[AwaitedPart] = ()) -> Floats:
        """The chance that it is still down on each of DAYS after `origin`."""
        if (asked := (frozenset(arrivals.items()), *given)) not in self._curves:
            jobs, model, work = self.jobs_with(arrivals, given), self.case.model, self.case.work
            if model and self.row is not None:
                curve = model.curves_with([(self.row, jobs)])[0]
            else:
                assert work
                curve = work.vehicle_curve(jobs, work.usual_curve(self.down.since), work.completion)
            self._curves[asked] = curve
        return self._curves[asked]

    @property
    def origin(self) -> int:
        model = self.case.model
        return model.ground.today if model and self.row is not None else self.case.standing.today

    def chance(self, arrivals: Mapping[str, int], given: Sequence[AwaitedPart] = ()) -> float:
        """That its work is over by the key day."""
        return 1 - float(
            np.interp(self.case.key_day - self.origin, DAYS, self.curve(arrivals, given))
        )

    def back_on(self, arrivals: Mapping[str, int], given: Sequence[AwaitedPart] = ()) -> int | None:
        """The day by which it is as likely back as not. None if unknown, or years off."""
        curve, model = self.curve(arrivals, given), self.case.model
        if model and self.row is not None and not arrivals and not given:
            curve = model.return_curves[self.row]
        elif not self.lines and not any(job.tells_of_return for job in self.jobs):
            return None
        back = np.interp(np.arange(_YEARS_OFF), DAYS, curve) <= 0.5 + 1e-12
        day = self.origin + int(back.argmax())
        return max(day, self.case.standing.today + 1) if back.any() else None
