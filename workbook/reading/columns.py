"""Which column of a table each header in a row stands for."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from ..malfunction_codes import codes_in
from ..schema import Column, Kind, Table
from ..tables import VEHICLE_STATUS, WORK_ORDERS, exports
from ..tables.records import MALFUNCTION_CODE
from .dates import as_number, is_placeholder
from .flags import FLAG_WORDS
from .grid import Grid
from .renames import Renames, factor_parts, translations, value_key
from .samples import Sample, is_date, meanings, sample_of, share
from .text import clean, fold

_ASIDE = re.compile(r"[(\[][^%]*?[)\]]")
_OWN_NAME, _ALIAS, _WITH_ASIDE = 0, 1, 1_000
_TOO_COMMON = {"Status", "Expected"}
"""Lists of every kind have these, so they do not show which table a sheet is."""
_MEASURES = {"h", "hr", "hrs", "min", "std", "ea", "st", "pc"}


@cache
def keys_of(headers: str) -> dict[str, int]:
    """Each of a declared list of headers, folded, with its place in the list."""
    return {fold(header): at for at, header in enumerate(headers.split("|")) if header}


class Header(NamedTuple):
    """`text` is as renamed. `key` is it folded, and `bare_key` so without any aside in brackets."""

    at: int
    text: str
    key: str
    bare_key: str
    renamed: bool = False


@dataclass
class Layout:
    """Where a table's columns stand in a grid.

    `headers` has every header, as renamed. `rivals` are second columns for the same name, and
    `others` are not the table's. `exported` names the columns known only by another system's
    header. `standbys` are further dates that stand in for a blank one, and `clocks` leads from the
    position of a date to that of its time of day.
    """

    table: Table
    header_row: int
    named: bool
    columns: dict[str, Column] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    rivals: dict[int, str] = field(default_factory=dict)
    others: dict[int, str] = field(default_factory=dict)
    headers: dict[int, str] = field(default_factory=dict)
    exported: set[str] = field(default_factory=set)
    standbys: dict[str, list[int]] = field(default_factory=dict)
    clocks: dict[int, int] = field(default_factory=dict)
    renames: Renames = field(default_factory=dict)

    @property
    def missing(self) -> list[str]:
        """The fewest columns that would make the table usable."""
        if any(self.columns.keys() >= set(need) for need in self.table.last_resorts):
            return []
        lacking = ([name for name in need if name not in self.columns] for need in self.table.needs)
        return min(lacking, key=len)

    @property
    def strength(self) -> tuple[int, bool]:
        telling = self.columns.keys() - (_TOO_COMMON - {*self.table.needs[0]})
        return len(telling) + 2 * self.named + (not self.missing), not self.missing

    def header(self, name: str) -> str:
        return self.headers[self.positions[name]]

    def is_loose(self, name: str) -> bool:
        """Whether the column is known only by a header that other kinds of list have too."""
        return name in self.exported and fold(self.header(name)) in keys_of(exports.LOOSE)

    def place(self, name: str, at: int) -> None:
        self.columns[name], self.positions[name] = self.table[name], at
        self.others.pop(at, None)

    def drop(self, name: str) -> None:
        """Leave a column unused."""
        for at in (self.positions.pop(name), *self.standbys.pop(name, [])):
            if at not in self.positions.values():
                self.others[at] = self.headers[at]
        del self.columns[name]
        self.exported.discard(name)
        self.others = dict(sorted(self.others.items()))


def headers_in(cells: list[Any], renames: Renames) -> list[Header]:
    """A renamed header displaces a column that bears the name already. One ignored is ""."""
    texts = [(at, clean(cell)) for at, cell in enumerate(cells) if isinstance(cell, str) and cell]
    mapped = {fold(renames[key]) for _, text in texts if (key := fold(text)) in renames}
    headers = []
    for at, text in texts:
        if not (key := fold(text)):
            continue
        if key in renames:
            headers.append(Header(at, renames[key], fold(renames[key]), "", renamed=True))
        elif key in mapped:
            headers.append(Header(at, text, "", ""))
        else:
            headers.append(Header(at, text, key, fold(_ASIDE.sub("", text))))
    return headers


class _Claim(NamedTuple):
    rank: int
    at: int
    column: Column
    exported: bool = False


@cache
def _spellings(table: Table) -> dict[str, Column]:
    return {fold(spelling): column for column in table.columns for spelling in column.spellings}


def has_any_of(table: Table, headers: list[Header]) -> bool:
    """Whether `match` could find any of the table's columns."""
    keys = [key for it in headers for key in (it.key, it.bare_key)]
    return table.takes_factors or not _spellings(table).keys().isdisjoint(keys)


