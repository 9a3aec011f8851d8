"""Helpers that tests of every layer share."""

import contextlib
import io
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import pytest

from readiness.cli import main

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "sample_workbooks"
TANKS = SAMPLES / "olwell_tank_battalion.xlsx"


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    """Run the command in this process, as a user would."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["readiness", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as exit:
            status = exit.code or 0
    assert "fault of its own" not in err.getvalue(), err.getvalue()
    return Run(status, out.getvalue(), err.getvalue())


def shared(name):
    """A file of public data, which is kept beside the project and never in it."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"needs the public data file ../shared/data/{name}")
    return path


def soffice():
    return shutil.which("soffice") or pytest.skip("needs LibreOffice Calc")


def convert(files, kind, folder):
    """Have LibreOffice open, recalculate and save the files. Returns the new paths."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice(), profile, "--headless", "--convert-to", kind, "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / f"{Path(file).stem}.{kind}" for file in files]
