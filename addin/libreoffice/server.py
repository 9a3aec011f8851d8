"""The process that LibreOffice starts. It answers each line of JSON with another."""

import json
import sys
from typing import Any

from ..functions.cells import Block, Error, Origin
from ..functions.registry import functions


def answer(line: str) -> str:
    # Within an array, Calc sends an error as NaN.
    name, from_1904, packed = json.loads(line, parse_constant=lambda _: "#ERROR!")
    blocks = [it and Block.of(it[0], Origin(*it[1:]), from_1904) for it in packed]
    if name not in functions():
        return json.dumps([[_sent(Error.BAD_INPUT)]])
    cells = functions()[name].call(blocks, from_1904).cells
    return json.dumps([[_sent(cell) for cell in row] for row in cells])


def _sent(cell: Any) -> Any:
    return {"error": cell} if type(cell) is Error else cell


if __name__ == "__main__":
    # Whatever a library prints must not be taken for an answer.
    replies, sys.stdout = sys.stdout, sys.stderr
    for request in sys.stdin:
        print(answer(request), file=replies, flush=True)
