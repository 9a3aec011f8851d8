"""A briefing from a cold start: one fleet, a brigade, and ten times a brigade."""

import tempfile
from pathlib import Path

import pandas as pd

from readiness.sample_workbooks import TANKS
from readiness.sample_workbooks.hartmann import synthetic_records

from .harness import ROOT, Figure, Report, cold

_IMPORTS_ALONE = """
import jinja2, matplotlib.figure, numpy, pandas, python_calamine, rich.console, scipy.optimize
import scipy.special, typer, weasyprint, xlsxwriter
weasyprint.HTML(string="<p>One line").write_pdf()
"""
_ITEMS, _DAYS = 180, 730


def run() -> Report:
    with tempfile.TemporaryDirectory() as work:
        folder = Path(work)

        def brief(source: Path, repeats: int) -> tuple[float, float]:
            arguments = "-m", "readiness", "brief", source, "-o", folder / "briefing.pdf"
            return min(cold(*arguments) for _ in range(repeats))

        floor = min(cold("-c", _IMPORTS_ALONE) for _ in range(3))[0]
        one, one_memory = brief(ROOT / "sample_workbooks" / TANKS, 3)
        orders = _write(folder / "brigade", 30)
        brigade, memory = brief(folder / "brigade", 2)
        _write(folder / "tenfold", 300)
        tenfold, tenfold_memory = brief(folder / "tenfold", 1)
    method = (
        "Elapsed time and peak memory of a new process that writes the whole PDF. The floor only "
        "imports the same libraries and prints a one-line PDF. One fleet is the tank sample. The "
        f"brigade is synthetic CSV: 30 fleets, two years of counts, and {orders:,} work orders "
        "with their parts. The last row has 300 such fleets."
    )
    figures = [
        Figure(
            "One fleet",
            f"{one / floor:.2f} times the floor ({one:.1f} s)",
            "within 2.5 times",
            one <= 2.5 * floor,
        ),
        Figure("One fleet, memory", f"{one_memory:.0f} MB", "under 500 MB", one_memory < 500),
        Figure(
            "Brigade",
            f"{brigade / one:.1f} times one fleet ({brigade:.0f} s)",
            "within 8 times",
            brigade <= 8 * one,
        ),
        Figure("Brigade, memory", f"{memory:.0f} MB", "under 1 GB", memory < 1000),
        Figure(
            "Ten times the brigade",
            f"{tenfold / brigade:.1f} times the brigade ({tenfold_memory:,.0f} MB)",
            "within 12 times",
            tenfold <= 12 * brigade,
        ),
    ]
    return Report("The briefing", method, figures)


def _write(folder: Path, fleets: int) -> int:
    """Returns how many work orders there are."""
    made = [
        synthetic_records(
            f"Battalion {at // 5 + 1}",
            f"Type {'ABCDE'[at % 5]}",
            _ITEMS,
            _DAYS,
            at,
            prefix=f"{at}-",
        )
        for at in range(fleets)
    ]
    folder.mkdir()
    for table in ("status", "fleet", "orders", "parts"):
        pd.concat(getattr(it, table) for it in made).to_csv(folder / f"{table}.csv", index=False)
    return sum(len(it.orders) for it in made)
