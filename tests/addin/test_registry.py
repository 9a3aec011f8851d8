"""What must hold for every declared function."""

import re

import pytest

from cell_calls import call
from readiness.addin.functions.cells import Error
from readiness.addin.functions.registry import functions
from readiness.addin.reference import reference
from support import ROOT

every_function = pytest.mark.parametrize("function", functions().values(), ids=functions())


@every_function
def test_the_example_gives_its_known_answer(function):
    example = function.example
    found = call(function.name, figure=example.figure, **example.arguments)
    assert example.agrees(found), call(function.name, figure="why", **example.arguments)


@every_function
def test_every_declared_figure_can_be_asked_for(function):
    for figure in function.figures:
        if "<" not in figure:
            found = call(function.name, figure=figure.upper(), **function.example.arguments)
            assert found is not Error.BAD_INPUT, figure
            assert isinstance(found, float | str)


@every_function
def test_the_table_is_a_labelled_rectangle(function):
    rows = call(function.name, **function.example.arguments)
    assert len({len(row) for row in rows}) == 1
    assert all(type(value) in (float, str, Error) for row in rows for value in row)
    assert any(all(type(it) is str for it in edge) for edge in (rows[0], [row[0] for row in rows]))


@every_function
def test_an_error_cell_in_any_argument_is_an_error(function):
    for argument in function.inputs:
        arguments = {**function.example.arguments, argument.name: [["#DIV/0!"]]}
        if function.name == "RDY_CHECK" and argument.takes.shape != "one":
            assert call(function.name, figure="errors", **arguments) != 0
        else:
            assert call(function.name, **arguments) is Error.BAD_INPUT, argument.name


@every_function
def test_the_declaration_fits_the_function_wizard(function):
    names = [argument.name for argument in function.arguments]
    assert re.fullmatch(r"RDY_[A-Z_]+", function.name)
    assert all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in names)
    assert len(set(names)) == len(names)
    assert len(names) + len("".join(names)) < 255
    for text in (function.help, *(argument.help for argument in function.arguments)):
        assert 0 < len(text) <= 255


def test_the_reference_is_current():
    written = (ROOT / "docs" / "functions.md").read_text(encoding="utf-8")
    assert written == reference(), "Run: python -m readiness.addin.reference docs/functions.md"
