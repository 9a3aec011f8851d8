"""Each stated limit is refused by name, in a process with little memory and little time."""

import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

resource = pytest.importorskip("resource", reason="needs a system that can cap a process")
ODS = (
    '<document-content xmlns="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><t:table t:name="A">'
    '<t:table-row t:number-rows-repeated="1000000"><t:table-cell o:value-type="float" o:value="1" '
    't:number-columns-repeated="16000"/></t:table-row></t:table></document-content>'
)


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (900 * 10**6,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    command = [sys.executable, "-m", "readiness", *arguments]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)


def unpacks_huge(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(101):
            sheet.write(bytes(10**7))


def is_huge(path):
    with path.open("wb") as stream:
        stream.truncate(10**9 + 1)


def repeats_hugely(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", ODS)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (unpacks_huge, "1 GB"),
        (is_huge, "1 GB"),
        (repeats_hugely, "100,000,000 cells"),
        (lambda path: path.write_text("MC,On Hand\n" + "5,6\n" * 5_000_200), "5,000,000 rows"),
        (lambda path: path.write_text("MC,On Hand\n5,10001\n"), "10,000 items"),
    ],
    ids=["unpacked size", "size", "cells", "rows", "items"],
)
def test_a_limit_is_named(make, limit, tmp_path):
    make(tmp_path / "data")
    result = capped("fit", tmp_path / "data")
    assert result.returncode == 1
    assert limit in result.stderr


@pytest.mark.parametrize("stray", ["A1048576", "XFD1048576"])
def test_one_stray_cell_in_the_last_row_costs_nothing(stray, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("On Hand", "MC"), (58, 55), (58, 52)]):
            sheet.write_row(number, 0, row)
        sheet.write(stray, "x")
    assert "52 of 58" in capped("fit", tmp_path / "a.xlsx").stdout
