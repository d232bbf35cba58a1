"""Which R is installed, and which rpy2 works with it. Run as a script, it prints that requirement."""

import os
import platform
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

# From some release after 3.6.3, rpy2 calls R_getVar, which R gained in 4.5.
FIRST_R_FOR_CURRENT_RPY2 = (4, 5)
# Where CRAN's installer and Homebrew put R. A program started from the Finder has neither on its path.
MAC_FOLDERS = ("/Library/Frameworks/R.framework/Resources/bin", "/opt/homebrew/bin", "/usr/local/bin")


def find_r() -> str | None:
    """R's own program: under R_HOME if that is set, or else on the path or where this system installs it."""
    if home := os.environ.get("R_HOME"):
        return shutil.which("R", path=Path(home) / "bin")
    found = (shutil.which("R", path=folder) for folder in _usual_folders())
    return shutil.which("R") or next(filter(None, found), None)


def _usual_folders() -> Iterator[Path]:
    if platform.system() == "Darwin":
        yield from map(Path, MAC_FOLDERS)
    elif platform.system() == "Windows":
        # R's installer leaves the path alone. It puts R in the registry only if it is asked to.
        yield from (Path(home, "bin") for home in _registered_homes())
        roots = [Path(os.environ.get("PROGRAMFILES", "C:/Program Files"))]
        roots += [Path(own, "Programs")] if (own := os.environ.get("LOCALAPPDATA")) else []
        homes = (home for root in roots for home in root.glob("R/R-*"))
        for newest in sorted(
            homes, key=lambda each: [*map(int, re.findall(r"\d+", each.name))], reverse=True
        ):
            yield newest / "bin"


def _registered_homes() -> Iterator[str]:
    with suppress(ImportError):
        registry = import_module("winreg")
        for hive in (registry.HKEY_CURRENT_USER, registry.HKEY_LOCAL_MACHINE):
            with suppress(OSError), registry.OpenKey(hive, r"Software\R-core\R") as key:
                yield registry.QueryValueEx(key, "InstallPath")[0]


def r_environment(program: str) -> dict[str, str]:
    """The environment in which rpy2 finds this R, and R on Windows finds its own libraries."""
    folder = Path(program).parent
    folders = [folder / "x64", folder] if platform.system() == "Windows" else [folder]
    path = os.environ.get("PATH", os.defpath)
    if shutil.which("R") != program or len(folders) > 1:
        path = os.pathsep.join([*map(str, folders), path])
    return os.environ | {"PATH": path}


def r_version() -> tuple[int, ...] | None:
    if (program := find_r()) is None:
        return None
    try:
        run = subprocess.run(
            [program, "--version"], input="", capture_output=True, errors="replace", timeout=30
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r"version (\d+)\.(\d+)\.(\d+)", run.stdout + run.stderr)
    return tuple(map(int, found.groups())) if found else None


def rpy2_requirement(version: tuple[int, ...] | None) -> str:
    return "rpy2==3.5.17" if version and version < FIRST_R_FOR_CURRENT_RPY2 else "rpy2>=3.6"


if __name__ == "__main__":
    print(rpy2_requirement(r_version()))
