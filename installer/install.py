"""Install Readiness for this user from the wheels beside this file. It uses no network."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

SHORTCUT = """
import os, sys, win32com.client
shell = win32com.client.Dispatch("WScript.Shell")
link = shell.CreateShortcut(os.path.join(shell.SpecialFolders("Desktop"), "Readiness briefing.lnk"))
link.TargetPath, link.Arguments = sys.executable, "-I -m readiness.drop"
link.Description = "Drop a workbook here to get its briefing"
link.Save()
"""


def install(bundle: Path, home: Path) -> int:
    """`home` is the folder that will hold Readiness's own Python environment."""
    version = "{}.{}".format(*sys.version_info)
    requirements = bundle / f"requirements-{version}.txt"
    if not requirements.exists() or sysconfig.get_platform() in ("win32", "win-arm64"):
        served = " or ".join(
            it.stem.partition("-")[2] for it in sorted(bundle.glob("requirements-*"))
        )
        print(f"This bundle is for Python {served}, 64-bit (x64). This PC has {sys.version}.")
        return 1
    print(f"Installing Readiness in {home}. This takes a few minutes.", flush=True)
    python = str(home / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    try:
        venv.create(home, clear=True, with_pip=True)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"{home} cannot be written ({error}). Close Excel, and try again.")
        return 1
    pip = ["-m", "pip", "--isolated", "--disable-pip-version-check", "install", "--quiet"]
    offline = ["--no-index", "--find-links", str(bundle / "wheels"), "-r", str(requirements)]
    if not _succeeds(python, *pip, *offline):
        print("The install failed. Unpack the whole zip file, and run this again from there.")
        return 1
    if _succeeds(python, "-c", SHORTCUT):
        print('To get a briefing, drop a workbook onto "Readiness briefing" on the desktop.')
    else:
        print(f'The shortcut could not be made. Use: "{python}" -m readiness brief FILE')
    if not _succeeds(python, "-m", "readiness", "addin", "install"):
        print("The Excel add-in was not installed. Briefings work without it.")
    print("Readiness is installed.")
    return 0


def _succeeds(python: str, *arguments: str) -> bool:
    return not subprocess.run([python, "-I", *arguments], check=False).returncode


if __name__ == "__main__":
    own_folder = Path(os.environ["LOCALAPPDATA"]) / "Readiness" / "python"
    sys.exit(install(Path(__file__).resolve().parent, own_folder))
