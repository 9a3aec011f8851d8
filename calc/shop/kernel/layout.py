"""How annotated classes become numpy records, and plain functions become part of the kernel."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
Key = np.uint64
_SCALARS: dict[Any, Any] = {int: np.int64, float: np.float64, bool: np.bool_, Key: np.uint64}
# Nothing in the kernel allocates, so it needs no reference counts; nor does it raise.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Let compiled code call this. It stays a Python function, for tests and debuggers."""
    return register_jitable(**OPTIONS)(function)


@cache
def dtype_of(record: type) -> np.dtype[Any]:
    """The record that a class describes. `Annotated[list[X], n]` is a table of n X's."""
    hints = get_type_hints(record, include_extras=True)
    fields = [(name, *_format(hint)) for name, hint in hints.items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def _format(hint: Any) -> tuple[Any, ...]:
    if arguments := get_args(hint):
        table, size = arguments
        return (*_format(get_args(table)[0]), (size,))
    return (_SCALARS.get(hint) or dtype_of(hint),)
