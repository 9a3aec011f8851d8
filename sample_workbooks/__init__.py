"""Sample workbooks. `python -m readiness.sample_workbooks FOLDER` makes them again."""

import importlib
import pkgutil


def all_workbooks() -> dict[str, bytes]:
    """Each sample's file name and contents, from every module here that has `workbooks()`."""
    made: dict[str, bytes] = {}
    for found in pkgutil.iter_modules(__path__):
        if not found.name.startswith("_"):
            made |= getattr(
                importlib.import_module(f"{__name__}.{found.name}"), "workbooks", dict
            )()
    return made
