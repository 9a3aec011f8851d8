"""When two spellings of a serial or a bumper number name one item."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from .fleet_names import could_be
from .record_links import FLEET_NAMES, codes, group_numbers, one_spelling, recoded

_MARKS = re.compile(r"[-‐‑‒–—−_ ./#]+")
_NOT_BETWEEN_DIGITS = re.compile(r"(?<!\d)-|-(?!\d)")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_LONG_NUMBER = 5
"""Two serials of one fleet do not share so many digits by chance."""


class _Use(NamedTuple):
    """A serial as it is written for one fleet, in so many `rows`. Fleet may have it `listed`."""

    unit: str
    equipment: str
    serial: str
    listed: bool
    rows: int


@lru_cache(maxsize=65_536)
def painted(serial: str) -> str:
    """A-11 and A 11 are A11. A mark between two digits is kept, since 1-11 is not 11-1."""
    key = serial.casefold()
    return _NOT_BETWEEN_DIGITS.sub("", _MARKS.sub("-", key)) or key


def bare(serial: str) -> str:
    """What is left without any mark or leading zero. Serials that differ here are two items."""
    return _LEADING_ZEROS.sub("", painted(serial).replace("-", ""))


def may_be_one(one: str, other: str) -> bool:
    """Whether either could be the other with its marks or its leading zeros left out."""
    keys = [_LEADING_ZEROS.sub("", painted(it)) for it in (one, other)]
    return bare(one) == bare(other) and (keys[0] == keys[1] or not all("-" in it for it in keys))


def one_serial_each(rows: pd.DataFrame, listed: pd.DataFrame) -> "pd.Categorical[str]":
    """The Serial of these rows, with each item spelled one way.

    Both frames have Unit, Equipment and Serial, on the same categories. The items that are `listed`
    keep their own spellings, and are never merged with each other.
    """
    serials = rows["Serial"].cat.categories
    family = pd.factorize(np.array([bare(it) for it in serials], object))[0]
    varies = np.bincount(family)[family] > 1
    spelled = codes(rows["Serial"]).copy()
    if not varies[spelled].any():
        return recoded(rows["Serial"], spelled)
    (own, which), (given, _) = (
        _uses(it[varies[codes(it["Serial"])]], it is listed) for it in (rows, listed)
    )
    families: dict[str, list[_Use]] = defaultdict(list)
    for use in (*given, *own):
        families[bare(use.serial)].append(use)
    usual = [_usual(use, families[bare(use.serial)]) for use in own]
    spelled[varies[spelled]] = serials.get_indexer(pd.Index(usual))[which]
    return recoded(rows["Serial"], spelled)


def one_serial_in_text(rows: pd.DataFrame, listed: pd.DataFrame) -> "pd.Series[str]":
    """As `one_serial_each`, for frames of plain text. Case alone makes no difference."""
    columns = [*FLEET_NAMES, "Serial"]
    spelled = [one_spelling([rows[it], listed[it]], str.casefold) for it in columns]
    own, given = (
        pd.DataFrame(dict(zip(columns, it, strict=True))) for it in zip(*spelled, strict=True)
    )
    return pd.Series(np.asarray(one_serial_each(own, given), object), rows.index, object)


def _uses(rows: pd.DataFrame, listed: bool) -> tuple[list[_Use], Sequence[int]]:
    """The distinct uses, and which of them each row is."""
    names = rows[[*FLEET_NAMES, "Serial"]]
    number = group_numbers(*(codes(names[it]) for it in names))
    _, first, counts = np.unique(number, return_index=True, return_counts=True)
    found = zip(*(names[it].array[first].tolist() for it in names), counts.tolist(), strict=True)
    uses = [_Use(unit, equipment, serial, listed, n) for unit, equipment, serial, n in found]
    return uses, number.tolist()


def _usual(use: _Use, family: Iterable[_Use]) -> str:
    """The one spelling that is listed for its fleet, or else the commonest there."""
    like = [it for it in family if could_be(use[:2], it[:2]) and may_be_one(use.serial, it.serial)]
    same = [it for it in like if painted(it.serial) == painted(use.serial)]
    for uses in (same, like):
        if listed := {it.serial for it in uses if it.listed}:
            return listed.pop() if len(listed) == 1 else use.serial
    is_long = sum(map(str.isdigit, bare(use.serial))) >= _LONG_NUMBER
    if is_long and all(_are_alike(it, family) for it in like):
        same = like
    return min(same, key=lambda it: (-it.rows, it.serial)).serial


def _are_alike(use: _Use, family: Iterable[_Use]) -> bool:
    """123456 could be 12-3456 or 123-456, which are not each other."""
    return all(may_be_one(use.serial, it.serial) for it in family if could_be(use[:2], it[:2]))
