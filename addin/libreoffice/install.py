"""Add the extension to LibreOffice, remove it, or check it, with LibreOffice's own tools."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ...workbook.problems import CallError
from .extension import IDENTIFIER, build_extension

_SYSTEM_PATH = "/usr/bin"
_USUAL_FOLDERS = (
    r"C:\Program Files\LibreOffice\program",
    "/Applications/LibreOffice.app/Contents/MacOS",
    "/usr/lib/libreoffice/program",
)


def is_shared() -> bool:
    """LibreOffice lets root install only for every user."""
    return hasattr(os, "geteuid") and os.geteuid() == 0


def desktop_environment() -> dict[str, str]:
    """As if started from the desktop. LibreOffice's Python breaks if it finds another first."""
    environment = {key: it for key, it in os.environ.items() if not key.startswith("PYTHON")}
    if path_warning():
        environment["PATH"] = f"{_SYSTEM_PATH}:{environment['PATH']}"
    return environment


def path_warning() -> str:
    first = shutil.which("python3") if sys.platform == "linux" else None
    if first is None or Path(first).parent.resolve() == Path(_SYSTEM_PATH):
        return ""
    return (
        f"Start LibreOffice from the desktop, or with `PATH={_SYSTEM_PATH}:$PATH soffice`. From "
        f"this shell it would take {first} for its own Python, and could not load the functions."
    )


def run(tool: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    program = shutil.which(tool) or shutil.which(tool, path=os.pathsep.join(_USUAL_FOLDERS))
    if not program:
        raise CallError(f"LibreOffice's {tool} was not found. Install LibreOffice Calc.")
    try:
        return subprocess.run(
            [program, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env=desktop_environment(),
            timeout=300,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CallError(f"LibreOffice's {tool} would not run ({error}).") from error


def _unopkg(command: str, *arguments: str | Path) -> str:
    done = run("unopkg", command, *["--shared"] * is_shared(), *arguments)
    if done.returncode:
        said = " ".join(f"{done.stderr} {done.stdout}".split())
        raise CallError(f"LibreOffice refused ({said}). Close LibreOffice and try again.")
    return done.stdout


def is_installed() -> bool:
    return IDENTIFIER in _unopkg("list")


def install() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "readiness.oxt")
        path.write_bytes(build_extension())
        _unopkg("add", "--force", path)


def remove() -> bool:
    """Returns whether it was there."""
    if was_there := is_installed():
        _unopkg("remove", IDENTIFIER)
    return was_there
