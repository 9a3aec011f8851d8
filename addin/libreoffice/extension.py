"""Make the LibreOffice extension from the function declarations."""

import json
import os
import sys
from importlib import resources
from pathlib import Path

from ... import __version__
from ..functions.arguments import Argument
from ..functions.registry import Function, functions
from ..packing import render, zipped

IDENTIFIER = "org.readiness.functions"
_SERVICE = "org.readiness.Functions"
_PARTS = {
    "META-INF/manifest.xml": "manifest.xml",
    **{it: it for it in ("description.xml", "components.xml", "functions.xcu", "readiness.idl")},
}


def _method(function: Function) -> str:
    return function.name.title().replace("_", "")


def stored_name(function: Function) -> str:
    """What the function is called inside a saved document."""
    return f"{_SERVICE}.{_method(function)}".upper()


def _parameter(argument: Argument) -> str:
    """IDL has reserved words, and rules about underscores."""
    return f"the{argument.name.title().replace('_', '')}"


def _as_range(argument: Argument) -> bool:
    """Calc tells where a range is, and lets its errors through, only if it is required."""
    return argument.takes.shape == "table" and not argument.optional


def build_extension() -> bytes:
    """For this computer only, since it records this Python."""
    values = {
        "functions": functions().values(),
        "method": _method,
        "parameter": _parameter,
        "as_range": _as_range,
        "service": _SERVICE,
        "identifier": IDENTIFIER,
        "version": __version__,
    }
    search = [
        it for it in os.environ.get("PYTHONPATH", "").split(os.pathsep) if Path(it).is_absolute()
    ]
    setup = {
        "command": [sys.executable, "-P", "-m", f"{__package__}.server"],
        "environment": {"PYTHONPATH": os.pathsep.join(search)},
        "service": _SERVICE,
        "methods": {_method(function): name for name, function in functions().items()},
    }
    parts = {name: render(__package__, source, values).encode() for name, source in _PARTS.items()}
    parts["component.py"] = (resources.files(__package__) / "component.py").read_bytes()
    return zipped({**parts, "setup.json": json.dumps(setup, indent=1).encode()})
