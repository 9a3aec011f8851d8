"""What building for either host takes: filling in templates, and zipping them."""

import io
import re
from collections.abc import Mapping
from importlib import resources
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from jinja2 import Environment, StrictUndefined


def render(package: str, name: str, values: Mapping[str, Any]) -> str:
    environment = Environment(
        autoescape=name.endswith((".xml", ".xcu")),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["vba"] = _vba_text
    template = (resources.files(package) / name).read_text(encoding="utf-8")
    return environment.from_string(template).render(values)


def _vba_text(text: str) -> str:
    """A literal in ASCII alone, since VBA reads its source in the computer's code page."""
    quoted = '"{}"'.format(text.replace('"', '""'))
    return re.sub(r"[^ -~]", lambda found: f'" & ChrW({ord(found[0])}) & "', quoted)


def zipped(parts: Mapping[str, bytes]) -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            entry = ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()
