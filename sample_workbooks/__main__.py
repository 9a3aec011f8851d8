"""Write the sample workbooks into the folder named on the command line."""

import sys
from pathlib import Path

from ..workbook.writing.output import save
from . import all_workbooks

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python -m readiness.sample_workbooks FOLDER")
    for name, content in all_workbooks().items():
        target = Path(sys.argv[1]) / name
        target.parent.mkdir(parents=True, exist_ok=True)
        save(target, content)
