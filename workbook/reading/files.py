"""Open the user's files and read every table in them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import Path

import pandas as pd

from ..limits import MAX_UNPACKED_BYTES
from ..phrases import plural, some
from ..problems import CallError, Problem, UnreadableError
from ..schema import Table
from ..settings import DateOrder, Settings
from ..tables import (
    DAILY_STATUS,
    DASHBOARD_SHEET,
    DEADLINE_REPORT,
    FLEET,
    OTHER_UNITS,
    PARTS,
    VEHICLE_STATUS,
    WORK_ORDERS,
)
from ..tables.mapping import UNDECIDED
from . import amounts
from .agreement import agree_on_names
from .clocks import join_clocks
from .deadlining import take_answer
from .derived import add_implied, as_vehicle_status
from .folders import input_files
from .grid import Grid
from .headers import Layout, durations_layout, is_known
from .kept_log import KeptLog, add_counts, kept_logs, prepare_logs
from .mapping import (
    MappingRow,
    mapped_layouts,
    mapping_files,
    mapping_layout,
    mapping_rows,
    overlaid,
    renames_of,
)
from .other_units import header_of, listed_on
from .reader import read_rows
from .renames import Renames
from .roster import daily_counts
from .rows import Sheet
from .spreadsheets import COMPOUND, TOO_LARGE, ZIP, read_spreadsheet
from .text import fold
from .text_files import read_text
from .trackers.pieces import Reshaped
from .trackers.reshape import Given, reshaped
from .trackers.titles import battalion_of
from .unit_names import join_companies
from .unit_sheet import label_column, read_settings
from .unrecognised import Unread, doubted, unclear, unrecognised
from .unused import column_notes

_CHUNK = 10**7
_MOST_CHUNKS = MAX_UNPACKED_BYTES // _CHUNK


@dataclass(frozen=True)
class ReadOptions:
    """`renames` comes from `parse_renames`. `date_order` overrides every Unit sheet.

    With `durations`, a file that holds no other table is read as Durations if it has numbers.
    """

    renames: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    durations: bool = False


@dataclass
class Tables:
    """All that was read. `settings` has one entry for each Unit sheet.

    `unread` has the sheets that are no whole table or were refused, and `mapping` the rows of
    every Mapping. `promises` are the estimated dates in any Deadline Reports, as in `Faults`.
    `merged` are the files that were read only because an Other Units sheet lists them.
    """

    sheets: list[Sheet] = field(default_factory=list)
    settings: list[Settings] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    mapping: list[MappingRow] = field(default_factory=list)
    promises: pd.DataFrame | None = None
    logs: list[KeptLog] = field(default_factory=list)
    merged: list[Path] = field(default_factory=list)

    def of(self, table: Table) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet.table is table]


def read_files(paths: Sequence[Path], options: ReadOptions, beside: Sequence[Grid] = ()) -> Tables:
    """Read these files, and any grids that are in memory already.

    A file that cannot be read becomes a problem, and the others are still read. So are any that
    an Other Units sheet lists.
    """
    unique = list({path.resolve(): path for path in input_files(paths)}.values())
    names = Counter(path.name for path in unique)
    problems: list[Problem] = []
    grids = list(beside)
    for path in unique:
        name = path.name if names[path.name] == 1 else str(path)
        grids += _grids_in(path, name, options, problems)
    merged = _add_listed(grids, {path.resolve() for path in unique}, options, problems)
    tables = read_grids(grids, options, problems)
    if merged:
        # A headquarters' own blank sheets do not make it a unit that has failed to report.
        listing = {grid.file for grid in grids if header_of(grid)}
        tables.sheets = [it for it in tables.sheets if len(it.rows) or it.grid.file not in listing]
        tables.merged = merged
    return tables


def _add_listed(
    grids: list[Grid], given: set[Path], options: ReadOptions, problems: list[Problem]
) -> list[Path]:
    """Add the grids of each file that an Other Units sheet lists, and of those that it lists."""
    merged: dict[Path, str] = {}
    # `grids` grows as this goes, and so a listed workbook's own list is followed too.
    for listed in (it for grid in grids for it in listed_on(grid)):
        given |= {it.resolve() for it in {grid.path for grid in grids} if it}
        try:
            paths = [it for it in listed.files() if it.resolve() not in given]
        except UnreadableError as error:
            problems.append(listed.left_out(error.fault, error.remedy))
            continue
        for path in paths:
            name = str(path) if any(it.file == path.name for it in grids) else path.name
            try:
                grids += _opened(path, name, options, problems)
            except (CallError, UnreadableError) as error:
                named = listed._replace(name=path.name)
                problems.append(named.left_out("cannot be read", str(error)))
            merged[path] = name
    if names := [name for name in merged.values() if any(it.file == name for it in grids)]:
        fault = f"{OTHER_UNITS.name} adds {plural(len(names), 'file')}: {some(names, 12)}."
        problems.append(
            Problem(
                "warning",
                fault,
                "Clear the row of any that does not belong.",
                kind="other-units-merged",
            )
        )
    return list(merged)


def read_grids(grids: Sequence[Grid], options: ReadOptions, problems: list[Problem]) -> Tables:
    """Read every table in these grids, by any Mapping that is among them or beside their files."""
    tables = Tables(problems=problems)
    data, renames = _apart_from_mappings(grids, options, tables)
    data, logs = kept_logs(data, problems)
    trackers = reshaped(_with_settings(data, renames, options), options.date_order)
    data, renames = [it.grid for it in trackers.sheets], [it.renames for it in trackers.sheets]
    own_settings: dict[str, Settings] = {}
    layouts: list[tuple[Grid, Layout]] = []
    unknown: list[tuple[Grid, Layout | None, Renames]] = []
    found = mapped_layouts(data, renames, options.renames)
    for grid, layout, own in zip(data, found, renames, strict=True):
        if layout and not layout.missing and not _may_be_durations(layout):
            layouts.append((grid, layout))
        elif grid.sheet == DASHBOARD_SHEET:
            continue
        elif (not layout or layout.missing) and (column := label_column(grid)) is not None:
            own_settings[grid.file] = read_settings(grid, column, options.date_order, problems)
            tables.settings.append(own_settings[grid.file])
        else:
            unknown.append((grid, layout, own))

    with_tables = {grid.file for grid, _ in layouts}
    with_orders = any(layout.table in (WORK_ORDERS, PARTS) for _, layout in layouts)
    strangers = []
    for grid, nearest, own in unknown:
        asked = options.durations and grid.file not in with_tables
        if nearest and not nearest.missing:
            durations = durations_layout(grid, own, nearest, asked and not with_orders)
            layouts.append((grid, durations or nearest))
        elif layout := durations_layout(grid, own, nearest, asked):
            layouts.append((grid, layout))
        else:
            strangers.append((grid, nearest))
    with_tables = {grid.file for grid, _ in layouts}
    tables.unread += [unrecognised(*it, it[0].file in with_tables) for it in strangers]
    tables.unread += [unclear(*it, bool(layouts)) for it in trackers.unclear]
    problems += [it.problem for it in tables.unread]

    # Settings that come without counts of their own serve the files that have no settings.
    with_status = {grid.file for grid, it in layouts if it.table in (DAILY_STATUS, VEHICLE_STATUS)}
    shared = next(
        (own for file, own in own_settings.items() if file not in with_status), Settings()
    )
    agree_on_names(layouts)
    for (grid, layout), battalion in zip(layouts, _battalions(layouts), strict=True):
        settings = own_settings.get(grid.file, shared)
        order = options.date_order or settings.date_order
        settings = replace(settings, name=settings.name or battalion, date_order=order)
        _read_sheet(grid, layout, settings, tables)
    prepare_logs(logs, tables.sheets)
    tables.promises = add_implied(tables.sheets)
    add_counts(logs, tables.sheets)
    tables.logs = logs
    return tables


def _with_settings(
    grids: Sequence[Grid], renames: Sequence[Renames], options: ReadOptions
) -> list[Given]:
    """Each grid with what its file's Unit sheet says, which may bear on its layout."""
    settings = {
        grid.file: read_settings(grid, column, options.date_order, [])
        for grid in grids
        if fold(grid.sheet) in ("unit", "settings") and (column := label_column(grid)) is not None
    }
    return [Given(it, own, settings.get(it.file)) for it, own in zip(grids, renames, strict=True)]


