"""Whether the work orders agree with the daily counts."""

from dataclasses import dataclass

import numpy as np

from ...calc.arrays import Flags
from ...workbook.record_links import Ints
from ..study import FleetAsOf, Study
from .once import once


@dataclass(frozen=True)
class Agreement:
    """A count has no time of day, so any from `fewest` to `most` down agrees with the orders."""

    subject: FleetAsOf
    days: Ints
    reported: Ints
    fewest: Ints
    most: Ints

    @property
    def differs(self) -> Flags:
        return (self.reported < self.fewest) | (self.reported > self.most)

    @property
    def explained(self) -> float:
        """The share of the reported NMC days that an open order could account for."""
        total = self.reported.sum()
        return float(np.minimum(self.reported, self.most).sum() / total) if total else 1.0


@once
def agreements(study: Study) -> list[Agreement]:
    """For each fleet with both orders and typed counts, over the days since its record began."""
    found = []
    for subject in study.subjects:
        made, reports = subject.reconciliation, subject.fleet.reports
        if not made or made.derived or not len(made.orders.fleet.orders):
            continue
        reports = reports[(reports.index >= made.items.start) & (reports.index <= made.last_typed)]
        if len(day := reports.index.to_numpy(np.int64)):
            reported = (reports["On Hand"] - reports["MC"]).to_numpy()
            found.append(Agreement(subject, day, reported, *subject.down_by_record(day)))
    return found
