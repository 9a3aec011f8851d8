"""Which files in a folder are the user's data."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from ..limits import KIND_PROPERTY
from ..problems import CallError
from .spreadsheets import stamps

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv")


def input_files(paths: Sequence[Path]) -> Iterator[Path]:
    """A folder stands for the tables directly in it, less lock files and our own results."""
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        try:
            found = sorted(filter(_is_data, path.iterdir()))
        except OSError as error:
            raise CallError(f"The folder {path} cannot be read ({error.strerror}).") from error
        if not found:
            raise CallError(f"The folder {path} holds no workbook, CSV or TSV file.")
        yield from found


def kind_of(path: Path) -> str | None:
    """The kind stamped in a workbook that the product made."""
    try:
        with ZipFile(path) as archive:
            return stamps(archive).get(KIND_PROPERTY)
    except (BadZipFile, OSError, ParseError):
        return None


def _is_data(path: Path) -> bool:
    named = path.suffix.lower() in SUFFIXES and not path.name.startswith(("~$", "."))
    return named and path.is_file() and kind_of(path) != "results"