def _battalions(layouts: Sequence[tuple[Grid, Layout]]) -> list[str]:
    """The battalion that each sheet's title names. If a tracker names the only one, it is all's."""
    tracked = (DAILY_STATUS, VEHICLE_STATUS, DEADLINE_REPORT)
    named = [
        battalion_of(grid, it.header_row) if it.table in tracked else "" for grid, it in layouts
    ]
    if len(set(map(fold, named)) - {""}) > 1:
        return named
    trackers = (isinstance(grid, Reshaped) or "Unit" in it.columns for grid, it in layouts)
    return [
        next((name for name, own in zip(named, trackers, strict=True) if name and own), "")
    ] * len(named)


def _read_sheet(grid: Grid, layout: Layout, settings: Settings, tables: Tables) -> None:
    """A sheet that is refused has that one problem, and none of its rows'."""
    before = len(tables.problems)
    try:
        if layout.table is DAILY_STATUS:
            amounts.refuse_amounts(grid, layout)
        join_clocks(grid, layout)
        sheet = read_rows(grid, layout, settings, tables.problems)
        join_companies(sheet)
        if layout.table is DAILY_STATUS:
            amounts.refuse_unsteady_totals(sheet)
        listed = as_vehicle_status(sheet) if layout.table is DEADLINE_REPORT else None
        counted = [listed, daily_counts(listed)] if listed else []
        counted += [daily_counts(sheet)] if layout.table is VEHICLE_STATUS else []
    except UnreadableError as error:
        at = layout.positions.get("Date", min(layout.positions.values(), default=0))
        problem = grid.problem(
            "error", layout.header_row, at, error.fault, error.remedy, kind="unreadable-sheet"
        )
        problem = doubted(replace(problem, outcome="The sheet is set aside."), grid, layout)
        tables.unread.append(Unread(grid, layout, problem))
        tables.problems[before:] = [tables.unread[-1].problem]
    else:
        tables.sheets += [sheet, *counted]
        tables.problems += column_notes(sheet)
        take_answer(sheet)


