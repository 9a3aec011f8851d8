"""How each row of Durations came out, from Failed, Censored or a column such as Status."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .own_columns import at_header, header_key, place_of
from .problems import UnreadableError
from .reading.dates import as_number
from .reading.distinct import Distinct
from .reading.flags import FLAG_WORDS, parse_flag
from .reading.outcomes import OUTCOME_WORDS, Outcome, outcome_parser
from .reading.rows import Sheet
from .reading.text import clean, fold, shown

_YES_IS_ENDED = re.compile(
    r"(final|end|life|item|unit|test|vital|event|failure)?(status|state|outcome)"
    r"|event(type|observed|flag|indicator)?|fail(ure)?(flag|indicator)?|ended|delta|dead|died|death"
    r"|for[sc]|f[sc]"
)
_YES_IS_RUNNING = re.compile(
    r"(is|still|right)?(censored|running|alive|working|survived|suspended|suspension)"
)
_CENSORING = re.compile(r"(typeof)?cens(or|oring|orship)?(type|code|flag|indicator|status)?")
_BLANK = ("", "na", "null", "nan", "none")
_REMEDY = "Give a Failed column: 1 if it ended, 0 if it is still running."


class Outcomes(NamedTuple):
    """`kinds` has each row's Outcome, or "". `worded` marks those that are more than yes or no."""

    header: str
    kinds: "pd.Series[Any]"
    worded: "pd.Series[bool]"


def names_outcome(header: str) -> bool:
    return any(
        it.fullmatch(header_key(header)) for it in (_YES_IS_ENDED, _YES_IS_RUNNING, _CENSORING)
    )


def read_outcomes(sheet: Sheet, groups: Sequence[str]) -> Outcomes:
    """Sets aside the rows whose outcome is unclear. `groups` are the columns to group by."""
    found = [_declared(sheet, name) for name in ("Failed", "Censored") if sheet.filled(name).any()]
    if [it.header for it in found] == ["Failed"] and "running" not in set(found[0].kinds):
        _doubt_blanks(sheet, found[0])
    found += _own(sheet, groups, quiet=bool(found))
    kinds, worded = pd.Series("", sheet.rows.index, object), pd.Series(False, sheet.rows.index)
    for it in found:
        both = (kinds != "") & (it.kinds != "")
        clash = (both & ((kinds == "running") != (it.kinds == "running"))).to_numpy()
        fault = f"{found[0].header} and {it.header} disagree."
        set_aside(sheet, clash, it.header, fault, "Correct one.")
        kinds, worded = kinds.mask(it.kinds != "", it.kinds), worded | it.worded
    return Outcomes(found[-1].header if found else "", kinds, worded)


def set_aside(
    sheet: Sheet, bad: Any, column: str, fault: str | Callable[[int], str], remedy: str
) -> None:
    """Set aside the good rows that are marked `bad`, with one message for many."""
    rows = sheet.labels(sheet.good & np.asarray(bad))
    worded = (lambda _: fault) if isinstance(fault, str) else fault
    sheet.report_rows(
        "error", rows, column, worded, remedy, at=place_of(sheet, column) or 0, kind="bad-duration"
    )


def _declared(sheet: Sheet, name: str) -> Outcomes:
    """The reader has made Failed or Censored a yes or no. A word such as Left says more."""
    column, flags = _column(sheet, name), sheet.rows[name]
    words = pd.Series([OUTCOME_WORDS.get(fold(cell), "") for cell in column.cells], dtype=object)
    words = words.iloc[column.codes].set_axis(flags.index)
    kinds = words.where(words.isin(["exact", "left", "interval"]), "ended")
    kinds = kinds.mask(flags == (name == "Censored"), "running").mask(flags.isna(), "")
    _doubt_unclear(sheet, name, flags.isna() & ~column.where(_is_blank))
    return Outcomes(name, kinds, words != "")


def _own(sheet: Sheet, groups: Sequence[str], quiet: bool) -> list[Outcomes]:
    """The user's own column of outcomes, known by its header or by its words.

    Beside Failed or Censored, which make this `quiet`, only one that says left or interval matters.
    """
    unread = []
    for header in sorted(sheet.others, key=lambda it: not names_outcome(it)):
        texts = [] if header in sheet.rows else _texts(sheet, header)
        words = {OUTCOME_WORDS.get(fold(text)) for text in texts}
        tells = None not in words and len(words) > 1 and words != {"left", "running"}
        spelled = any(len(text) > 1 for text in texts)
        if quiet:
            if words & {"left", "interval"} and (names_outcome(header) or (tells and spelled)):
                return [_read(sheet, header, outcome_parser(texts, parse_flag))]
        elif names_outcome(header) and 2 * sum(map(_is_understood, texts)) >= len(texts) > 0:
            return [_named(sheet, header, texts)]
        elif tells and spelled:
            return [_read(sheet, header, outcome_parser(texts, parse_flag))]
        elif texts and (tells or names_outcome(header)) and header not in groups:
            unread.append(header)
    for header in unread:
        fault = f'"{header}" is not read, so every duration is taken to have ended.'
        sheet.problems.append(
            at_header(sheet, header, fault, _REMEDY, fault, kind="outcome-column-unread")
        )
    return []


