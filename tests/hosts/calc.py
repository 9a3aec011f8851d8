"""A live LibreOffice Calc, with a profile and an extension folder of its own."""

import json
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

from readiness.addin.functions.cells import serial
from readiness.addin.libreoffice.install import desktop_environment

SYSTEM_PYTHON = "/usr/bin/python3"


def private_settings(folder):
    """LibreOffice takes these from the environment. The second is where root installs."""
    return {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES": (folder / "shared").as_uri(),
        "HOME": str(folder),
        "XDG_CONFIG_HOME": str(folder / "config"),
    }


class Calc:
    def __init__(self, process):
        self._process = process

    def do(self, *step):
        print(json.dumps(step, default=serial), file=self._process.stdin, flush=True)
        result, trouble = json.loads(self._process.stdout.readline())
        assert trouble is None, trouble
        return result

    def type(self, address, formula):
        """As for Excel, with commas between the arguments."""
        self.do("type", address, re.sub(r'("[^"]*")|,', lambda it: it[1] or ";", formula))

    def read(self, address):
        rows = self.do("read", address)
        return rows if ":" in address else rows[0][0]

    def result(self, formula, address="BA1"):
        self.type(address, formula)
        return self.read(address)

    def load(self, worksheet):
        """Type in everything on an openpyxl sheet."""
        self.do("open")
        rows = [
            [None if cell.data_type == "f" else cell.value for cell in row]
            for row in worksheet.iter_rows(1, worksheet.max_row, 1, worksheet.max_column)
        ]
        self.do("fill", f"A1:{worksheet.dimensions.split(':')[1]}", rows)
        for cell in (cell for row in worksheet.iter_rows() for cell in row):
            if cell.data_type == "f":
                is_array = not isinstance(cell.value, str)
                self.type(
                    *(cell.value.ref, cell.value.text)
                    if is_array
                    else (cell.coordinate, cell.value)
                )


@contextmanager
def running():
    command = [SYSTEM_PYTHON, "-P", Path(__file__).with_name("calc_driver.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=desktop_environment(), **pipes) as process:
        yield Calc(process)