def _apart_from_mappings(
    grids: Sequence[Grid], options: ReadOptions, tables: Tables
) -> tuple[list[Grid], list[Renames]]:
    """The grids that may hold data, and the renames for each.

    Flags count most, then a Mapping in the grid's own file, then any other that was given, and
    last any that lies beside the file.
    """
    data, problems = [], tables.problems
    for grid in grids:
        if not (grid.filled(slice(1)).any() or grid.filled().any()) or header_of(grid):
            continue
        if layout := mapping_layout(grid):
            tables.mapping += mapping_rows(grid, layout, problems)
        else:
            data.append(grid)
    given = list(tables.mapping)
    paths = {grid.path for grid in grids if grid.path}
    folders = dict.fromkeys(grid.path.parent for grid in data if grid.path)
    beside = {folder: _rows_beside(folder, paths, problems) for folder in folders}
    tables.mapping += [row for rows in beside.values() for row in rows]
    with_data = {grid.file for grid in data}
    found: list[Problem] = []
    renames = {}
    for file, path in {grid.file: grid.path for grid in data}.items():
        own = [row for row in given if row.grid.file == file]
        alone = [row for row in given if row.grid.file not in with_data]
        # Another workbook's Mapping serves only a file that has none of its own.
        others = [] if own or alone else given
        layers = [others, beside[path.parent] if path else [], alone, own]
        known = overlaid([*(renames_of(rows, {}, []) for rows in layers), options.renames])
        read = [renames_of(rows, known, found) for rows in layers]
        renames[file] = overlaid([*read, options.renames])
    if not data:
        renames_of(given, options.renames, found)
    problems += dict.fromkeys(found)
    return data, [renames[grid.file] for grid in data]


def _rows_beside(folder: Path, inputs: set[Path], problems: list[Problem]) -> list[MappingRow]:
    """Those of the Mapping files in a folder that were not themselves given."""
    rows = []
    for path in (it for it in mapping_files(folder) if it not in inputs):
        try:
            grids = _grids_in(path, path.name, ReadOptions(), problems)
        except CallError as error:
            problems.append(
                Problem("error", str(error), "", path.name, path.name, kind="unreadable-file")
            )
            continue
        own = [
            it
            for grid in grids
            if (at := mapping_layout(grid))
            for it in mapping_rows(grid, at, problems)
        ]
        if any(row.ours != UNDECIDED for row in own):
            fault = "This Mapping lies beside the data, and was used."
            remedy = "If it is not meant for this data, move it."
            problems.append(
                Problem("warning", fault, remedy, path.name, path.name, kind="mapping-beside-data")
            )
        rows += own
    return rows


def _may_be_durations(layout: Layout) -> bool:
    """A serial makes a Fleet, and with a date Work Orders, but they may label lengths of time."""
    if layout.named or not layout.others:
        return False
    if layout.table is WORK_ORDERS:
        return "Opened" in layout.exported and not layout.columns.keys() & {"Closed", "Work Order"}
    own = layout.columns.keys() - layout.exported
    return layout.table is FLEET and own <= {"Unit", "Equipment", "Serial"}


def _grids_in(path: Path, name: str, options: ReadOptions, problems: list[Problem]) -> list[Grid]:
    try:
        return _opened(path, name, options, problems)
    except UnreadableError as error:
        problems.append(
            Problem("error", error.fault, error.remedy, name, name, kind="unreadable-file")
        )
        return []


def _opened(path: Path, name: str, options: ReadOptions, problems: list[Problem]) -> list[Grid]:
    grids = _open(path, name, options, problems)
    return [replace(grid, path=path.parent.resolve() / path.name) for grid in grids]


def _open(path: Path, name: str, options: ReadOptions, problems: list[Problem]) -> list[Grid]:
    try:
        if path.stat().st_size > MAX_UNPACKED_BYTES:
            raise TOO_LARGE
        with path.open("rb") as stream:
            start = stream.read(4)
            if start in (ZIP, COMPOUND):
                return read_spreadsheet(path, name, start == ZIP, problems)
            data = b"".join([start, *islice(iter(partial(stream.read, _CHUNK), b""), _MOST_CHUNKS)])
    except FileNotFoundError:
        raise CallError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise CallError(
            f"{path} cannot be opened ({error.strerror}). Close it in any other program."
        ) from error
    return [read_text(data, name, lambda word: is_known(word, options.renames), problems)]
