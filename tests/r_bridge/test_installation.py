"""Windows and macOS are stood in for by their name, their folders and their registry."""

import os
import platform
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from r_bridge import installation
from r_bridge.installation import find_r, r_environment, rpy2_requirement


def installed(home):
    program = home / "bin" / "R"
    program.parent.mkdir(parents=True)
    program.touch(0o755)
    return str(program)


@pytest.fixture
def system(monkeypatch, tmp_path):
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "empty"))
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path / "Program Files"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    return lambda name: monkeypatch.setattr(platform, "system", lambda: name)


def test_on_windows_the_newest_r_is_found_off_the_path(system, tmp_path):
    system("Windows")
    assert find_r() is None
    installed(tmp_path / "Program Files/R/R-4.9.1")
    newest = installed(tmp_path / "Local/Programs/R/R-4.10.0")
    assert find_r() == newest
    first, second, _ = r_environment(newest)["PATH"].split(os.pathsep)
    assert (first, second) == (newest[:-1] + "x64", newest[:-2])


def test_on_windows_the_registry_comes_first(system, tmp_path, monkeypatch):
    def open_key(hive, name):
        if (hive, name) != ("machine", "Software\\R-core\\R"):
            raise FileNotFoundError
        return nullcontext({"InstallPath": (str(tmp_path / "elsewhere"), 1)})

    registry = SimpleNamespace(
        HKEY_CURRENT_USER="user", HKEY_LOCAL_MACHINE="machine", OpenKey=open_key, QueryValueEx=dict.get
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    system("Windows")
    installed(tmp_path / "Program Files/R/R-4.4.0")
    assert installed(tmp_path / "elsewhere") == find_r()


def test_on_macos_r_is_found_off_the_path(system, tmp_path, monkeypatch):
    system("Darwin")
    monkeypatch.setattr(installation, "MAC_FOLDERS", (tmp_path / "none", tmp_path / "Resources/bin"))
    program = installed(tmp_path / "Resources")
    assert find_r() == program
    assert r_environment(program)["PATH"].startswith(str(tmp_path / "Resources/bin"))


def test_old_r_gets_an_rpy2_that_works_with_it():
    assert rpy2_requirement((4, 2, 2)) == "rpy2==3.5.17"
    assert rpy2_requirement((4, 5, 0)) == "rpy2>=3.6"
