"""What a tracker's labels and cells seem to be: a company, a type, a count's name, a slant."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import Any

from ...schema import Column, Kind
from ...tables import DAILY_STATUS, VEHICLE_STATUS
from ..columns import keys_of
from ..samples import is_nothing, meanings
from ..text import clean, fold
from ..values import NOTHING

AUTHORISED, RATE = "Authorised", "Rate"
"""Measures that stand among the counts, and are not used."""

STATES = ("MC", "FMC", "PMC", "NMC", "NMCM", "NMCS")
"""The counts that change from day to day."""

_PHONETIC = "alpha|alfa|bravo|charlie|delta|echo|foxtrot|fox|golf|hotel|india|juliet|kilo|lima"
_KINDS = "co|coy|cmpy|company|btry|bty|battery|trp|troop|sqn"
_STAFFS = "hhc|hhb|hht|hhd|hsc|fsc|fst"
_COMPANY = re.compile(
    rf"(?<![\w'’])(?:(?P<a>[a-z]|{_PHONETIC}|hq|h&s|wpns|weapons)[ .-]+(?:{_KINDS})"
    rf"|(?P<b>{_STAFFS})|(?:{_KINDS})[ .-]+(?P<c>[a-z])|(?P<d>[a-k])(?=/\d+-\d+)"
    r"|(?P<e>\d)\.? ?(?:kp|kompanie)|(?P<f>[a-h])(?:co|trp|btry))(?![\w'’])",
    re.IGNORECASE,
)
_BARE_COMPANY = re.compile(rf"(?P<a>[a-z]|{_PHONETIC}|hq)", re.IGNORECASE)
_UIC = re.compile(r"W[A-Z0-9]{3}([A-Z])0")
_BATTALION = re.compile(
    r"(?<![\w-])(?:\d{1,2}[-/]\d{1,3}(?:st|nd|rd|th)? ?"
    r"(?:AR|ARMOR|IN|INF|CAV|FA|FAR|AV|AVN|ADA|EN|CAB|PIR|BN)"
    r"|\d{1,3}(?:st|nd|rd|th|d)? ?(?:BSB|BEB|CSSB|DSSB|ASB|BN|Battalion))\b",
    re.IGNORECASE,
)
_MODEL = re.compile(
    r"(?<![\w-])(?:M\d{1,4}A\d\w*|M\d{3,4}\w*|M88|[ACHMOU]H-?\d\d[A-Z]?|[CF]-\d{2,3}[A-Z]?"
    r"|HMMWV|JLTV|LMTV|FMTV|MTV|HEMTT|PLS|MRAP|AMPV|BFV|HIMARS|MLRS|Abrams|Bradley|Stryker"
    r"|Paladin)s?(?![\w-])",
    re.IGNORECASE,
)
_KIND_OF_ITEM = re.compile(
    r"\b(tank|truck|track|wheel|trailer|howitzer|gun|generator|helicopter|aircraft|mortar)s?\b",
    re.IGNORECASE,
)
_ECHELONS = "bn|btn|battalion|bde|brigade|sqdn|squadron|regt|regiment|tf|task force|unit|fleet"
_WHOLE = re.compile(
    rf"(({_ECHELONS}) ?)?(all( \w+)?|everything|overall|combined|consolidated|aggregate"
    r"|roll[- ]?up|summary|tot|ttl|totals?)?",
    re.IGNORECASE,
)
_CLASS = re.compile(
    r"(combat|pacing|tracked|wheeled|ground|tactical)( (vehicle|system|item|fleet|power)s?)?"
    r"|tracks|wheels|vehicles|systems|equipment|rolling stock",
    re.IGNORECASE,
)
_SAYS_COMPANY = re.compile(rf"\b({_KINDS}|plt|platoon|det|detachment)\b", re.IGNORECASE)
_KINDS_APART = ("btry|bty|battery", "trp|troop", "co|coy|company")
_SLANT = re.compile(r"'?(\d+(?: ?(?:/|\\|of) ?\d+){1,4})(?: ?[(=]? ?[\d.,]+ ?%\)?)?")
_SPARE_MEASURES = {
    **dict.fromkeys(keys_of("AUTH|Authorized|Authorised|Auth Qty|Qty Auth|MTOE|Soll"), AUTHORISED),
    **dict.fromkeys(keys_of("OR|OR Rate|Rate|Readiness Rate|Percent|PCT"), RATE),
}
_ASIDE = re.compile(r"\(.*?\)")
_WEEKDAYS = keys_of(
    "M|T|W|R|F|S|Mo|Tu|We|Th|Fr|Sa|Su|Mon|Tue|Tues|Wed|Thu|Thur|Thurs|Fri|Sat|Sun|Monday|Tuesday"
    "|Wednesday|Thursday|Friday|Saturday|Sunday"
)

status_of = lru_cache(maxsize=4096)(meanings(VEHICLE_STATUS["Status"]))


def key_of(cell: Any) -> str:
    """The folded text of a cell, or "" for a number or a date."""
    return fold(cell) if isinstance(cell, str) else ""


def mostly(cells: Iterable[Any], test: Callable[[Any], object]) -> bool:
    """Whether more than half of the cells that hold anything pass."""
    passed = [bool(test(cell)) for cell in cells if cell != "" and not is_nothing(cell)]
    return 2 * sum(passed) > len(passed)


def spellings_of(column: Column) -> frozenset[str]:
    return _keys(column.name, column.aliases, column.exports)


@cache
def _keys(*lists: str) -> frozenset[str]:
    return frozenset(key for words in lists for key in keys_of(words))


@cache
def _measures() -> dict[str, str]:
    counts = (column for column in DAILY_STATUS.columns if column.kind is Kind.COUNT)
    named = {fold(spelling): it.name for it in counts for spelling in it.spellings}
    return {key: name for key, name in named.items() if len(key) > 1} | _SPARE_MEASURES


@lru_cache(maxsize=65_536)
def measure_of(cell: Any) -> str:
    """The count that a label names, such as On Hand for "O/H". For any other, ""."""
    if not isinstance(cell, str) or not cell:
        return ""
    if "%" in cell and not re.search(r"\d", cell) and len(cell) < 16:
        return RATE
    return _measures().get(key_of(cell)) or _measures().get(key_of(_ASIDE.sub("", cell)), "")


@lru_cache(maxsize=65_536)
def label_and_measure(cell: Any) -> tuple[str, str]:
    """From "A CO FMC" or "O/H M1A2", the fleet's label and the count's. Either may be ""."""
    if measure_of(cell):
        return "", cell
    words = re.split(r"[ _:]+| - ", clean(cell)) if isinstance(cell, str) else []
    for size in range(min(len(words) - 1, 3), 0, -1):
        for label, measure in ((words[:-size], words[-size:]), (words[size:], words[:size])):
            name = " ".join(measure)
            if measure_of(name) and key_of(name) != "total" and (size == 1 or "%" not in name):
                return " ".join(label).strip(" -"), name
    return clean(cell), ""


def slant_of(cell: Any) -> tuple[int, ...]:
    """The numbers in "52/58", or none."""
    match = _SLANT.fullmatch(clean(cell)) if isinstance(cell, str) and len(cell) < 40 else None
    return tuple(map(int, re.findall(r"\d+", match[1]))) if match else ()


def is_typed(cell: Any) -> bool:
    """Whether a cell holds more than a blank, a dash or N/A. An error counts, to be reported."""
    return not isinstance(cell, str) or (cell != "" and clean(cell).lower() not in NOTHING)


def is_bumper(cell: Any) -> bool:
    text = clean(cell)
    return any(map(str.isdigit, text)) and len(text.split()) < 3 and "%" not in text


def is_weekday(cell: Any) -> bool:
    return key_of(cell) in _WEEKDAYS


def _spaced(text: Any) -> str:
    return clean(text).replace("_", " ") if isinstance(text, str) else ""


def _only(pattern: re.Pattern[str], text: Any) -> str:
    found = {fold(match[0]): match[0] for match in pattern.finditer(_spaced(text))}
    return next(iter(found.values())) if len(found) == 1 else ""


def company_in(text: Any) -> str:
    """The one company, battery or troop that a title or a name speaks of, or ""."""
    text = _spaced(text)
    if len(text) > 1 and _BARE_COMPANY.fullmatch(text):
        return text
    found = _only(_COMPANY, text)
    # In a sentence, "a company" is any company.
    return "" if found.startswith("a ") and len(text.split()) > 4 else found


def company_letter(name: Any) -> str:
    """What "A", "A CO", "Alpha" and the code WXYZA0 have in common. For no company, ""."""
    text = _spaced(name)
    if uic := _UIC.fullmatch(text):
        return "hq" if uic[1] == "T" else uic[1].lower()
    if not (match := _BARE_COMPANY.fullmatch(text) or _COMPANY.search(text)):
        return ""
    word = next(filter(None, match.groups())).lower()
    if word.startswith(("hh", "hs", "h&")):
        return "hq"
    return word[0] if word in _PHONETIC.split("|") else word


def is_company(name: Any) -> bool:
    """Whether a name is one such as HHC, Alpha or Hammer CO."""
    return bool(company_letter(name) or _SAYS_COMPANY.search(_spaced(name)))


def is_same_name(one: str, other: str) -> bool:
    """Whether two names differ only in marks and spaces, or are one company's: Alpha and A CO."""
    is_alike = fold(one) == fold(other) and re.findall(r"\d+", one) == re.findall(r"\d+", other)
    return is_alike or _is_same_company(one, other)


