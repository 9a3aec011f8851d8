"""All that the product says about one input, as lines that are easy to compare."""

import html
import json
import re
import zlib
from contextlib import suppress
from datetime import datetime
from unittest import mock

import time_machine

import readiness
from cell_calls import call
from readiness.addin.functions.registry import functions
from readiness.report import briefing as layout
from readiness.report import formats
from readiness.workbook.reading.files import ReadOptions, read_files
from readiness.workbook.reading.trackers.pieces import Reshaped
from support import run

TODAY = datetime(2026, 12, 18, 12)
"""Dates with no year, and dates in the future, are read by the clock. So the clock is stopped."""
COMMANDS = (
    *(["check"], ["status"], ["plan"], ["fit"], ["forecast"], ["backtest"], ["availability"]),
    *(["rates"], ["durations", "--resamples", 19], ["parts"], ["spares"], ["trend"], ["cox"]),
    *(["error-rates"], ["simulate", "--runs", 2, "--days", 10]),
)
_FUNCTIONS_OF = {
    "Daily Status": "FIT FORECAST PGOAL LEVERS BANKTIME CHECK STATUS PLAN",
    "Vehicle Status": "STATUS",
    "Deadline Report": "STATUS PLAN",
    "Work Orders": "AVAILABILITY RETURNS RATES TREND MCF POWERLAW OFFENDERS WEIBULL",
    "Durations": "WEIBULL PERCENTILE WITHIN SURVIVAL",
    "Events": "TREND MCF POWERLAW COX",
    "Parts": "PARTS",
    "Stock": "SPARES",
}
_LONGEST_LIST, _WIDEST_LINE = 4, 700
_LISTED_WHOLE = {"problems", "tables", "doubts", "actions", "totals"}


def of_input(files, folder):
    """`folder` is an empty one, for what the commands write."""
    with time_machine.travel(TODAY):
        lines, doubts = [], []
        for name, *flags in [*COMMANDS, ["scenario", "-o", folder / "scenario.xlsx"]]:
            done = run(name, *files, *flags, "--json")
            said = done.json if done.out else {"error": done.err}
            # Every command repeats the reader's problems, which `check` lists first.
            said["warnings"] = len(said.get("warnings", ()))
            if said.get("doubts") == doubts:
                del said["doubts"]
            doubts = said.get("doubts", doubts)
            lines += [f"== {name} (exit {done.status})", *_lines(said)]
        carried = run("new", folder / "new.xlsx", *(it for f in files for it in ("--from", f)))
        lines += [f"== new --from (exit {carried.status})", *carried.out.splitlines()[1:]]
        lines += ["== brief", *_briefing(files, folder), *_cells(files)]
    return [_without_folders(it, {folder, *(it.parent for it in files)}) for it in lines]


def of_examples():
    """Each cell function on its own example."""
    with time_machine.travel(TODAY):
        return [
            line
            for name, function in functions().items()
            for line in _called(name, **function.example.arguments)
        ]


def _without_folders(line, folders):
    for folder in folders:
        line = line.replace(f"{folder}/", "")
    return line.rstrip()


def _not_drawn(*given):
    return ""


def _briefing(files, folder):
    """The words of the printed pages, which are laid out but not drawn."""
    target = folder / "briefing.pdf"
    with (
        mock.patch.object(formats, "to_pdf", lambda page, engine: page.encode()),
        mock.patch.multiple(layout, outlook_chart=_not_drawn, plot_svg=_not_drawn),
    ):
        done = run("brief", *files, "-o", target)
    if done.status:
        return [f"Refused: {done.err.splitlines()[-1]}"]
    page = re.sub(r"(?s)<(style|svg)\b.*?</\1>", "", target.read_text(encoding="utf-8"))
    page = re.sub(r"</t[dh]>", " | ", " ".join(page.split()))
    page = re.sub(r"</(p|h\d|li|tr|div|header)>", "\n", page)
    lines = (" ".join(html.unescape(it).split()) for it in re.sub("<[^>]*>", "", page).split("\n"))
    return [it.replace(readiness.__version__, "VERSION") for it in lines if it]


