"""Run benchmarks, and with --write put their figures into the manual."""

import argparse
import importlib
import os
import pkgutil
import re

from .harness import ROOT, NoDataError


def main() -> None:
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    found = pkgutil.iter_modules([str(ROOT / "benchmarks")])
    known = [it.name for it in found if it.name != "harness" and not it.name.startswith("_")]
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)}; all by default")
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    for name in arguments.names or known:
        benchmark = importlib.import_module(f"benchmarks.{name}")
        try:
            report = benchmark.run()
        except NoDataError as reason:
            print(f"Skipped {name}: {reason}.\n", flush=True)
            continue
        page = ROOT / "docs" / getattr(benchmark, "PAGE", "benchmarks.md")
        section = f"{report.markdown()}\n\n`python -m benchmarks {name}`\n\n"
        print(section, flush=True)
        if arguments.write:
            parts = re.split(r"(?m)^(?=## )", page.read_text(encoding="utf-8").rstrip() + "\n\n")
            own = [at for at, part in enumerate(parts) if f"benchmarks {name}`" in part and at]
            at = own[0] if own else len(parts)
            parts[at : at + 1] = [section]
            page.write_text("".join(parts).rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