def _named(sheet: Sheet, header: str, texts: list[str]) -> Outcomes:
    """Numbers mean what the header makes them mean, and the reading is then stated."""
    numbers, censoring = set(map(as_number, texts)), bool(_CENSORING.fullmatch(header_key(header)))
    yes_is_running = censoring or bool(_YES_IS_RUNNING.fullmatch(header_key(header)))
    parse = outcome_parser(texts, _no_numbers if censoring else parse_flag, yes_is_running)
    if numbers == {1, 2} and header == "status" and "time" in sheet.others:
        # These are the very names and codes of R's survival package.
        parse = outcome_parser([], lambda cell: parse_flag(float(cell) - 1))
        fault = f'"{header}" is read as in R: 1 still running, 2 ended.'
        sheet.problems.append(
            at_header(sheet, header, fault, _REMEDY, fault, kind="outcome-read-as-in-r")
        )
    elif numbers <= {0, 1} and not censoring:
        ended, running = (0, 1) if yes_is_running else (1, 0)
        fault = f'"{header}" is read as {ended} ended, {running} still running.'
        sheet.problems.append(at_header(sheet, header, fault, _REMEDY, kind="outcome-assumed"))
    found = _read(sheet, header, parse)
    if not yes_is_running:
        _doubt_blanks(sheet, found)
    return found


def _no_numbers(cell: Any) -> float:
    """Under a header such as Censor, some programs write 1 for a failure and some write 0."""
    return parse_flag(cell if as_number(cell) is None else "?")


def _is_understood(text: str) -> bool:
    is_word = fold(text) in OUTCOME_WORDS or text.casefold() in FLAG_WORDS
    return is_word or as_number(text) in (0, 1, 2)


def _read(sheet: Sheet, header: str, parse: Callable[[Any], Outcome]) -> Outcomes:
    column = _column(sheet, header)
    kinds = np.full(len(column.cells), "", object)
    errors: dict[int, UnreadableError] = {}
    for at, cell in enumerate(column.cells):
        try:
            kinds[at] = "" if _is_blank(cell) else parse(cell)
        except UnreadableError as error:
            errors[at] = error
    if errors:
        codes, unclear = pd.Series(column.codes, sheet.rows.index), np.isin(column.codes, [*errors])

        def fault(row: int) -> str:
            return f'{header} is "{shown(column.cells[codes[row]])}", {errors[codes[row]].fault}.'

        set_aside(sheet, unclear, header, fault, next(iter(errors.values())).remedy)
        _doubt_unclear(sheet, header, unclear)
    worded = np.array([fold(cell) in OUTCOME_WORDS for cell in column.cells], bool)
    return Outcomes(
        header, *(pd.Series(it[column.codes], sheet.rows.index) for it in (kinds, worded))
    )


def _doubt_unclear(sheet: Sheet, header: str, unclear: Any) -> None:
    """One such row is a slip. More may be all those of one outcome, which would bend the fit."""
    if unclear.sum() > 1:
        doubt = f'{unclear.sum():,} rows are left out, since "{header}" is not understood.'
        sheet.problems.append(
            at_header(sheet, header, doubt, _REMEDY, doubt, kind="outcomes-not-understood")
        )


def _doubt_blanks(sheet: Sheet, column: Outcomes) -> None:
    """Where only the failures are marked, a blank may well be one that is still running."""
    unbounded = sheet.good & ~sheet.filled("Lower") & ~sheet.filled("Upper")
    if (column.kinds[unbounded] == "").any():
        fault = f'Where "{column.header}" is blank, the duration is taken to have ended.'
        sheet.problems.append(
            at_header(
                sheet, column.header, fault, "Fill in every row.", fault, kind="outcome-blank"
            )
        )


def _column(sheet: Sheet, header: str) -> Distinct:
    return Distinct.of(sheet.grid.column(place_of(sheet, header) or 0)[sheet.rows.index])


def _texts(sheet: Sheet, header: str) -> list[str]:
    """The column's first distinct cells that are not blank."""
    return [clean(cell) for cell in _column(sheet, header).cells[:200] if not _is_blank(cell)]


def _is_blank(cell: Any) -> bool:
    return clean(cell).casefold().strip("-–—").replace("/", "") in _BLANK