def _cells(files):
    """The functions that take each table, on the first sheet that holds it and its first fleet."""
    lines, seen = [], set()
    for sheet in read_files(files, ReadOptions()).sheets:
        if sheet.counted or sheet.table.name in seen or not sheet.good.any():
            continue
        seen.add(sheet.table.name)
        grid = sheet.grid.sources[0] if isinstance(sheet.grid, Reshaped) else sheet.grid
        cells = [[None if it == "" else it for it in row] for row in grid.first_rows()]
        first = sheet.rows[sheet.good].iloc[0]
        fleet = " ".join(first.get(it, "") for it in ("Unit", "Equipment")).strip()
        for name in _FUNCTIONS_OF.get(sheet.table.name, "").split():
            function = functions()[f"RDY_{name}"]
            data, *others = function.inputs
            given = {
                it.name: function.example.arguments[it.name] for it in others if not it.optional
            }
            if fleet and name != "OFFENDERS" and any(it.name == "fleet" for it in others):
                given["fleet"] = fleet
            lines += _called(
                function.name, f" of {sheet.table.name}", **{data.name: cells}, **given
            )
    return lines


def _called(name, of="", **arguments):
    cells = call(name, **arguments)
    if not isinstance(cells, list):
        return [f"== {name}{of}", f"{cells}: {call(name, **arguments | {'figure': 'why'})}"]
    if len(cells) > 12 and not isinstance(cells[-1][0], str):
        return [f"== {name}{of}", *map(_text, [*cells[:2], cells[-1]]), _digest(cells)]
    return [f"== {name}{of}", *map(_text, cells)]


def _lines(value, path=""):
    """Plain values share a line. Of a long list, the first item is shown and the rest summed."""
    if len(text := _text(value)) < _WIDEST_LINE and path:
        return [f"{path}: {text}"]
    if isinstance(value, dict):
        nested = {key: it for key, it in value.items() if it and isinstance(it, dict | list)}
        plain = {key: it for key, it in value.items() if key not in nested}
        inner = (_lines(it, f"{path}.{key}".lstrip(".")) for key, it in nested.items())
        return [f"{path or '.'}: {_text(plain)}", *(line for each in inner for line in each)]
    if not isinstance(value, list):
        return [f"{path}: {text}"]
    if len(value) <= _LONGEST_LIST or (path in _LISTED_WHOLE and len(value) <= 40):
        return [line for at, it in enumerate(value) for line in _lines(it, f"{path}[{at}]")]
    if path == "fleets" and "nmc" in value[0]:
        rest = [f"{path}[{at}]: {_in_short(it)}" for at, it in enumerate(value) if at]
        return [*_lines(value[0], f"{path}[0]"), *rest]
    return [*_lines(value[0], f"{path}[0]"), f"{path}: {_digest(value)}"]


def _in_short(fleet):
    """A fleet of `status`, whose slant is worth a line of its own."""
    slant = "{unit} {equipment} {mc}/{on_hand}".format(**fleet)
    return f"{slant} {_digest(fleet)}"


def _digest(items):
    """A change to any value changes this: numbers by a weighted sum, and the rest by a checksum."""
    leaves = list(_leaves(items))
    numbers = [it for it in leaves if isinstance(it, float)]
    # The square root keeps one large number from hiding a change in the small ones.
    total = sum(
        (1 + at % 7) * abs(it) ** 0.5 * (1 if it > 0 else -0.5) for at, it in enumerate(numbers)
    )
    others = json.dumps([it for it in leaves if not isinstance(it, float)])
    checksum = "".join(chr(ord("g") + int(it, 16)) for it in f"{zlib.crc32(others.encode()):08x}")
    return f"({len(items)} in all, sum {total:.6g}, checksum {checksum})"


def _leaves(value):
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        for inner in value:
            yield from _leaves(inner)
    else:
        yield value if isinstance(value, int | float | None) else str(value)


def _text(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} {_text(it)}" for key, it in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{round(value, 9):.5g}"
    with suppress(TypeError):
        return json.dumps(value, ensure_ascii=False)
    return str(value)
