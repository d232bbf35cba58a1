import platform
import shlex
import subprocess

import pytest

from fertreport.cli import diagnosis
from fertreport.cli.main import main


@pytest.mark.r
def test_a_full_installation_passes(capsys):
    assert main(["doctor"]) == 0
    assert "MISSING" not in capsys.readouterr().out


def test_each_gap_comes_with_a_command_for_each_system(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert main(["doctor"]) == 1
    said = capsys.readouterr().out
    for cure in (
        "apt-get install r-base-core",
        "brew install r",
        "winget install",
        "r-cran-vgam",
        "r-cran-haven",
        "r-cran-readxl",
        "pip install",
    ):
        assert cure in said
    assert "&&" not in said
    assert "ok       Typst" in said


def test_on_windows_a_cure_names_rscript_in_full_for_powershell(monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    monkeypatch.setattr(diagnosis, "find_r", lambda: "C:/Users/O'Neil $x/R/bin/R.exe")
    (cure,) = diagnosis._package_cures("haven")["Windows"]
    assert cure.startswith("""& 'C:/Users/O''Neil $x/R/bin/Rscript.exe' -e "own = """)
    assert cure.count('"') == 2


@pytest.mark.r
def test_the_cure_for_a_package_makes_a_library_that_the_user_can_write_to(monkeypatch, tmp_path):
    """R runs the cure, with a stand-in for the download."""
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setenv("R_LIBS_USER", str(tmp_path / "own" / "library"))
    *start, script = shlex.split(diagnosis._package_cures("haven")["macOS"][0])
    stand_in = "install.packages = function(pkgs, lib, repos) file.create(file.path(lib, pkgs)); "
    subprocess.run([*start, stand_in + script], check=True, capture_output=True)
    assert (tmp_path / "own" / "library" / "haven").exists()
