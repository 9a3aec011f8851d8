"""Find the scenarios in a study, and check each one, cell by cell, before anything runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...calc.shop import Scenario, terms
from ...calc.shop.validity import check
from ..audience import at_prompt
from ..problems import Problem, UnreadableError
from ..reading.files import Tables
from ..reading.rows import Sheet
from ..reading.text import fold, shown
from ..schema import Table
from . import cells
from . import sheets as parts
from .plan import MAX_COURSES, Changes, Plan, UnknownNameError, with_change, with_changes
from .rows import Row
from .settings import find_setting
from .tables import (
    SCENARIO_TABLES,
    SHOP_COMPONENTS,
    SHOP_COURSES,
    SHOP_MANNING,
    SHOP_MISSIONS,
    SHOP_SERVICES,
    SHOP_SETTINGS,
    SHOP_TIMES,
)

_MOST_ROWS = {
    SHOP_MISSIONS: terms.MAX_MISSIONS,
    SHOP_MANNING: terms.MAX_SHIFTS,
    SHOP_COMPONENTS: terms.MAX_COMPONENTS,
    SHOP_SERVICES: terms.MAX_TASKS,
    SHOP_TIMES: terms.MAX_KNOTS // 2,
    SHOP_COURSES: MAX_COURSES,
    SHOP_SETTINGS: 500,
}
_NEEDED = (SHOP_SETTINGS, SHOP_MISSIONS, SHOP_MANNING, SHOP_COMPONENTS)


@dataclass(frozen=True)
class Reading:
    """There is no `plan` if the scenario has any error. `problems` are beyond the reader's own."""

    plan: Plan | None
    problems: list[Problem]


def how_to_draft() -> str:
    how = at_prompt("`readiness scenario -o FILE.xlsx`", "Draft scenario, on Excel's Ask menu,")
    return f"{how} makes one to edit, with every sheet."


def read_scenarios(tables: Tables) -> list[Reading]:
    """Sheets make one scenario, from whatever files, unless several files have Shop Settings."""
    sheets = [it for it in tables.sheets if it.table in SCENARIO_TABLES]
    filled = [it for it in sheets if len(it.rows)]
    homes = list(dict.fromkeys(it.grid.file for it in filled if it.table is SHOP_SETTINGS))
    if len(homes) < 2:
        return [_Reader(tables, sheets).read()] if filled else []
    # Sheets in a file without settings serve every scenario.
    groups = ([it for it in sheets if it.grid.file not in set(homes) - {home}] for home in homes)
    return [_Reader(tables, group).read() for group in groups]


