"""Counts, lists and fleets as they are written in a sentence."""

from collections.abc import Sequence


def plural(number: int, word: str) -> str:
    return f"{number:,} {word}{'' if number == 1 else 's'}"


def series(items: Sequence[str]) -> str:
    """ "A, B and C"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def some(names: Sequence[str], most: int = 5) -> str:
    """ "A, B, C and 12 more"."""
    if len(names) <= most:
        return series(names)
    return series([*names[:most], f"{len(names) - most:,} more"])


def as_clause(sentence: str) -> str:
    """With a small first letter, to follow a colon or another clause."""
    return sentence[0].lower() + sentence[1:]


def also_written(spelling: str, usual: str) -> str:
    return f'"{spelling}" is also written "{usual}", and is counted with it.'


def fleet_name(unit: str, equipment: str) -> str:
    return " · ".join(filter(None, [unit, equipment])) or "The fleet"
