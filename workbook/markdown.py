"""Markdown for the manual's generated pages."""

from collections.abc import Iterable
from typing import Any


def markdown_table(headers: tuple[str, ...], rows: Iterable[Iterable[Any]]) -> list[str]:
    lines = [" | ".join(str(cell).replace("|", "\\|") for cell in row) for row in (headers, *rows)]
    return [f"| {lines[0]} |", "|" + "---|" * len(headers), *(f"| {it} |" for it in lines[1:]), ""]