class _Reader:
    def __init__(self, tables: Tables, sheets: Sequence[Sheet]) -> None:
        self.tables, self.sheets = tables, sheets
        self.problems: list[Problem] = []
        self.rows = {table: self._rows_of(table) for table in SCENARIO_TABLES}

    def _rows_of(self, table: Table) -> list[Row]:
        most, rows = _MOST_ROWS[table], []
        for sheet in (it for it in self.sheets if it.table is table):
            good = sheet.rows[sheet.good].head(most + 1)
            for index, values in zip(good.index, good.to_dict("records"), strict=True):
                rows.append(
                    Row(sheet, index, {str(k): v for k, v in values.items()}, self.problems)
                )
        if len(rows) > most:
            fault = f"{table.name} has more than the limit of {most:,} rows."
            rows[most].report(
                table.columns[0].name, fault, "Merge or delete some.", kind="scenario-too-large"
            )
        return rows[:most]

    def read(self) -> Reading:
        first = self.sheets[0]
        for table in _NEEDED:
            if not any(sheet.table is table and len(sheet.rows) for sheet in self.sheets):
                fault = f"The scenario has no {table.name} rows."
                self.problems.append(
                    Problem(
                        "error", fault, how_to_draft(), first.grid.file, kind="scenario-lacks-sheet"
                    )
                )
        self.problems += [
            replace(
                it, severity="error", fault="This row is incomplete.", remedy="Fill or clear it."
            )
            for sheet in self.sheets
            for it in sheet.footer
        ]
        plan = Plan(self._scenario(), first.settings.name or "Maintenance shop")
        plan = self._with_courses(self._with_settings(plan))
        if not self._is_faulty():
            self._check_whole(plan.scenario)
        return Reading(None if self._is_faulty() else plan, self.problems)

    def _is_faulty(self) -> bool:
        return any(it.severity == "error" for it in self.problems) or any(
            map(self._spoils, self.tables.problems)
        )

    def _spoils(self, problem: Problem) -> bool:
        """Whether the reader lost a row or a sheet that is, or may be, part of the scenario."""
        place = problem.file, problem.sheet
        if any(place == (it.grid.file, it.grid.sheet) for it in self.sheets):
            return problem.severity == "error"
        if problem.severity != "error" or any(
            place == (it.grid.file, it.grid.sheet) for it in self.tables.sheets
        ):
            return False
        nearest = [
            it.layout.table for it in self.tables.unread if it.problem is problem and it.layout
        ]
        named = any(it in nearest or fold(it.name) in fold(problem.sheet) for it in SCENARIO_TABLES)
        others = {it.grid.file for it in self.tables.of(SHOP_SETTINGS)}
        return named and problem.file not in others - {it.grid.file for it in self.sheets}

    def _scenario(self) -> Scenario:
        times = parts.read_times(self.rows[SHOP_TIMES])
        shifts = parts.read_shifts(self.rows[SHOP_MANNING])
        # A row set aside still names its work centre, so that one slip is reported once.
        manning = (it for it in self.sheets if it.table is SHOP_MANNING)
        named = [name for sheet in manning for name in sheet.rows["Work Centre"]]
        centres = list({fold(it): it for it in [*named, *(s.centre for s in shifts)]}.values())
        parts.refuse_repeats(self.rows[SHOP_COMPONENTS], "Component Name")
        services = parts.grouped(self.rows[SHOP_SERVICES], "Service Name")
        return Scenario(
            fleet=0,
            days=365,
            components=tuple(
                parts.read_component(row, times, centres) for row in self.rows[SHOP_COMPONENTS]
            ),
            missions=tuple(parts.read_mission(row, times) for row in self.rows[SHOP_MISSIONS]),
            shifts=shifts,
            services=tuple(parts.read_service(*it, times, centres) for it in services.items()),
        )

    def _with_settings(self, plan: Plan) -> Plan:
        rows = self.rows[SHOP_SETTINGS]
        given = [row for row in rows if row.has("Set To")]
        parts.refuse_repeats(given, "Shop Setting")
        for row in given:
            label, value = row.text("Shop Setting"), row.text("Set To")
            try:
                plan = with_change(plan, label, value)
            except UnknownNameError as error:
                row.report(
                    "Shop Setting",
                    f'"{shown(label)}" {error.fault}.',
                    error.remedy,
                    kind="unknown-shop-setting",
                )
            except UnreadableError as error:
                row.report(
                    "Set To",
                    f'{label} is "{shown(value)}", {error.fault}.',
                    error.remedy,
                    kind="bad-shop-setting",
                )
        sizes = [
            row for row in rows if find_setting(row.text("Shop Setting")) == find_setting("fleet")
        ]
        if rows and not any(row.has("Set To") for row in sizes):
            fault = "The size of the fleet is not given."
            (sizes or rows)[0].report(
                "Set To", fault, "Set Fleet to the number of items.", kind="shop-fleet-size"
            )
        return plan

    def _with_courses(self, plan: Plan) -> Plan:
        def checked(text: str) -> Changes:
            changes = tuple(cells.changes(text))
            with_changes(plan, changes, in_course=True)
            return changes

        rows = self.rows[SHOP_COURSES] if plan.scenario.fleet and plan.scenario.shifts else []
        parts.refuse_repeats(rows, "Course Of Action")
        none: Changes = ()
        courses = {
            it.text("Course Of Action"): it.read("Changes Made", checked, none) for it in rows
        }
        return replace(plan, courses=courses)

    def _check_whole(self, scenario: Scenario) -> None:
        for row, mission in zip(self.rows[SHOP_MISSIONS], scenario.missions, strict=True):
            if mission.items > scenario.fleet:
                why = f"but the fleet has only {scenario.fleet:,}"
                row.refuse("Items Per Mission", why, "Lower it, or enlarge the fleet.")
        for centre, rows in parts.grouped(self.rows[SHOP_MANNING], "Work Centre").items():
            _check_centre(scenario, centre, rows[0])
        try:
            check(scenario)
        except ValueError as error:
            fault = f"The scenario cannot be run: {error}."
            self.problems.append(
                Problem("error", fault, "", self.sheets[0].grid.file, kind="impossible-scenario")
            )


def _check_centre(scenario: Scenario, centre: str, row: Row) -> None:
    """People who could never finish a repair are a slip. No people at all may be meant."""
    shifts = [shift for shift in scenario.shifts if shift.centre == centre]
    repairs = any(it.centre == centre for it in scenario.components)
    serves = any(task.centre == centre for it in scenario.services for task in it.tasks)
    if not any(shift.people for shift in shifts):
        if repairs or serves:
            fault = f"{centre} has nobody on any shift, so its work is never done."
            row.report(
                "Work Centre",
                fault,
                "Give it people, if that is not meant.",
                "warning",
                kind="unmanned-centre",
            )
    elif repairs and scenario.policy.inspection_share and not any(it.inspectors for it in shifts):
        fault = f"{centre} has no inspector on any shift, so no repair could be signed off."
        row.report(
            "Inspectors", fault, "Add one, or set Inspection share to 0.", kind="no-inspector"
        )
    elif repairs and not any(shift.inspectors + shift.seniors for shift in shifts):
        fault = f"{centre} has only juniors, who cannot lead a repair."
        row.report("Seniors", fault, "Add a senior or an inspector.", kind="no-senior")
