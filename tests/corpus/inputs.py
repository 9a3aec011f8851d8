"""What the corpus is recorded over: the samples, the cases and the released workbooks."""

from generated.forces import force
from support import ROOT, SAMPLES

TESTS = ROOT / "tests"
_KEPT = {
    "sample": sorted(SAMPLES.glob("*.xlsx")),
    "format-1": sorted(TESTS.glob("compatibility/format-1/*.xlsx")),
    "format-2": sorted(TESTS.glob("compatibility/format-2/*.xlsx")),
    "export": sorted(TESTS.glob("exports/cases/*")),
    "tracker": sorted(TESTS.glob("trackers/cases/*")),
    "tidy": sorted(TESTS.glob("trackers/tidy/*")),
    "twenty": sorted(TESTS.glob("trackers/twenty/[0-9]*")),
}


def _kept(path):
    return lambda folder: sorted(path.iterdir()) if path.is_dir() else [path]


def _records(folder):
    company = force(1, "company")
    return company.write(folder, company.records)


INPUTS = {f"{group}-{it.stem}": _kept(it) for group, own in _KEPT.items() for it in own} | {
    "sample-synthetic_brigade": lambda folder: sorted(SAMPLES.glob("*brigade/*battalion.xlsx")),
    "generated-battalion": lambda folder: force(1).write(folder),
    "generated-company-records": _records,
}
"""By name, a function that gives the files. It may write them in the folder that it is given."""
