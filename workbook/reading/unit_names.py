"""Bring companies, unit codes and models into line with the names that the counts go by."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from ..serials import painted
from ..tables import DAILY_STATUS, DEADLINE_REPORT, FLEET, VEHICLE_STATUS
from .rows import Sheet
from .sheet_frames import stacked_rows
from .text import fold
from .trackers.labels import battalion_in, company_letter, is_same_name

Names = tuple[str, str]
_MOST_UNITS = 200


def name_companies_in_full(sheets: Sequence[Sheet]) -> None:
    """Where several battalions each have an A CO, put the battalion's name before the company's."""
    named = [it for it in sheets if it.settings.name and "Unit" in it.arrays]
    homes: dict[str, set[str]] = {}
    for sheet in named:
        if sheet.table in (DAILY_STATUS, VEHICLE_STATUS):
            for unit in set(sheet.arrays["Unit"]):
                homes.setdefault(fold(unit), set()).add(fold(sheet.settings.name))
    if not any(len(own) > 1 and unit for unit, own in homes.items()):
        return
    for sheet in named:
        home, units = " ".join(sheet.settings.name.split()), sheet.rows["Unit"]
        bare = [it for it in units.unique() if company_letter(it) and not battalion_in(it)]
        full = {it: f"{home} {it}" for it in bare if fold(it) not in fold(home) or len(it) < 3}
        sheet.rows["Unit"] = units.map(lambda it, full=full: full.get(it, it)).astype(object)


def join_companies(sheet: Sheet) -> None:
    """In a list of vehicles, Alpha and A CO are one company if a vehicle stands under both."""
    if "Unit" not in sheet.arrays or "Serial" not in sheet.arrays:
        return
    units, serials = sheet.arrays["Unit"], sheet.arrays["Serial"]
    names = [it for it in pd.unique(units)[:_MOST_UNITS] if company_letter(it)]
    pairs = [it for it in combinations(names, 2) if is_same_name(*it)]
    rows = Counter(units) if pairs else Counter()
    for usual, other in (sorted(it, key=lambda name: (-rows[name], name)) for it in pairs):
        shared = set(serials[units == usual]) & set(serials[units == other]) - {""}
        if shared and usual.casefold() != other.casefold():
            _respell(sheet, other, usual)


def spell_as_counted(sheets: Sequence[Sheet]) -> None:
    """Where the counts, or else Fleet, have A CO and no Alpha, another sheet's Alpha is A CO."""
    named = [it for it in sheets if "Unit" in it.arrays and len(it.arrays)]
    table = next((t for t in (DAILY_STATUS, FLEET) if any(it.table is t for it in named)), None)
    # A deadline report has rules of its own, which go by its bumper numbers too.
    others = [it for it in named if it.table not in (table, DEADLINE_REPORT)] if table else []
    known = {unit for it in named if it.table is table and others for unit in it.arrays["Unit"]}
    folded = set(map(str.casefold, known))
    for sheet in others if len(known) <= _MOST_UNITS else ():
        for unit in pd.unique(sheet.arrays["Unit"])[:_MOST_UNITS]:
            same = [it for it in known if unit.casefold() not in folded and is_same_name(unit, it)]
            if unit and len(same) == 1:
                _respell(sheet, unit, same[0])


def _respell(sheet: Sheet, other: str, usual: str) -> None:
    rows = sheet.arrays["Unit"] == other
    sheet.arrays["Unit"] = np.where(rows, usual, sheet.arrays["Unit"])
    fault = f'Unit "{other}" is nearly the same as "{usual}", and is counted with it.'
    for row in sheet.where(rows)[:1]:
        sheet.report("warning", row, "Unit", fault, "Spell it one way.", kind="spelled-two-ways")


def in_counted_names(rows: pd.DataFrame, sheets: Sequence[Sheet]) -> pd.DataFrame:
    """Deadlined vehicles under the Unit and Equipment that the other sheets give their fleets."""
    listed: dict[str, set[Names]] = {}
    fleets: set[Names] = set()
    spelt: dict[str, set[str]] = {}
    for table in (DAILY_STATUS, FLEET, VEHICLE_STATUS):
        own = stacked_rows([it for it in sheets if it.table is table], table)
        own = own.reindex(columns=["Unit", "Equipment", "Serial"], fill_value="").drop_duplicates()
        for unit, equipment, serial in own.itertuples(index=False):
            listed.setdefault(fold(serial), set()).add((unit, equipment))
            fleets.add((unit, equipment))
            spelt.setdefault(painted(serial), set()).add(serial)
    homes = {"", *(" ".join(it.settings.name.split()) for it in sheets)}
    columns = ["Unit", "Equipment", "Serial"]
    number = rows.groupby(columns, sort=False).ngroup().to_numpy()
    usual: dict[tuple[str, ...], tuple[str, ...]] = {}
    names = []
    for unit, equipment, serial in rows[columns].drop_duplicates().itertuples(index=False):
        own_names = listed.get(fold(serial), set())
        found = _only(own_names, unit, equipment) or _only(fleets, unit, equipment)
        if len(own_names) == 1 and not found:
            found = next(iter(own_names))
        if not found and not company_letter(unit) and unit in homes:
            found = _by_bumper(fleets, unit, equipment, serial)
        unit, equipment = (found[0], found[1] or equipment) if found else (unit, equipment)
        spellings = spelt.get(painted(serial), {serial})
        given = unit, equipment, next(iter(spellings)) if len(spellings) == 1 else serial
        key = painted(serial) if len(spellings) == 1 else serial.casefold()
        names.append(usual.setdefault((unit.casefold(), equipment.casefold(), key), given))
    renamed = pd.DataFrame(names, columns=columns, dtype=object).iloc[number]
    return rows.assign(**{name: renamed[name].to_numpy() for name in columns})


def company_of(serial: str) -> str:
    """By custom, A11 is A CO's and HQ66 is HHC's. For any other kind of number, ""."""
    lettered = re.fullmatch(r"([a-k]|hq)\d{1,3}", painted(serial))
    return "" if not lettered else "HHC" if lettered[1] == "hq" else f"{lettered[1].upper()} CO"


def _by_bumper(fleets: set[Names], home: str, equipment: str, serial: str) -> Names | None:
    """For a row that names no company: that of its bumper number's letter, or the only one."""
    company = company_of(serial)
    found = _only(fleets, f"{home} {company}".strip(), equipment) if company else None
    if found or company not in ("", "HHC"):
        return found
    is_alone = len({unit for unit, _ in fleets}) == 1
    is_anothers = any(fold(battalion_in(it[0])) not in ("", fold(home)) for it in fleets)
    return _only(fleets, "", equipment) if is_alone and not is_anothers else None


def _only(fleets: set[Names], unit: str, equipment: str) -> Names | None:
    """The one fleet that these could name: by its own name, its letter, or as its battalion."""
    model, letter = fold(equipment), company_letter(unit)
    alike = [it for it in fleets if fold(it[1]) == model]
    alike = alike or [
        it for it in fleets if fold(it[1]).startswith(model) or model.startswith(fold(it[1]))
    ]
    home = battalion_in(unit)
    alike = [it for it in alike if not home or fold(battalion_in(it[0])) in ("", fold(home))]
    for same in (
        [it for it in alike if fold(it[0]) == fold(unit)],
        [it for it in alike if letter and company_letter(it[0]) == letter],
        [it for it in alike if not unit or (not it[0] or (letter and not company_letter(it[0])))],
    ):
        if same:
            return same[0] if len(same) == 1 else None
    return None