def _is_same_company(one: str, other: str) -> bool:
    """Whether two names say nothing but one company's letter, and any battalion, in two ways."""
    names = [_spaced(one), _spaced(other)]
    bare = [_BATTALION.sub("", it).strip(" ,./") for it in names]
    if not all(any(form.fullmatch(it) for form in (_BARE_COMPANY, _COMPANY, _UIC)) for it in bare):
        return False
    homes = {fold(battalion_in(it)) for it in names} - {""}
    kinds = [it for it in _KINDS_APART if re.search(rf"({it})\b", " ".join(bare), re.IGNORECASE)]
    return len(homes) < 2 and len(kinds) < 2 and company_letter(bare[0]) == company_letter(bare[1])


def battalion_in(text: Any) -> str:
    return _only(_BATTALION, text)


def model_in(text: Any) -> str:
    """The one model of equipment that a title or a name speaks of, or ""."""
    return _only(_MODEL, text)


def is_equipment(text: Any) -> bool:
    return bool(model_in(text) or _KIND_OF_ITEM.search(_spaced(text)))


def names_the_whole(name: Any) -> bool:
    """Whether a name is one such as BN, All or Roll-up."""
    text = _spaced(name).strip(" :.")
    return bool(text and _WHOLE.fullmatch(text))


def names_an_echelon(name: Any) -> bool:
    """Whether a name is one such as BN, which is a total only as a rule."""
    return bool(re.fullmatch(_ECHELONS, _spaced(name).strip(" :."), re.IGNORECASE))


def names_a_class(name: Any) -> bool:
    """Whether a name is one such as Tracks or Combat power, which may cover several types."""
    return bool(_CLASS.fullmatch(_spaced(name).strip(" :.")))