def match(table: Table, row: int, headers: list[Header], named: bool) -> Layout:
    """By the table's own names and their synonyms."""
    claims = [claim for header in headers if (claim := _own_claim(table, header))]
    return _settled(Layout(table, row, named), headers, claims)


def _own_claim(table: Table, header: Header) -> _Claim | None:
    """A column's own name beats a synonym, and a synonym beats a name with an aside."""
    spellings = _spellings(table)
    if table.takes_factors and factor_parts(header.text):
        return _Claim(_OWN_NAME, header.at, Column(header.text, Kind.FACTOR, "", minimum=None))
    if column := spellings.get(header.key):
        own = header.renamed or header.key == fold(column.name)
        return _Claim(_OWN_NAME if own else _ALIAS, header.at, column)
    column = spellings.get(header.bare_key)
    return _Claim(_WITH_ASIDE, header.at, column) if column else None


def _settled(layout: Layout, headers: list[Header], claims: list[_Claim]) -> Layout:
    """Each column goes to its best claim. Serial chooses first, since it may take "Equipment"."""
    layout.headers = {header.at: header.text for header in headers}
    ranks: dict[str, int] = {}
    used: set[int] = set()
    for rank, at, column, exported in sorted(
        claims, key=lambda claim: (claim.column.name != "Serial", *claim[:2])
    ):
        name = column.name
        if at in used:
            continue
        if name not in ranks:
            ranks[name], layout.columns[name], layout.positions[name] = rank, column, at
            layout.exported |= {name} if exported else set()
        elif rank == ranks[name] and column.kind is not Kind.NOTE and not exported:
            layout.rivals[at] = name
        elif ranks[name] != _OWN_NAME and _can_stand_by(column, layout.headers[at]):
            layout.standbys.setdefault(name, []).append(at)
        else:
            continue
        used.add(at)
    order = sorted(ranks, key=lambda name: (ranks[name] != _OWN_NAME, layout.positions[name]))
    layout.positions = {name: layout.positions[name] for name in order}
    layout.others = {at: text for at, text in layout.headers.items() if text and at not in used}
    return layout


def _can_stand_by(column: Column, header: str) -> bool:
    """A date that may be no more than a plan must not close an order that is open."""
    vague = column.name == "Closed" and fold(header) in keys_of(exports.LOOSE)
    return column.kind is Kind.MOMENT and fold(header) in keys_of(column.exports) and not vague


