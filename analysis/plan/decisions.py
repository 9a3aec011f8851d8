"""What the officer has struck out of the plan, or given a date."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from ...workbook import days
from ...workbook.phrases import fleet_name
from ...workbook.problems import Problem, UnreadableError
from ...workbook.reading.rows import Sheet
from ...workbook.reading.sheet_frames import stacked_rows
from ...workbook.reading.text import fold
from ...workbook.reading.unit_sheet import parse_day
from ...workbook.tables import PLAN_DECISIONS, SERVICES
from ...workbook.tables.plan import ACTIONS
from ..status.standing import Standing
from ..study import Study
from ..study.awaited import part_key
from ..study.frames import rows_of

STRUCK = -1
"""In place of a date."""
_NO = {"no", "n", "x", "false", "strike", "strikeout", "struck", "struckout", "skip", "drop"}
_YES = {"yes", "y", "true", "ok", "go", "approved", "done"}
_ONLY = {"noexpedite": "expedite", "noexchange": "exchange", "nodonor": "exchange"}
_KINDS = {word: kind for kind, word in ACTIONS.items()}


def service_name(name: str, last: int) -> str:
    return f"{name or 'Service'} ending {days.label(last)}"


def is_for(unit: str, equipment: str, fleet: Standing) -> bool:
    """Whether a row with these names is about the fleet. A battalion's is about its companies."""
    units = ("", fold(fleet.unit), fold(fleet.settings.name))
    return fold(unit) in units and fold(equipment) in ("", fold(fleet.equipment))


class Decisions:
    """From Plan Decisions, and the Decision column of the user's own tables.

    Each is STRUCK or a day. Besides the kinds of step, there is "vehicle" for one that is left
    out, and "part" for the day on which one vehicle's part can be had.
    """

    def __init__(self, study: Study, fleets: Sequence[Standing]) -> None:
        self.problems: list[Problem] = []
        self._given: dict[tuple[str, str], list[tuple[str, str, int]]] = defaultdict(list)
        self._fleets = fleets
        self._read_record(study)
        for sheet in (*study.tables.of(SERVICES), *study.tables.of(PLAN_DECISIONS)):
            if sheet.filled("Decision").any():
                self._read_sheet(sheet)

    def __len__(self) -> int:
        return len(self._given)

    def on(self, kind: str, fleet: Standing, *subjects: str) -> int | None:
        """The last that was given for the first of these subjects to have one, or for them all."""
        for subject in (*subjects, "") if self._given else ():
            for unit, equipment, value in self._given.get((kind, fold(subject)), [])[::-1]:
                if is_for(unit, equipment, fleet):
                    return value
        return None

    def _value(self, text: str, sheet: Sheet, row: int) -> int | None:
        if fold(text) in _YES:
            return None
        if fold(text) in _NO or fold(text) in _ONLY:
            return STRUCK
        try:
            if days.is_date(day := parse_day(text, sheet.settings.date_order)):
                return day
        except UnreadableError:
            pass
        fault = f'Decision is "{text}", which the plan cannot read, and so does not follow.'
        remedy = 'Type "No", "No expedite", "No exchange", or a date such as 17 Dec 2026.'
        at = sheet.layout.positions["Decision"]
        self.problems.append(
            sheet.grid.problem("warning", row, at, fault, remedy, kind="unknown-decision")
        )
        return None

    def _add(self, unit: str, equipment: str, value: int, kind: str, subject: str) -> None:
        self._given[kind, fold(subject)].append((unit, equipment, value))

    def _read_record(self, study: Study) -> None:
        record = study.record
        for rows in (record.orders, record.parts[record.parts["Received"].isna()]):
            rows = rows[rows["Decision"] != ""]
            if rows.empty:
                continue
            jobs = record.jobs[record.jobs["is_open"]]
            rows = rows[rows["job"].isin(jobs.index)]
            numbers = rows["Stock Number"].tolist() if "Stock Number" in rows else [""] * len(rows)
            owners = rows_of(jobs.loc[rows["job"]], "Unit", "Equipment", "Serial")
            given = rows_of(rows, "Decision", "sheet", "row")
            for (text, sheet, row), owner, number in zip(given, owners, numbers, strict=True):
                if (value := self._value(text, record.rows.sheets[sheet], row)) is None:
                    continue
                add: Callable[[str, str], None] = partial(self._add, owner[0], owner[1], value)
                only, key = _ONLY.get(fold(text)), part_key(number)
                if value != STRUCK:
                    add("part", f"{owner[2]} {key}")
                elif only == "expedite" and key:
                    self._add("", "", value, only, key)
                else:
                    add(only if only == "exchange" else "vehicle", owner[2])

    def _read_sheet(self, sheet: Sheet) -> None:
        for cells in stacked_rows([sheet], sheet.table).to_dict("records"):
            text, row = cells["Decision"], cells["row"]
            if not text or (value := self._value(text, sheet, row)) is None:
                continue
            unit = cells["Unit"] if "Unit" in sheet.rows and sheet.text(row, "Unit") else ""
            if not any(is_for(unit, cells["Equipment"], it) for it in self._fleets):
                name = fleet_name(unit, cells["Equipment"])
                fault = f'This decision is for "{name}", which is not among the fleets read.'
                remedy = "If it should count, correct or clear its Unit and Equipment."
                at = sheet.layout.positions["Decision"]
                self.problems.append(
                    sheet.grid.problem(
                        "warning", row, at, fault, remedy, kind="decision-matches-nothing"
                    )
                )
                continue
            add = partial(self._add, unit, cells["Equipment"], value)
            if sheet.table is SERVICES:
                # Work that ends at some hour may be over before that day's count.
                end = cells["End"]
                for last in {end.toordinal(), end.toordinal() - (end != end.normalize())}:
                    name = service_name(cells["Event"], last)
                    add("move_service", f"{name} {cells['Serial']} alone")
                continue
            kind, subject = _KINDS[cells["Plan Action"]], cells["Applies To"]
            add(kind, part_key(subject) if kind in ("shelf", "expedite") else subject)
