"""Where Windows keeps the add-in and its settings. Only the user's own registry is written."""

import ctypes
import os
import sys
import sysconfig
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

SETTINGS = ("Readiness", "Add-in")
"""The application and section that VBA's GetSetting reads."""

SERVER_ARGUMENTS = ("-E", "-P", "-m", f"{__package__}.server")
"""Neither the working folder nor PYTHONPATH is searched for modules."""

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
_APPLICATION_KEY = rf"Software\VB and VBA Program Settings\{SETTINGS[0]}"
_SETTINGS_KEY = rf"{_APPLICATION_KEY}\{SETTINGS[1]}"


def is_windows() -> bool:
    return sys.platform == "win32"


def addin_path() -> Path:
    """Excel opens whatever is in XLSTART, and by default trusts it."""
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "Readiness.xlam")


def dll_names() -> list[str]:
    return [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (64, 32)]


def dll_folder() -> Path | None:
    """Where pip put xlwings' DLLs: in the environment's root, or the user's."""
    user = sysconfig.get_path("data", sysconfig.get_preferred_scheme("user"))
    folders = (Path(sys.prefix), Path(sys.executable).parent, Path(user))
    return next((it for it in folders if any((it / name).is_file() for name in dll_names())), None)


def windowless_interpreter() -> Path:
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.is_file() else Path(sys.executable)


def narrow(path: Path) -> str:
    """The path's short form if it is not ASCII, since the DLL takes no Unicode."""
    if str(path).isascii():
        return str(path)
    buffer = ctypes.create_unicode_buffer(1024)
    import_module("ctypes").windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
    return buffer.value or str(path)


def read_key(hive: str, key: str) -> dict[str, Any] | None:
    """A key's values by name in lower case, or None if there is no such key."""
    winreg = import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            count = winreg.QueryInfoKey(opened)[1]
            entries = [winreg.EnumValue(opened, at) for at in range(count)]
    except OSError:
        return None
    return {name.lower(): value for name, value, _ in entries}


def recorded() -> dict[str, Any]:
    return read_key(USER, _SETTINGS_KEY) or {}


def record(**settings: str) -> None:
    winreg = import_module("winreg")
    with winreg.CreateKey(getattr(winreg, USER), _SETTINGS_KEY) as opened:
        for name, value in settings.items():
            winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, value)


def forget() -> None:
    winreg = import_module("winreg")
    for key in (_SETTINGS_KEY, _APPLICATION_KEY):
        with suppress(FileNotFoundError):
            winreg.DeleteKey(getattr(winreg, USER), key)
