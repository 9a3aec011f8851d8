"""The `readiness` command. Heavy libraries load only once a command needs them."""

import atexit
import gc
import io
import sys
import traceback
from typing import Annotated

import typer

from .. import __version__
from ..addin.error_text import own_fault, wants_traceback
from ..collector import seldom_collecting
from ..workbook.audience import Audience, speaking_to
from ..workbook.problems import CallError, DataError, besides_a_question
from . import addin, commands

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.add_typer(commands.commands)
app.add_typer(addin.commands)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"Readiness {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
    traced: Annotated[
        bool, typer.Option("--traceback", help="If a command fails, show where in the code.")
    ] = False,
) -> None:
    """From a workbook of daily mission-capable counts to a commander's briefing."""


def main(arguments: list[str] | None = None, audience: Audience = "prompt") -> None:
    """Exit 0 when done, 1 if the data is at fault, and 2 if the call is."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # On Windows, typer expands *.xlsx only if it is left to read sys.argv for itself.
    words = sys.argv if arguments is None else (arguments := list(arguments))
    traced = _take_traceback_flag(words) or wants_traceback()
    # Otherwise Python looks over every object once more as it exits.
    atexit.register(gc.freeze)
    with speaking_to(audience), seldom_collecting():
        try:
            app(arguments, prog_name="readiness")
        except Exception as error:
            if traced:
                traceback.print_exception(error)
            _report(error, traced, "--json" in words)
            sys.exit(2 if isinstance(error, CallError) else 1)


def _take_traceback_flag(words: list[str]) -> bool:
    """Whether --traceback was typed. It is removed, so that it may follow any command too."""
    end = words.index("--") if "--" in words else len(words)
    others = [word for word in words[:end] if word != "--traceback"]
    words[:end] = others
    return len(others) < end


def _report(error: Exception, traced: bool, as_json: bool) -> None:
    from ..report import terminal

    problems = error.problems if isinstance(error, DataError) else ()
    if isinstance(error, CallError | DataError):
        message = str(error)
    elif isinstance(error, MemoryError):
        message = "This computer ran out of memory. Try fewer or smaller files."
    else:
        message = f"{own_fault(error, traced)} Your files are unchanged."
    terminal.print_problems(besides_a_question(problems))
    terminal.print_message(message)
    if as_json:
        print(terminal.to_json({"error": message}, problems))
