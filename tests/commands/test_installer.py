"""The offline bundle's check, its installer and the drop shortcut. None of this is Windows."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from installer import bundle, install
from installer.closure import gaps
from readiness import drop
from support import TANKS


def wheel(folder, name, *needs, tag="py3-none-any", files=None):
    folder.mkdir(exist_ok=True)
    lines = ["Metadata-Version: 2.1", f"Name: {name}", "Version: 1.0"]
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as archive:
        info = f"{name}-1.0.dist-info"
        archive.writestr(
            f"{info}/METADATA", "\n".join([*lines, *(f"Requires-Dist: {it}" for it in needs)])
        )
        archive.writestr(
            f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n"
        )
        archive.writestr(f"{info}/RECORD", "")
        for path, text in (files or {}).items():
            archive.writestr(path, text)


def test_markers_and_tags_are_judged_as_on_windows(tmp_path):
    wheel(
        tmp_path,
        "top",
        'winonly; sys_platform == "win32"',
        'nix; os_name == "posix"',
        "lib[fast]>=1",
    )
    wheel(tmp_path, "lib", 'speed>=2; extra == "fast"', 'unused; extra == "other"')
    wheel(tmp_path, "speed")
    wheel(tmp_path, "winonly", tag="cp312-cp312-win_amd64")
    pins = ["top==1.0", "lib==1.0", "speed==1.0"]
    assert gaps(tmp_path, pins, "3.12") == ["lib needs speed>=2", "top needs winonly"]
    assert gaps(tmp_path, [*pins, "winonly==1.0"], "3.12") == ["lib needs speed>=2"]
    assert "top needs winonly" in gaps(tmp_path, [*pins, "winonly==1.0"], "3.13")


def test_a_release_that_pip_cannot_see_is_passed_over(tmp_path, monkeypatch):
    def tools(tool, *arguments, given=""):
        if tool == "uv":
            return "lib==1.0" if "lib!=2.0" in given else "lib==2.0"
        if "lib==2.0" in arguments:
            said = "ERROR: No matching distribution found for lib==2.0"
            raise subprocess.CalledProcessError(1, tool, stderr=said)
        return ""

    monkeypatch.setattr(bundle, "_run", tools)
    pins = bundle._download(tmp_path / "fleet_readiness-0.1-py3.whl", "3.12", tmp_path / "pins")
    assert pins == ["fleet-readiness==0.1", "lib==1.0"]


def test_the_installer_needs_only_its_own_folder(tmp_path, capfd):
    """With stand-ins for Readiness and pywin32, which report what they are asked."""
    shell = """
class Dispatch(str):
    SpecialFolders = CreateShortcut = lambda self, name: Dispatch(name)
    Save = lambda self: print("saved", self, self.TargetPath, self.Arguments)
"""
    files = {
        "readiness/__main__.py": "import sys; print(*sys.argv[1:])",
        "win32com/client.py": shell,
    }
    wheel(tmp_path / "wheels", "fleet_readiness", files=files)
    (tmp_path / "requirements-3.5.txt").touch()
    assert install.install(tmp_path, tmp_path / "home") == 1
    assert "is for Python 3.5" in capfd.readouterr().out
    (tmp_path / "requirements-{}.{}.txt".format(*sys.version_info)).write_text(
        "fleet-readiness==1.0"
    )
    assert install.install(tmp_path, tmp_path / "home") == 0
    said = capfd.readouterr().out
    assert f"Readiness briefing.lnk {tmp_path / 'home'}" in said
    assert "-I -m readiness.drop" in said
    assert "addin install" in said


@pytest.fixture
def seen(monkeypatch):
    events = []
    monkeypatch.setattr("webbrowser.open", events.append)
    monkeypatch.setattr("builtins.input", events.append)
    return events


def test_a_dropped_workbook_is_briefed_beside_itself_and_opened(tmp_path, seen):
    assert drop.main([str(shutil.copy(TANKS, tmp_path / "A & B.xlsx"))]) == 0
    assert (tmp_path / "A & B briefing.pdf").read_bytes().startswith(b"%PDF")
    assert [event[-12:] for event in seen] == ["briefing.pdf"]


def test_the_window_stays_open_on_trouble(tmp_path, seen):
    (tmp_path / "a.csv").write_text("nothing here")
    assert (drop.main([str(tmp_path / "a.csv")]), drop.main([])) == (1, 2)
    assert seen == ["Press Enter to close this window."] * 2
