"""Call a registered function as a spreadsheet would."""

from datetime import date

from readiness.addin.functions.cells import Block, Origin, serial
from readiness.addin.functions.registry import functions


def as_in_a_cell(value):
    """Every number is a float, and a date is its serial."""
    if isinstance(value, list | tuple):
        return [as_in_a_cell(each) for each in value]
    if isinstance(value, date):
        return serial(value)
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value


def call(name, *values, **named):
    """`call("RDY_FIT", rows, "p1")` gives one value, and without a figure a list of rows.

    A list of rows is a range at Sheet1!A1. In it None is a blank and "#N/A" an error cell.
    An error comes back equal to its text, such as "#VALUE!"; the figure "why" gives the reason.
    """
    function = functions()[name]
    names = [argument.name for argument in function.arguments]
    given = dict(zip(names[: len(values)], values, strict=True)) | named
    assert given.keys() <= set(names), f"{name} takes {names}"
    cells, reason = function.call([_block(given.get(each)) for each in names])
    assert "fault of its own" not in f"{reason}{cells[0][0]}", reason or cells
    return cells[0][0] if len(cells) == len(cells[0]) == 1 else cells


def _block(value):
    if value is None or isinstance(value, Block):
        return value
    return Block.of(as_in_a_cell(value), Origin("Sheet1" if isinstance(value, list) else ""))