class ExportRow:
    """A row of headers that may be another system's. Such a header counts if its values fit it."""

    def __init__(self, grid: Grid, row: int, headers: list[Header], renames: Renames) -> None:
        self.grid, self.row, self.headers, self.renames = grid, row, headers, renames
        self.sample = cache(lambda at: sample_of(grid, row, at))

    def values(self, at: int, column: Column) -> Sample:
        """As translated for that column."""
        own = translations(self.renames, column, self.grid.cell(self.row, at))
        found: Sample = Counter()
        for cell, count in self.sample(at).items():
            found[own.get(value_key(cell), cell) if own else cell] += count
        del found[""]
        return found

    def match(self, table: Table, named: bool) -> Layout:
        claims = [claim for header in self.headers for claim in self._claims(table, header)]
        claims = self._less_sparse_serials(claims)
        layout = _settled(Layout(table, self.row, named), self.headers, claims)
        if len(layout.exported) > 1:
            self._drop_false_names(layout)
        if table is WORK_ORDERS and "Status" in layout.columns:
            self._sort_out_status(layout)
        if table is WORK_ORDERS and MALFUNCTION_CODE.name not in layout.columns:
            self._find_malfunction_codes(layout)
        return layout

    def _claims(self, table: Table, header: Header) -> list[_Claim]:
        own = _own_claim(table, header)
        claims = [own] if own else []
        for column in () if header.renamed else table.columns:
            order = keys_of(column.exports)
            key = header.key if header.key in order else header.bare_key
            if key not in order:
                continue
            rank = 2 + order[key] + (0 if key == header.key else _WITH_ASIDE)
            if own and own.column is column:
                claims[0] = own._replace(rank=rank)
            elif self._fits(column, header):
                claims.append(_Claim(rank, header.at, column, exported=True))
        return claims

    def _fits(self, column: Column, header: Header) -> bool:
        values = self.values(header.at, column)
        if column.kind is Kind.MOMENT:
            if column.name == "Closed" and header.key in keys_of(exports.BACK_IN_SERVICE):
                return any("outofservice" in it.key for it in self.headers)
            blanks = keys_of(column.blanks)
            dated = Counter(
                {
                    it: n
                    for it, n in values.items()
                    if fold(it) not in blanks and not is_placeholder(it)
                }
            )
            return not dated or share(dated, is_date) > 0.5
        if column.kind is Kind.NUMBER:
            return share(values, lambda cell: as_number(cell) is not None) > 0.5
        if column.kind is Kind.FLAG:
            return self._tells_who_is_down(values, header)
        return bool(values) or not any(self.sample(it.at) for it in self.headers)

    def _tells_who_is_down(self, values: Sample, header: Header) -> bool:
        """A flag that is never set is one that nobody keeps."""
        if header.key in keys_of(exports.READINESS):
            translated = values != self.sample(header.at)
            return bool(values) and (translated or share(values, _is_yes_or_no) < 0.5)
        meaning = meanings(WORK_ORDERS["Deadlined"])
        return share(values, lambda cell: meaning(cell) is not None) > 0.8 and any(
            map(meaning, values)
        )

    def _less_sparse_serials(self, claims: list[_Claim]) -> list[_Claim]:
        """Of several columns that could be Serial, one that is mostly blank gives way."""
        serials = [it for it in claims if it.column.name == "Serial"]
        if len(serials) < 2 or any(it.rank == _OWN_NAME for it in serials):
            return claims
        filled = {it.at: self.sample(it.at).total() for it in serials}
        named = [it for it in serials if fold(self.grid.cell(self.row, it.at)) != "equipment"]
        # Beside a true serial, "Equipment" is the type, however well it is filled.
        most = max(filled[it.at] for it in named) if named else 0
        sparse = [it for it in serials if 2 * filled[it.at] < most or not filled[it.at]]
        return claims if len(sparse) == len(serials) else [it for it in claims if it not in sparse]

    def _drop_false_names(self, layout: Layout) -> None:
        """In SAP, "Equipment" is an item's number, and "Unit" is what an amount is counted in."""
        unrenamed = {it.at for it in self.headers if not it.renamed}
        at = layout.positions.get("Unit", -1)
        if at in unrenamed and share(self.sample(at), lambda cell: fold(cell) in _MEASURES) == 1:
            layout.drop("Unit")
        at = layout.positions.get("Equipment", -1)
        if (
            at in unrenamed
            and fold(layout.headers[at]) == "equipment"
            and "Serial" in layout.columns
        ):
            names, items = self.sample(at), self.sample(layout.positions["Serial"])
            numbered = share(names, lambda cell: re.fullmatch(r"\d{6,}", clean(cell))) > 0.9
            if numbered or len(names) >= max(0.9 * len(items), 4):
                layout.drop("Equipment")
                types = keys_of(exports.EQUIPMENT) | keys_of(layout.table["Equipment"].aliases)
                for other in [at for at, text in layout.others.items() if fold(text) in types][:1]:
                    layout.place("Equipment", other)
                    layout.exported.add("Equipment")

    def _find_malfunction_codes(self, layout: Layout) -> None:
        """A Failure Code that holds them is Malfunction Code. It may be Component as well."""
        for header in self.headers:
            if header.key in keys_of(exports.MAYBE_MALFUNCTION_CODE):
                values = self.values(header.at, MALFUNCTION_CODE)
                if share(values, lambda cell: codes_in(clean(cell))) > 0.5:
                    layout.place(MALFUNCTION_CODE.name, header.at)
                    layout.exported.add(MALFUNCTION_CODE.name)
                    return

    def _sort_out_status(self, layout: Layout) -> None:
        """A Status that says whether the item is down is Deadlined. It may be both."""
        at = layout.positions["Status"]
        values = self.values(at, WORK_ORDERS["Status"])
        of_order, of_item = meanings(WORK_ORDERS["Status"]), meanings(VEHICLE_STATUS["Status"])
        states = share(values, lambda it: not of_order(it) and (of_item(it) or fold(it) == "x"))
        if states <= share(values, lambda it: not of_order(it) and not of_item(it)) / 2:
            return
        if "Deadlined" not in layout.columns:
            layout.place("Deadlined", at)
        if not share(values, lambda it: of_order(it) and not of_item(it)):
            layout.drop("Status")


def _is_yes_or_no(cell: Any) -> bool:
    return as_number(cell) in (0, 1) or (fold(cell) in FLAG_WORDS and fold(cell) != "x")
