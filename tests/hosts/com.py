"""xlwings' own Windows call path, loaded with only pywin32 stubbed."""

import atexit
import ctypes
import importlib
import sys
from datetime import datetime
from functools import cache
from unittest import mock

import xlwings

_PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui"),
    *("win32process", "win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.dispatcher", "win32com.server.policy", "win32com.server.util"),
)


@cache
def server():
    """What Excel's VBA talks to, with the bridge declared by xlwings' real decorators."""
    stubs = {name: mock.MagicMock() for name in _PYWIN32}
    stubs["pywintypes"].TimeType = datetime
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["win32com"].server.util.wrap = stubs["win32com"].server.util.unwrap = lambda it: it
    sys.modules.update(stubs)
    only_on_windows = dict.fromkeys(("oledll", "windll", "PyDLL"), mock.MagicMock())
    try:
        with mock.patch.multiple(ctypes, create=True, **only_on_windows):
            from xlwings import _xlwindows, com_server, udfs
    finally:
        for name in stubs:
            del sys.modules[name]
    atexit.unregister(_xlwindows.cleanup)
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    with mock.patch.multiple(xlwings, func=udfs.xlfunc, arg=udfs.xlarg, ret=udfs.xlret):
        importlib.reload(importlib.import_module("readiness.addin.excel.bridge"))
    return com_server.XLPython()
