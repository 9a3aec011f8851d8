"""The Jinja environment, in which a template can read the findings and do nothing else."""

import traceback
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, ChoiceLoader, FileSystemLoader, PackageLoader, StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from ..workbook.problems import CallError

_OPEN_PACKAGES = ("readiness", "builtins", "datetime", "jinja2", "markupsafe")


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Arrays and frames have methods that write files and run code, so they stay shut."""
        package = type(obj).__module__.partition(".")[0]
        return package in _OPEN_PACKAGES and super().is_safe_attribute(obj, attr, value)


def environment(folder: Path | None) -> ImmutableSandboxedEnvironment:
    """A template in the user's folder takes the place of ours of the same name."""
    loaders: list[BaseLoader] = [PackageLoader("readiness.templates", "")]
    if folder:
        loaders.insert(0, FileSystemLoader(folder.resolve(), encoding="utf-8-sig"))
    jinja = _Sandbox(
        loader=ChoiceLoader(loaders),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.filters["css_string"] = _css_string
    return jinja


def template_fault(error: Exception, folder: Path | None) -> CallError | None:
    """The error as its author needs it, if it arose in one of the user's templates."""
    if not folder:
        return None
    if isinstance(error, UnicodeDecodeError):
        return CallError(f'A template in {folder} cannot be decoded. Save each one as "UTF-8".')
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if Path(frame.filename).is_relative_to(folder.resolve()):
            where = f"{Path(frame.filename).name}, line {frame.lineno}"
            return CallError(f"The template {where}, cannot be used: {error}. Mend or remove it.")
    return None


def _css_string(text: str) -> Markup:
    """A quoted CSS string that no text can break out of."""
    escaped = "".join(letter if letter.isalnum() else f"\\{ord(letter):06x} " for letter in text)
    return Markup(f'"{escaped}"')
