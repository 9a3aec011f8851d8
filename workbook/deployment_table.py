"""The Deployment table: how many of each type must be up on the key date."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .fleet_names import Names
from .phrases import fleet_name
from .problems import SET_ASIDE, Problem
from .reading.files import Tables
from .tables import DEPLOYMENT


class Requirement(NamedTuple):
    """So many must be up, from the fleets at these positions together."""

    name: str
    fleets: list[int]
    required: int


def read_deployment(
    tables: Tables, fleets: Sequence[Names], problems: list[Problem]
) -> list[Requirement]:
    """A row that matches no fleet, or one that is counted already, is added to `problems`."""
    found: list[Requirement] = []
    for sheet in tables.of(DEPLOYMENT):
        rows = sheet.rows.reindex(columns=["Unit", "Equipment", "Required"], fill_value="")
        for row, unit, equipment, required in rows[sheet.good].itertuples():
            name = fleet_name(unit, equipment)
            own = [
                at
                for at, (its_unit, its_equipment) in enumerate(fleets)
                if unit.casefold() in ("", its_unit.casefold())
                and equipment.casefold() == its_equipment.casefold()
            ]
            if not own:
                fault, remedy = f'No fleet matches "{name}".', "Spell it as the other sheets do."
            elif any(set(own) & set(other.fleets) for other in found):
                fault = f'"{name}" counts equipment that is already counted.'
                remedy = "Keep one of the two."
            else:
                found.append(Requirement(name, own, int(required)))
                continue
            at = sheet.layout.positions["Equipment"]
            problem = sheet.grid.problem("error", row, at, fault, remedy, kind="bad-requirement")
            problems.append(replace(problem, outcome=SET_ASIDE))
    return found
