"""The values that a scenario's cells hold as text: times of day, weekdays and distributions."""

import re
from collections.abc import Iterable

from ..problems import UnreadableError
from ..reading.numbers import parse_number
from ..reading.text import fold

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d )?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?|(\d\d?)(\d\d)"
)
_CALL = re.compile(r"([a-z -]+?) ?\((.*)\)", re.IGNORECASE)


def number(text: str, mark: str | None = None) -> float:
    """A number that Excel held as a number arrives with a point, so that is the usual mark."""
    return parse_number(text, mark if "," in text else ".")


def hour_of_day(text: str, mark: str | None = None) -> float:
    """8, 8.5, 08:30, 8:30 AM and 0830."""
    if match := _CLOCK.fullmatch(text.lower()):
        hours, minutes = int(match[1] or match[5]), int(match[2] or match[6])
        if match[4] and hours <= 12:
            hours = hours % 12 + 12 * (match[4] == "pm")
        hour = hours + minutes / 60 + float(match[3] or 0) / 3600 if minutes < 60 else -1
    else:
        hour = number(text, mark) if re.fullmatch(r"[\d.,]+", text) else -1
    # Excel stores 08:00 as a third, which is how it reads once the cell has lost its format.
    if not 0 <= hour <= 24 or (not match and 0 < hour < 1):
        raise UnreadableError("which is not a time of day", "Type it like 08:30.")
    return round(hour, 6) % 24


def weekdays(text: str) -> frozenset[int]:
    """Mon-Fri, "Sat, Sun" and the like, as numbers from 0 for Monday."""
    spans = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
    if fold(text) in ("", "all", "daily", "everyday"):
        return frozenset(range(7))
    days: set[int] = set()
    ranges = re.sub(r" ?[-–] ?| to ", "-", spans.get(fold(text), text.lower()))
    for part in re.split(r"[\s,;/&+]+", ranges.strip(" ,;")):
        first, last = (_weekday(name) for name in (part.split("-")[0], part.split("-")[-1]))
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def _weekday(name: str) -> int:
    for at, day in enumerate(_DAYS):
        if len(fold(name)) >= 2 and day.startswith(fold(name)):
            return at
    raise UnreadableError("which is not a list of weekdays", "Type it like Mon-Fri, or Sat Sun.")


def distribution(text: str) -> tuple[str, list[float]] | None:
    """The name and numbers of "weibull(0.9, 12)" or "weibull(0,9; 12)". None for other text."""
    match = _CALL.fullmatch(text)
    if not match:
        return None
    parts = re.split(r";" if ";" in match[2] else r", " if ", " in match[2] else ",", match[2])
    return fold(match[1]), [number(part.strip()) for part in parts]


def changes(text: str) -> list[tuple[str, str]]:
    """The names and values in "errors=0.5; fleet=+2"."""
    parts = re.split(r";|,(?=[^,;=]*[^\W\d][^,;=]*=)", text)
    pairs = [part.partition("=") for part in parts if part.strip()]
    if not pairs or any(not name.strip() or not value.strip() for name, _, value in pairs):
        raise UnreadableError("which is not NAME=VALUE", "Type it like: errors=0.5; fleet=+2")
    return [(name.strip(), value.strip()) for name, _, value in pairs]


def nearest(name: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not among those known."""
    from difflib import get_close_matches

    spellings = {fold(each): each for each in known}
    if close := get_close_matches(fold(name), spellings, 1):
        return f'Did you mean "{spellings[close[0]]}"?'
    names = list(spellings.values())
    return f"Use one of: {', '.join(names[:40])}{'…' if len(names) > 40 else '.'}"
