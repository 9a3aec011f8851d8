"""Runs inside LibreOffice, on its own Python, and passes each call to Readiness as a line of JSON.

It is copied into the extension, so it imports nothing from this package.
"""

import json
import os
import struct
import subprocess
import threading
from functools import partial
from pathlib import Path
from typing import Any

import uno
import unohelper
from org.readiness import XFunctions

_FOLDER = Path(uno.fileUrlToSystemPath(__file__) if "://" in __file__ else __file__).parent
_SETUP = json.loads((_FOLDER / "setup.json").read_text(encoding="utf-8"))
_ERROR_CODES = {"#VALUE!": 519, "#NUM!": 503, "#N/A": 32767}
_NO_SERVER = "Readiness could not start Python. Run: readiness addin check --libreoffice"


class _Server:
    """One process for as long as LibreOffice runs. It ends when its input closes."""

    def __init__(self) -> None:
        self._process: Any = None
        self._lock = threading.Lock()

    def ask(self, request: Any) -> Any:
        """None if Python cannot be started, or died while it worked."""
        with self._lock:
            try:
                if self._process is None or self._process.poll() is not None:
                    self._process = self._start()
                self._process.stdin.write(json.dumps(request).encode() + b"\n")
                self._process.stdin.flush()
                return json.loads(self._process.stdout.readline())
            except (OSError, ValueError):
                return None

    @staticmethod
    def _start() -> Any:
        # LibreOffice points these variables at its own Python.
        environment = {key: it for key, it in os.environ.items() if not key.startswith("PYTHON")}
        return subprocess.Popen(
            _SETUP["command"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=_FOLDER,
            env={**environment, **_SETUP["environment"]},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


_server = _Server()


def _packed(value: Any) -> Any:
    """Values, and a range's sheet, row and column. A whole column ends where the data does."""
    if not hasattr(value, "getRangeAddress"):
        return None if value is None else [value]
    area, sheet = value.getRangeAddress(), value.getSpreadsheet()
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.getRangeAddress()
    right = max(min(area.EndColumn, end.EndColumn) - area.StartColumn, 0)
    bottom = max(min(area.EndRow, end.EndRow) - area.StartRow, 0)
    rows = [
        [_error_text(value, row, at) if cell is None else cell for at, cell in enumerate(cells)]
        for row, cells in enumerate(
            value.getCellRangeByPosition(0, 0, right, bottom).getDataArray()
        )
    ]
    return [rows, sheet.getName(), area.StartRow, area.StartColumn]


def _error_text(area: Any, row: int, column: int) -> str:
    """In English whatever the language, so that it is known for an error."""
    code = area.getCellByPosition(column, row).getError()
    known = {number: text for text, number in _ERROR_CODES.items()}
    return {**known, 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!"}.get(code, "#ERROR!")


def _shown(cell: Any) -> Any:
    """Calc keeps an error as a NaN that carries the error's code."""
    if isinstance(cell, dict):
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _ERROR_CODES[cell["error"]]))[0]
    return cell


def _call(name: str, document: Any, *values: Any) -> Any:
    from_1904 = document.getPropertyValue("NullDate").Year == 1904
    rows = _server.ask([name, from_1904, [_packed(value) for value in values]])
    if rows is None:
        rows = [[_NO_SERVER if "why" in values else {"error": "#VALUE!"}]]
    return tuple(tuple(map(_shown, row)) for row in rows)


class Functions(unohelper.Base, XFunctions):  # type: ignore[misc]
    def __init__(self, context: Any) -> None:
        for method, name in _SETUP["methods"].items():
            setattr(self, method, partial(_call, name))


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, _SETUP["service"], (_SETUP["service"],))
