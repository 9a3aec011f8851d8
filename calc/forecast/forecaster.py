"""The blend of a fleet's own past, less the vehicles that its schedule keeps down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ..arrays import Flags, Floats, Ints
from ..availability.forecaster import ItemForecaster
from ..availability.sums import count_pmf, withheld
from ..markov.soundness import check_distribution
from .blend import Blend, in_working_time
from .open_work import Work
from .schedule import Job, Schedule, Service
from .services import Overrun
from .slips import Slip
from .waits import DAYS, on_days

_FADE = 14
"""Past the end of the plan, the usual scheduled work comes back over this many days."""
_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Groundwork:
    """All that is fitted once, whatever the schedule. Day 1 is the day after `today`.

    `serials` are the vehicles that are down and are followed one by one, and `usual` their curves
    if nothing were known. Those `in_shop` are down only for a service. `blend` expects the usual
    scheduled work, and `unplanned` none. `not_begun` is as in `Shown`, and `week` as
    `working_week` gives it. `schedule` is the one that the record gives.
    """

    today: int
    is_down: Flags
    serials: tuple[str, ...]
    usual: Floats
    in_shop: frozenset[str]
    blend: Blend
    unplanned: Blend
    work: Work | None
    overrun: Overrun
    not_begun: int
    schedule: Schedule
    week: Floats = field(default_factory=lambda: np.ones(7))

    @cached_property
    def completion(self) -> Slip:
        assert self.work
        return self.work.screened(
            self.schedule.jobs, dict(zip(self.serials, self.usual, strict=True))
        )


class BlendedForecaster(ItemForecaster):
    """The vehicles that `schedule` tells of are followed one by one, and the rest as a blend.

    Nothing here is drawn at random but the simulated paths, and those use the same numbers
    whatever the schedule.
    """

    exact = True

    def __init__(self, ground: Groundwork, schedule: Schedule, seed: int, runs: int) -> None:
        super().__init__(ground.is_down, seed, runs)
        if strangers := {job.serial for job in schedule.jobs} - set(ground.serials):
            raise ValueError(f"{min(strangers)!r} has a job, but is not down")
        self.ground, self.schedule = ground, schedule
        models = ground.unplanned.by_counts, ground.unplanned.by_items
        self.knows_field = any(model and model.knows_field for model in models)

    def given(self, schedule: Schedule) -> "BlendedForecaster":
        """The same fit, with another schedule."""
        return BlendedForecaster(self.ground, schedule, self._seed, self.runs)

    @cached_property
    def _jobs_over(self) -> Floats:
        """For each of the serials, the curve of its open work, any planned service aside."""
        jobs: dict[str, list[Job]] = defaultdict(list)
        for job in self.schedule.jobs:
            jobs[job.serial].append(job)
        return self.curves_with([(row, jobs[it]) for row, it in enumerate(self.ground.serials)])

    def curves_with(self, cases: Sequence[tuple[int, list[Job]]]) -> Floats:
        """For each row of the serials, the curve of its open work if these were its jobs."""
        ground, curves = self.ground, self.ground.usual[[row for row, _ in cases]]
        begun = (it.serial for it in self.schedule.services if it.first <= ground.today)
        in_shop = ground.in_shop.intersection(begun)
        for at, (row, own) in enumerate(cases):
            serial, usual = ground.serials[row], ground.usual[row]
            if serial in in_shop and (len(own) == 1 or all(job.scheduled for job in own)):
                # The service is all that holds it, unless a date or a part says otherwise.
                own, curves[at] = [job for job in own if job.tells_of_return], 0
            if ground.work and any(job.tells_of_return for job in own):
                curves[at] = self._from_today(own, usual)
        return in_working_time(curves, ground.week)

    def _from_today(self, jobs: list[Job], usual: Floats) -> Floats:
        """The jobs may be known as of a later day than the last count, and were open until then."""
        work, slip = self.ground.work, self.ground.completion
        assert work
        since = work.today - self.ground.today
        if not since:
            return work.vehicle_curve(jobs, usual, slip)
        later = np.interp(DAYS + since, DAYS, usual)
        curve = work.vehicle_curve(jobs, later / max(later[0], 1e-300), slip)
        return np.interp(DAYS - since, DAYS, curve)

    def _services_of(self) -> dict[str, list[Service]]:
        found = defaultdict(list)
        for service in self.schedule.services:
            found[service.serial].append(service)
        return found

    @cached_property
    def return_curves(self) -> Floats:
        """For each of the serials, the chance that it is not yet back, on each of `waits.DAYS`."""
        ground, curves, services = self.ground, self._jobs_over.copy(), self._services_of()
        for row, serial in enumerate(ground.serials):
            for it in services[serial]:
                if it.first <= ground.today:
                    in_shop = ground.overrun.in_shop(it, ground.today + DAYS, ground.overrun.share)
                    curves[row] = 1 - (1 - curves[row]) * (1 - in_shop)
        return curves

    def still_down(self, days: Floats) -> Floats:
        each = np.broadcast_to(days, (*np.shape(days)[:-1], len(self.ground.serials)))
        return on_days(self.return_curves, np.atleast_2d(each).T).T.reshape(each.shape)

    def changes_a_day(self) -> float:
        model = self.ground.blend.by_items
        return model.changes_a_day() if model else 0.0

    def _held(self, ahead: Ints, late_share: float, at_work: Floats) -> Floats:
        """Days by counts, of how many vehicles the schedule keeps down."""
        ground, services = self.ground, self._services_of()
        days, unnamed = ground.today + ahead, services.pop("", [])
        free = dict(zip(ground.serials, 1 - at_work, strict=True))
        for serial, own in services.items():
            for it in own:
                in_shop = ground.overrun.in_shop(it, days, late_share)
                free[serial] = free.get(serial, 1) * (1 - in_shop)
        chances = [1 - it for it in free.values()]
        for it in unnamed:
            in_shop = ground.overrun.in_shop(it, days, late_share)
            chances += [in_shop] * min(it.count, self._on_hand)
        chances = [it for it in chances if it.max() > 1e-9]
        return count_pmf(np.array(chances).T) if chances else np.ones((len(ahead), 1))

    def _free(self, ahead: Ints, in_field: Floats) -> Floats:
        ground, until = self.ground, self.schedule.planned_until
        if until is None:
            return ground.blend.free_pmf(ahead, in_field)
        usual = np.clip((ground.today + ahead - until) / _FADE, 0, 1)[:, None]
        pmf = (1 - usual) * ground.unplanned.free_pmf(ahead, in_field)
        return pmf + usual * ground.blend.free_pmf(ahead, in_field) if usual.any() else pmf

    def _distribution(self, ahead: Ints, in_field: Floats) -> Floats:
        return self._less_held(self._free(ahead, in_field), ahead, on_days(self._jobs_over, ahead))

    def on_day_with(
        self, ahead: int, in_field: Floats, changes: Sequence[dict[int, float]]
    ) -> Floats:
        """The pmf on one day after each of these changes, which add up.

        A change gives, for some rows of the serials, the chance that their open work is not over.
        """
        day = np.array([ahead])
        at_work = on_days(self._jobs_over, day).repeat(len(changes), axis=1)
        for at, change in enumerate(changes):
            for row, chance in change.items():
                at_work[row, at:] = chance
        free = self._free(day, in_field).repeat(len(changes), axis=0)
        pmfs = self._less_held(free, day.repeat(len(changes)), at_work)
        return check_distribution(pmfs, self._on_hand)

    def _less_held(self, free: Floats, ahead: Ints, at_work: Floats) -> Floats:
        cases = self.ground.overrun.cases if self.schedule.services else [(1.0, 0.0)]
        pmfs = [
            chance * withheld(free, self._held(ahead, share, at_work)) for chance, share in cases
        ]
        return np.sum(pmfs, axis=0)

    def _simulate(self, ahead: Ints, in_field: Floats, runs: int, rng: Generator) -> Ints:
        pmf = self.distribution(ahead, in_field)
        return self.ground.unplanned.by_counts.paths(pmf, ahead, in_field, runs, rng)

    def _batches(
        self, in_field: Floats, runs: int, rng: Generator
    ) -> Iterator[tuple[Ints, Floats]]:
        ahead, size = np.arange(1, len(in_field) + 1), max(_CELLS // len(in_field), 500)
        pmf, model = self.distribution(ahead, in_field), self.ground.unplanned.by_counts
        for done in range(0, runs, size):
            up = model.paths(pmf, ahead, in_field, min(size, runs - done), rng)
            yield up, up.cumsum(axis=1) + (self._mc - up) / 2
