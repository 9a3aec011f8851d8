"""What every benchmark shares: timing against a peer in the same run, and the report's form."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from readiness.workbook.markdown import markdown_table

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"
_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


class NoDataError(Exception):
    """A benchmark's data is not there, so it is skipped."""


def public_data(name: str) -> Path:
    """A folder of the data that is kept beside the project and never in it."""
    if not (DATA / name).exists():
        raise NoDataError(f"it needs the public data in ../shared/data/{name}")
    return DATA / name


class Figure(NamedTuple):
    """A measurement. `met` is None where there is no target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


class Report(NamedTuple):
    """`more` are lines of Markdown that follow the figures."""

    title: str
    method: str
    figures: Sequence[Figure]
    more: Sequence[str] = ()

    def markdown(self) -> str:
        verdicts = {True: "met", False: "**missed**", None: ""}
        rows = ((*figure[:3], verdicts[figure.met]) for figure in self.figures)
        table = markdown_table(("", "Measured", "Target", ""), rows)
        return "\n".join([f"## {self.title}", "", self.method, "", *table, *self.more]).rstrip()


def best_times(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least processor seconds for each, taken in turn after one warm-up."""
    best = [float("inf")] * len(works)
    for turn in range(repeats + 1):
        for at, work in enumerate(works):
            start = time.process_time()
            work()
            if turn:
                best[at] = min(best[at], time.process_time() - start)
    return best


def cold(*arguments: object) -> tuple[float, float]:
    """Seconds and peak megabytes of a new Python process with these arguments (on Linux)."""
    elapsed, _, megabytes = _watched(arguments, dict(os.environ))
    return elapsed, megabytes


def cold_processor(*arguments: object, repeats: int = 1) -> tuple[float, float]:
    """As `cold`, in the least processor seconds: user plus system, with any children's.

    Python may keep compiled modules, as an installed copy does. The first run ever compiles them.
    """
    environment = {name: it for name, it in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment.setdefault("PYTHONPYCACHEPREFIX", str(ROOT / ".bytecode_cache"))
    return min(_watched(arguments, environment)[1:] for _ in range(repeats))


def _watched(
    arguments: Sequence[object], environment: dict[str, str]
) -> tuple[float, float, float]:
    command = [sys.executable, "-c", _WATCHER, sys.executable, *map(str, arguments)]
    elapsed, used, kilobytes = map(float, subprocess.check_output(command, env=environment).split())
    return elapsed, used, kilobytes * 1024 / 1e6


def measure_process(code: str, *arguments: object) -> tuple[float, float]:
    """The processor seconds from the code's `start`, and the peak megabytes, of a new process."""
    end = "print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    command = [sys.executable, "-c", f"import resource, sys, time\n{code}\n{end}"]
    seconds, kilobytes = subprocess.check_output([*command, *map(str, arguments)], cwd=ROOT).split()
    return float(seconds), int(kilobytes) * 1024 / 1e6
