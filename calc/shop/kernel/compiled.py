"""The kernel as machine code, compiled on first use and then kept on disk."""

import hashlib
import threading
from collections.abc import Callable
from functools import cache
from importlib import resources
from pickle import UnpicklingError
from typing import Any

import numba
from numba.core import event

from .. import terms
from . import loop
from .layout import OPTIONS, dtype_of
from .records import Shop

Advance = Callable[[Any, float], None]
compiling = threading.Event()
"""Set while this process is compiling the kernel, as opposed to loading it."""
_lock = threading.Lock()


@cache
def fingerprint() -> str:
    """A digest of all the source that the kernel is compiled from."""
    files = [it for it in resources.files(__package__).iterdir() if it.name.endswith(".py")]
    files.append(resources.files(terms.__package__) / "terms.py")
    digest = hashlib.sha256()
    for file in sorted(files, key=lambda file: file.name):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def entry_point(version: str) -> Advance:
    """numba watches only this file, but its cache key also covers what a function closes over."""

    def advance(shops: Any, until: float) -> None:
        if version:
            loop.advance(shops[0], until)

    return advance


class _Watcher(event.Listener):  # type: ignore[misc]
    def on_start(self, happened: Any) -> None:
        compiling.set()

    def on_end(self, happened: Any) -> None:
        pass


def compiled_advance() -> Advance:
    """`loop.advance` for an array of one Shop. It lets go of the interpreter lock as it runs."""
    with _lock:
        return _load()


def is_loaded() -> bool:
    return _load.cache_info().currsize > 0


@cache
def _load() -> Advance:
    try:
        with event.install_listener("numba:compile", _Watcher()):
            return compile_entry(entry_point(fingerprint()))
    finally:
        compiling.clear()


def compile_entry(function: Advance) -> Advance:
    """numba caches beside the package, or failing that in the user's own cache folder."""
    signature = numba.void(numba.from_dtype(dtype_of(Shop))[::1], numba.float64)
    jit = numba.njit(nogil=True, **OPTIONS)
    try:
        compiled = jit(function)
        compiled.enable_caching()
        try:
            compiled.compile(signature)
        except (EOFError, UnpicklingError):
            # A damaged cache: this empties it.
            compiled.recompile()
            compiled.compile(signature)
    except (OSError, RuntimeError):
        # There is nowhere to write. What was compiled for the first attempt is reused.
        compiled = jit(function)
        compiled.compile(signature)
    return compiled
