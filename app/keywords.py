"""What the commands' keywords take.

A keyword's annotation is the one statement of its type, choices and range. `checked` holds a Python
caller to it, and the command line makes its flag from it.
"""

import inspect
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import wraps
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    ParamSpec,
    TypeVar,
    Union,
    get_args,
    get_origin,
)

from .addin.error_text import first_errors
from .workbook.audience import option
from .workbook.problems import CallError, DataError, UnreadableError, besides_a_question

Given = ParamSpec("Given")
Value = TypeVar("Value")


class Within(NamedTuple):
    """The range of a number, with both ends allowed."""

    low: int
    high: int | None = None


FileName = str | os.PathLike[str]
Day = str | date | int
Rate = str | float
Names = str | Sequence[str]
Seed = Annotated[int, Within(0)]
ItemModel = Literal["learned", "exponential", "gamma", "weibull", "lognormal"]
Model = Literal["best", "two-speed", "chain", "plain-chain", ItemModel]

_WORDS = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    date: "a date",
    os.PathLike: "a path",
    Sequence: "a list of those",
    Mapping: "a dict",
}


def keywords_of(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: it for name, it in parameters.items() if it.kind is it.KEYWORD_ONLY}


def alternatives(hint: Any) -> tuple[Any, ...]:
    """The types that an annotation allows."""
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def checked(function: Callable[Given, Value]) -> Callable[Given, Value]:
    """Refuse a keyword that its annotation does not allow, and give the rest as plain values."""
    keywords = keywords_of(function)

    @wraps(function)
    def call(*arguments: Given.args, **given: Given.kwargs) -> Value:
        for name in filter(keywords.__contains__, given):
            hint = keywords[name].annotation
            try:
                given[name] = conformed(given[name], hint)
            except ValueError:
                fault = f"{option(name)} is {given[name]!r}, and must be {in_words(hint)}."
                raise CallError(fault) from None
        try:
            return function(*arguments, **given)
        except DataError as error:
            for line in first_errors(besides_a_question(error.problems)):
                error.add_note(line)
            raise

    return call


def conformed(value: Any, hint: Any) -> Any:
    """Raises ValueError if the value is none of the things that the annotation allows."""
    value = _without_numpy(value)
    for kind in alternatives(hint):
        with suppress(ValueError):
            return _as_kind(value, kind)
    raise ValueError


def _without_numpy(value: Any) -> Any:
    if type(value).__name__ == "datetime64":
        return value.astype("M8[s]").item() or math.nan
    return value.tolist() if hasattr(value, "tolist") else value


def _as_kind(value: Any, kind: Any) -> Any:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is Annotated:
        number, (low, high) = _as_kind(value, parts[0]), parts[1]
        if low <= number <= (high or math.inf):
            return number
    elif origin is Literal:
        for choice in parts:
            if isinstance(value, str) and value.casefold() == choice.casefold():
                return choice
    elif origin is Mapping:
        if isinstance(value, Mapping):
            return {conformed(k, parts[0]): conformed(v, parts[1]) for k, v in value.items()}
    elif origin is Sequence:
        if isinstance(value, Sequence) and not isinstance(value, str | bytes):
            return [conformed(it, parts[0]) for it in value]
    elif origin in (int, float):
        is_number = isinstance(value, Integral if origin is int else Real)
        if is_number and not isinstance(value, bool) and abs(value) < math.inf:
            return origin(value)
    # pandas's NaT is a date, but is not equal to itself.
    elif isinstance(value, origin) and value == value:
        return value
    raise ValueError


def in_words(hint: Any) -> str:
    words: list[str] = []
    for kind in alternatives(hint):
        origin, parts = get_origin(kind) or kind, get_args(kind)
        if origin is Annotated:
            low, high = parts[1]
            words.append(f"{_WORDS[parts[0]]} from {low:,} {f'to {high:,}' if high else 'up'}")
        elif origin is Literal:
            words += map(repr, parts)
        elif origin is not NoneType:
            words.append(_WORDS[origin])
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def as_path(name: FileName) -> Path:
    # Path.expanduser would raise at Excel's lock files, whose names begin with a tilde.
    return Path(os.path.expanduser(name))  # noqa: PTH111


def listed(given: Value | Sequence[Value] | None) -> list[Value]:
    """The values of a keyword whose flag can be repeated."""
    if isinstance(given, Sequence) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def as_typed(given: Names | Mapping[str, Any] | None) -> list[str]:
    """NAME=VALUE for each entry of a dict. Text is in that form already."""
    if not isinstance(given, Mapping):
        return listed(given)
    return [f"{name}={_joined(listed(value))}" for name, value in given.items()]


def _joined(values: Iterable[Any]) -> str:
    return ";".join(("yes" if it else "no") if isinstance(it, bool) else str(it) for it in values)


def parsed(name: str, value: Any, parse: Callable[..., Value], *more: Any) -> Value | None:
    """A date or a rate, read as a cell would be."""
    if isinstance(value, datetime) and value.tzinfo:
        value = value.isoformat(" ", "seconds")
    try:
        return None if value is None else parse(value, *more)
    except UnreadableError as error:
        raise CallError(f'{option(name)} is "{value}", {error.fault}. {error.remedy}') from None
